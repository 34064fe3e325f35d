package io.fieldstream.topology.admit;

import io.fieldstream.avro.StatusRecord;
import io.fieldstream.input.feed.Counters;
import io.fieldstream.input.feed.Outcome;
import io.fieldstream.stored.Activity;
import io.fieldstream.stored.AdmitState;
import io.fieldstream.stored.Deadline;
import io.fieldstream.stored.LocationsCurrent;
import io.fieldstream.stored.Placement;
import io.fieldstream.stored.Sealed;
import io.fieldstream.topology.stage.Key;
import io.fieldstream.topology.stage.Route;
import io.fieldstream.topology.stage.StoredStage;
import io.fieldstream.topology.stage.Wiring;
import io.fieldstream.window.Reading;
import io.fieldstream.window.Windows;
import io.fieldstream.wire.InputMessages;
import io.fieldstream.wire.Output;
import io.fieldstream.wire.Result;
import io.fieldstream.wire.Source;
import io.fieldstream.wire.Stored;
import io.fieldstream.wire.Topics;
import io.fieldstream.wire.Unpacker;
import io.fieldstream.wire.Version1;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import java.util.TreeMap;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/**
 * Decodes one input partition, decides once what is late, sends readings to their shards, and
 * promises how far time has come.
 */
@SuppressWarnings("NullAway.Init") // load runs first.
public final class AdmitStage extends StoredStage {
  private static final Key STATE = Key.of('S');
  private static final long REPORT_MILLIS = 500;

  private final InputMessages messages;
  private final String controlTopic;
  private AdmitState state;
  private Deadlines deadlines;
  private Dispatcher dispatcher;
  private Rejections rejections;
  private Placer placer;
  private Snapper snapper;
  private Counters counters;
  private EventTime time;
  private Promiser promiser;
  private byte[] saved;
  private StatusRecord reported;
  private boolean toldGather;
  private long lastStep;

  public AdmitStage(Wiring wiring) {
    super(wiring, Topics.ADMIT);
    messages = new InputMessages(config, wiring.codec());
    controlTopic = wiring.topics().control();
  }

  @Override
  protected void load() {
    state =
        store
            .get(STATE)
            .map(
                bytes ->
                    Version1.wrote(bytes)
                        ? Version1.admitState(bytes)
                        : Stored.read(bytes, AdmitState.class))
            .orElseGet(() -> AdmitState.newBuilder().build());
    saved = new byte[0];
    deadlines = new Deadlines(store);
    dispatcher = new Dispatcher(wiring, outbox, state, deadlines);
    rejections = new Rejections(wiring, state, outbox);
    placer = new Placer(wiring, store, dispatcher, state, rejections);
    snapper = new Snapper(config, store);
    counters =
        new Counters(config, (sensor, variable) -> new StoredTotals(store, sensor, variable));
    time = new EventTime(wiring, partition(), state, outbox, context.currentSystemTimeMs());
    promiser = new Promiser(wiring, partition(), state, outbox, placer);
    reported = status(Instant.EPOCH, OptionalLong.empty());
    toldGather = false;
    lastStep = 0;
  }

  @Override
  protected boolean take(Record<Route, byte[]> record) {
    long now = context.currentSystemTimeMs();
    if (source().topic().equals(controlTopic)) {
      if (record.value() == null || !control(Stored.message(record.value()), now)) {
        return false;
      }
    } else if (isEnd(record)) {
      byte[] bound = record.headers().lastHeader(InputMessages.END_HEADER).value();
      state.setJustified(
          bound == null || bound.length == 0 ? Windows.END : new Unpacker(bound).getLong());
    } else {
      long arrival = record.timestamp() > 0 ? record.timestamp() : now;
      messages.readings(
          record.value(), origin(), arrival, (outcome, source) -> admit(outcome, source, arrival));
      // A message whose time of arrival is unknown says nothing of how far the backlog is read.
      time.noteMessage(record.timestamp(), now);
    }
    dispatcher.flush();
    // Letting go of held readings takes time, so with locations the promise waits for a tick.
    if (config.locations().isEmpty()) {
      promiser.advance(now, budget);
    }
    save();
    return true;
  }

  private void admit(Outcome outcome, Source source, long arrival) {
    if (outcome instanceof Outcome.Rejected rejected) {
      rejections.add(rejected, source);
    } else if (!(outcome instanceof Outcome.Used used)) {
      state.setSkipped(state.getSkipped() + 1);
    } else if (!dispatcher.accepts(used.reading().time(), arrival)) {
      time.note(used.reading().time(), arrival);
      rejections.addLate(used.reading(), source);
    } else {
      Reading reading = used.reading();
      time.note(reading.time(), arrival);
      state.setLastReading(arrival);
      if (windows.first(reading.time()) < state.getFirstOpen() && wiring.revise().isPresent()) {
        state.setReopening(state.getReopening() + 1);
      }
      if (reading.isPlaced()) {
        state.setUsed(state.getUsed() + 1);
      }
      counters.add(
          reading.isPlaced() ? snapper.snap(reading) : reading,
          at -> dispatcher.accepts(at, arrival),
          counted -> {
            if (counted.isPlaced()) {
              dispatcher.add(counted, arrival);
            } else if (dispatcher.accepts(counted.time(), arrival)) {
              placer.hold(counted, source.origin(), arrival);
            }
          });
    }
  }

  /** Returns whether the message changes what is stored. */
  private boolean control(SpecificRecord message, long now) {
    if (message instanceof Activity activity) {
      time.clock().hear(activity, now);
      return false;
    } else if (message instanceof Deadline deadline) {
      deadlines.add(deadline);
    } else if (message instanceof Placement placement) {
      placer.add(new Unpacker(Stored.bytes(placement.getLocation())).getLocation(), now);
    } else if (message instanceof LocationsCurrent current) {
      state.setLocationsAsOf(Math.max(state.getLocationsAsOf(), current.getAsOf()));
    }
    return true;
  }

  private void save() {
    byte[] bytes = Stored.write(state);
    if (!Arrays.equals(bytes, saved)) {
      saved = bytes;
      store.put(STATE, bytes);
    }
  }

  @Override
  protected long tick(long now) {
    long next = AT_REST;
    OptionalLong lag =
        state.getFirstOpen() == Windows.END
            ? OptionalLong.of(0)
            : wiring.backlog().lag(wiring.topics().readings(), partition());
    if (wiring.live() && state.getFirstOpen() != Windows.END) {
      next = now - lastStep < REPORT_MILLIS ? lastStep + REPORT_MILLIS - now : step(now, lag);
    }
    boolean more = promiser.advance(now, budget);
    save();
    return Math.min(more ? SOON : next, report(now, lag));
  }

  private long step(long now, OptionalLong lag) {
    lastStep = now;
    long next = time.step(now, lag);
    List<Long> sealed = deadlines.seal(time.readUpTo(), budget);
    if (!sealed.isEmpty()) {
      outbox.sendToAll(new Sealed(sealed));
    }
    placer.expire(Math.min(time.readUpTo(), state.getLocationsAsOf()), budget);
    long due = Math.min(deadlines.nextDue(), placer.nextDue());
    return Math.min(next, Math.max(REPORT_MILLIS, due - now));
  }

  /** A replay reports only its end. */
  private long report(long now, OptionalLong lag) {
    boolean ending = state.getFirstOpen() == Windows.END && !reported.getEnded();
    if (!wiring.live() && !ending) {
      return AT_REST;
    }
    boolean same = status(reported.getTime(), lag).equals(reported);
    long dueAt = reported.getTime().toEpochMilli() + (same ? HEARTBEAT_MILLIS : REPORT_MILLIS);
    if (now < dueAt && !ending) {
      return dueAt - now;
    }
    reported = status(Instant.ofEpochMilli(now), lag);
    outbox.emit(new Result(Output.STATUS, "admit/" + partition(), reported));
    if (wiring.live()
        && config.alerts().isPresent()
        && !time.isRecomputing()
        && (!same || !toldGather)) {
      toldGather = true;
      outbox.sendTo(Topics.GATHER, reported);
    }
    return HEARTBEAT_MILLIS;
  }

  private StatusRecord status(Instant at, OptionalLong lag) {
    return new StatusRecord(
        Topics.ADMIT,
        partition(),
        at,
        watermark(state.getFirstOpen()),
        state.getFirstOpen() == Windows.END,
        time.clock().isFollowing(),
        lag.isPresent() ? lag.getAsLong() : null,
        state.getUsed(),
        state.getSkipped(),
        state.getWaiting(),
        new TreeMap<>(state.getRejected()),
        instant(state.getLastReading()),
        instant(state.getLatest()),
        time.grace().millis() / 1000.0,
        state.getReopening(),
        position(wiring.topics().readings()).getOffset());
  }

  private static @Nullable Instant instant(long millis) {
    return millis == Windows.NONE ? null : Instant.ofEpochMilli(millis);
  }
}
