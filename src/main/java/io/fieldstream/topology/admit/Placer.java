package io.fieldstream.topology.admit;

import io.fieldstream.input.feed.Reason;
import io.fieldstream.stored.AdmitState;
import io.fieldstream.topology.stage.Budget;
import io.fieldstream.topology.stage.Key;
import io.fieldstream.topology.stage.Store;
import io.fieldstream.topology.stage.Wiring;
import io.fieldstream.window.Layout;
import io.fieldstream.window.Location;
import io.fieldstream.window.Reading;
import io.fieldstream.window.Windows;
import io.fieldstream.wire.Packer;
import io.fieldstream.wire.Unpacker;
import java.time.Duration;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Gives readings without a position the one that held at their time.
 *
 * <p>Such a reading is kept until its last window is sealed, or for as long as that may be revised.
 * If a location comes later that changes where it was, it is withdrawn from the old position and
 * sent to the new. So the result does not depend on which of the two arrived first.
 */
final class Placer {
  /** By sensor and since. */
  private static final Key LOCATION = Key.of('L');

  /** By sensor, last window, time and order of arrival. */
  private static final Key HELD = Key.of('H');

  /** By last window and sensor: who has held readings to release. */
  private static final Key EXPIRY = Key.of('X');

  /** By time and window: when a window that may be revised lets go of its held readings. */
  private static final Key RELEASE = Key.of('Y');

  /** By window: the latest such time. */
  private static final Key RELEASE_AT = Key.of('T');

  private final Store store;
  private final Optional<Duration> revise;
  private final Rejections rejections;
  private long nextDue;
  private final Layout layout;
  private final Windows windows;
  private final Dispatcher dispatcher;
  private final AdmitState state;

  /** A reading as it came, and as it was sent on: the same if it has not been. */
  private record Held(Reading original, Reading sent, String origin) {
    static Held of(byte[] bytes) {
      Unpacker in = new Unpacker(bytes);
      return new Held(in.getReading(), in.getReading(), in.getText());
    }

    byte[] toBytes() {
      return new Packer().putReading(original).putReading(sent).putText(origin).toBytes();
    }
  }

  Placer(
      Wiring wiring, Store store, Dispatcher dispatcher, AdmitState state, Rejections rejections) {
    this.store = store;
    this.rejections = rejections;
    layout = wiring.config().layout();
    windows = wiring.config().windows();
    revise = wiring.revise();
    nextDue = store.firstNumber(RELEASE, Long.MIN_VALUE);
    this.dispatcher = dispatcher;
    this.state = state;
  }

  /** Takes a reading without a position, and sends it on if one is known. */
  void hold(Reading reading, String origin, long arrival) {
    Reading placed = place(reading);
    long window = windows.last(reading.time());
    long order =
        state.getUsed()
            + state.getWaiting()
            + state.getRejected().getOrDefault(Reason.NO_LOCATION.toString(), 0L);
    revise.ifPresent(length -> releaseAfter(window, arrival, length));
    store.put(
        HELD.and(reading.sensor()).and(window).and(reading.time()).and(order),
        new Held(reading, placed, origin).toBytes());
    store.put(
        EXPIRY.and(window).and(reading.sensor()), new Packer().putText(reading.sensor()).toBytes());
    if (placed.isPlaced()) {
      state.setUsed(state.getUsed() + 1);
      dispatcher.add(placed, arrival);
    } else {
      state.setWaiting(state.getWaiting() + 1);
    }
  }

  /** The time is rounded up, so that a window's many readings need few entries. */
  private void releaseAfter(long window, long arrival, Duration length) {
    long step = Math.max(1000, length.toMillis() / 100);
    long due = (arrival + length.toMillis()) / step * step + step;
    if (due > store.getLong(RELEASE_AT.and(window), 0)) {
      store.putLong(RELEASE_AT.and(window), due);
      store.putLong(RELEASE.and(due).and(window), 0);
      nextDue = Math.min(nextDue, due);
    }
  }

  void add(Location location, long now) {
    store.put(
        LOCATION.and(location.sensor()).and(location.since()),
        new Packer().putLocation(location).toBytes());
    Key held = HELD.and(location.sensor());
    Key from =
        held.and(
            Math.max(
                state.getSealedBefore(),
                location.since() == Windows.NONE ? Windows.NONE : windows.last(location.since())));
    // All withdrawals go first: one would otherwise erase a correction that was just sent again.
    store.scan(
        from,
        held.last(),
        (key, bytes) -> {
          Held one = Held.of(bytes);
          if (one.sent.isPlaced() && hasMoved(one, place(one.original))) {
            dispatcher.add(
                new Reading(
                    one.sent.sensor(),
                    one.sent.time(),
                    one.sent.position(),
                    Layout.absent(layout.width())),
                now);
          }
        });
    store.scan(
        from,
        held.last(),
        (key, bytes) -> {
          Held one = Held.of(bytes);
          Reading placed = place(one.original);
          if (placed.isPlaced()
              && dispatcher.accepts(placed.time(), now)
              && (hasMoved(one, placed) || !Arrays.equals(placed.values(), one.sent.values()))) {
            if (!one.sent.isPlaced()) {
              state.setWaiting(state.getWaiting() - 1);
              state.setUsed(state.getUsed() + 1);
            }
            dispatcher.add(placed, now);
            store.put(key, new Held(one.original, placed, one.origin).toBytes());
          }
        });
  }

  /** When {@link #expire} has work next; the greatest long if never. */
  long nextDue() {
    return nextDue;
  }

  /** Lets go of the windows that have had no reading for as long as they may be revised. */
  void expire(long now, Budget budget) {
    if (nextDue >= now) {
      return;
    }
    store.scan(
        RELEASE.and(nextDue),
        RELEASE.and(now),
        budget::hasTimeLeft,
        (key, unused) -> {
          long window = key.number(1);
          boolean latest = store.getLong(RELEASE_AT.and(window), 0) == key.number(0);
          if (latest && window >= state.getFirstOpen()) {
            releaseAfter(window, now, revise.orElse(Duration.ZERO));
          } else if (latest) {
            if (!release(window, window + 1, budget)) {
              return;
            }
            store.delete(RELEASE_AT.and(window));
          }
          store.delete(key);
        });
    nextDue = store.firstNumber(RELEASE, nextDue);
  }

  /**
   * Lets go of some of the readings whose last window is from one up to another, excluded, and
   * rejects those never placed.
   *
   * @return whether none is left
   */
  boolean release(long fromWindow, long toWindow, Budget budget) {
    AtomicBoolean whole = new AtomicBoolean(true);
    return fromWindow >= toWindow
        || (store
                .scan(
                    EXPIRY.and(fromWindow),
                    EXPIRY.and(toWindow),
                    budget::hasTimeLeft,
                    (entry, sensor) -> {
                      Key held = HELD.and(new Unpacker(sensor).getText()).and(entry.number(0));
                      if (store
                          .scan(held, held.last(), budget::hasTimeLeft, this::release)
                          .isEmpty()) {
                        store.delete(entry);
                      } else {
                        whole.set(false);
                      }
                    })
                .isEmpty()
            && whole.get());
  }

  private void release(Key key, byte[] bytes) {
    store.delete(key);
    Held one = Held.of(bytes);
    if (!one.sent.isPlaced()) {
      state.setWaiting(state.getWaiting() - 1);
      rejections.addUnplaced(one.original, one.origin);
    }
  }

  private static boolean hasMoved(Held held, Reading placed) {
    return !Arrays.equals(held.sent.position(), placed.position());
  }

  /** The reading itself if no location holds at its time. One without a time takes the newest. */
  private Reading place(Reading reading) {
    Key sensor = LOCATION.and(reading.sensor());
    return store
        .floor(sensor, sensor.and(reading.time() == Windows.NONE ? Long.MAX_VALUE : reading.time()))
        .map(bytes -> new Unpacker(bytes).getLocation().place(reading, layout))
        .orElse(reading);
  }
}
