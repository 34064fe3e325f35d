package io.fieldstream.topology;

import io.fieldstream.config.Config;
import io.fieldstream.feed.Reason;
import io.fieldstream.window.Layout;
import io.fieldstream.window.Location;
import io.fieldstream.window.Reading;
import io.fieldstream.window.Windows;
import io.fieldstream.wire.Packer;
import io.fieldstream.wire.Unpacker;
import java.util.Arrays;
import java.util.function.BiConsumer;

/**
 * Gives readings without a position the one that held at their time.
 *
 * <p>Such a reading is kept until its last window closes. If a location comes later that changes
 * where it was, it is withdrawn from the old position and sent to the new. So the result does not
 * depend on which of the two arrived first.
 */
final class Placer {
  /** By sensor and since. */
  private static final Key LOCATION = Key.of('L');

  /** By sensor, last window, time and order of arrival. */
  private static final Key HELD = Key.of('H');

  /** By last window and sensor: who has held readings to release. */
  private static final Key EXPIRY = Key.of('X');

  private final Store store;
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

  Placer(Config config, Store store, Dispatcher dispatcher, AdmitState state) {
    this.store = store;
    this.layout = config.layout();
    this.windows = config.windows();
    this.dispatcher = dispatcher;
    this.state = state;
  }

  /** Takes a reading without a position, and sends it on if one is known. */
  void hold(Reading reading, String origin) {
    Reading placed = place(reading);
    long window = windows.last(reading.time());
    long arrival =
        state.used + state.waiting + state.rejected.getOrDefault(Reason.NO_LOCATION.toString(), 0L);
    store.put(
        HELD.and(reading.sensor()).and(window).and(reading.time()).and(arrival),
        new Held(reading, placed, origin).toBytes());
    store.put(
        EXPIRY.and(window).and(reading.sensor()), new Packer().putText(reading.sensor()).toBytes());
    if (placed.isPlaced()) {
      state.used++;
      dispatcher.add(placed);
    } else {
      state.waiting++;
    }
  }

  void add(Location location) {
    store.put(
        LOCATION.and(location.sensor()).and(location.since()),
        new Packer().putLocation(location).toBytes());
    Key held = HELD.and(location.sensor());
    Key from =
        held.and(
            Math.max(
                state.firstOpen,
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
                    Layout.absent(layout.width())));
          }
        });
    store.scan(
        from,
        held.last(),
        (key, bytes) -> {
          Held one = Held.of(bytes);
          Reading placed = place(one.original);
          if (placed.isPlaced()
              && (hasMoved(one, placed) || !Arrays.equals(placed.values(), one.sent.values()))) {
            state.waiting -= one.sent.isPlaced() ? 0 : 1;
            state.used += one.sent.isPlaced() ? 0 : 1;
            dispatcher.add(placed);
            store.put(key, new Held(one.original, placed, one.origin).toBytes());
          }
        });
  }

  /**
   * Lets go of the readings whose last window is from one up to another, excluded. Those never
   * placed go to {@code unplaced}, with their origins.
   */
  void release(long fromWindow, long toWindow, BiConsumer<Reading, String> unplaced) {
    store.scan(
        EXPIRY.and(fromWindow),
        EXPIRY.and(toWindow),
        (entry, sensor) -> {
          store.delete(entry);
          store.scan(
              HELD.and(new Unpacker(sensor).getText()).and(entry.number(0)),
              (key, bytes) -> {
                store.delete(key);
                Held one = Held.of(bytes);
                if (!one.sent.isPlaced()) {
                  state.waiting--;
                  unplaced.accept(one.original, one.origin);
                }
              });
        });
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
