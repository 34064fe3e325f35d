package io.fieldstream.topology;

import io.fieldstream.avro.StatusRecord;
import io.fieldstream.feed.Outcome;
import io.fieldstream.feed.Reason;
import io.fieldstream.table.Text;
import io.fieldstream.window.Reading;
import io.fieldstream.window.Windows;
import io.fieldstream.wire.InputMessages;
import io.fieldstream.wire.Message;
import io.fieldstream.wire.Output;
import io.fieldstream.wire.Result;
import io.fieldstream.wire.Source;
import io.fieldstream.wire.Unpacker;
import java.time.Instant;
import java.util.OptionalLong;
import org.apache.kafka.streams.processor.api.Record;

/**
 * Decodes one input partition, decides once what is late, sends readings to their shards, and
 * promises how far time has come.
 */
@SuppressWarnings("NullAway.Init") // restore runs first.
final class AdmitStage extends Stage {
  static final String STORE = "admit";

  private static final long REPORT_MILLIS = 500;

  private final InputMessages messages;
  private final String controlTopic;
  private Store store;
  private AdmitState state;
  private Dispatcher dispatcher;
  private Placer placer;
  private QuietClock clock;
  private long lastReport;

  /** A promise that may be made once the locations are current as of a time. */
  private long candidate;

  private long candidateAsOf;

  AdmitStage(Wiring wiring) {
    super(wiring);
    messages = new InputMessages(config, wiring.codec());
    controlTopic = wiring.topics().control();
  }

  @Override
  void restore() {
    store = new Store(context.getStateStore(STORE));
    state = AdmitState.load(store);
    dispatcher = new Dispatcher(wiring, outbox, () -> state.firstOpen);
    placer = new Placer(config, store, dispatcher, state);
    clock =
        new QuietClock(config.timing().idle(), wiring.partitions(), context.currentSystemTimeMs());
    candidate = Windows.NONE;
  }

  @Override
  public void process(Record<Route, byte[]> record) {
    long now = context.currentSystemTimeMs();
    if (source().topic().equals(controlTopic)) {
      control(Message.of(record.value(), config.layout()), now);
    } else if (isEnd(record)) {
      byte[] bound = record.headers().lastHeader(InputMessages.END_HEADER).value();
      state.justified =
          bound == null || bound.length == 0 ? Windows.END : new Unpacker(bound).getLong();
    } else {
      messages.readings(
          record.value(), origin(), now, (outcome, source) -> admit(outcome, source, now));
      justify(state.latest, now);
    }
    dispatcher.flush();
    promise(now);
    state.save(store);
  }

  private void admit(Outcome outcome, Source source, long now) {
    if (outcome instanceof Outcome.Rejected rejected) {
      reject(rejected, source);
    } else if (outcome instanceof Outcome.Used used) {
      Reading reading = used.reading();
      long window = windows.last(reading.time());
      if (window < state.firstOpen) {
        reject(
            new Outcome.Rejected(
                Reason.LATE,
                "its window, which ended at "
                    + windows.end(window)
                    + ", has closed; "
                    + (wiring.live()
                        ? "a longer window.grace would keep it open"
                        : "its file changed during the replay")),
            source);
        return;
      }
      clock.sawReading();
      state.latest = Math.max(state.latest, Math.min(reading.time(), now));
      if (reading.isPlaced()) {
        state.used++;
        dispatcher.add(reading);
      } else {
        placer.hold(reading, source.origin());
      }
    } else {
      state.skipped++;
    }
  }

  private void reject(Outcome.Rejected rejected, Source source) {
    state.rejected.merge(rejected.reason().toString(), 1L, Long::sum);
    outbox.emit(Result.rejection(rejected, source));
  }

  private void control(Message message, long now) {
    if (message instanceof Message.Activity activity) {
      clock.hear(activity, now);
    } else if (message instanceof Message.Placement placement) {
      placer.add(placement.location());
    } else if (message instanceof Message.LocationsCurrent current) {
      state.locationsAsOf = Math.max(state.locationsAsOf, current.asOf());
    }
  }

  /**
   * Notes that event time has reached a point. It never runs ahead of the wall clock, so a fast
   * sensor clock makes nobody late.
   */
  private void justify(long time, long now) {
    if (wiring.live() && time != Windows.NONE) {
      state.justified =
          Math.max(
              state.justified,
              windows.first(Math.min(time, now) - config.timing().grace().toMillis()));
    }
  }

  /**
   * With locations, a promise waits until all that were written before it are here, so that a
   * backlog of readings cannot outrun them.
   */
  private void promise(long now) {
    if (candidate <= state.firstOpen || state.justified == Windows.END || !wiring.live()) {
      candidate = state.justified;
      candidateAsOf = candidate == Windows.END ? Long.MAX_VALUE : now;
    }
    if (candidate <= state.firstOpen
        || (config.locations().isPresent() && state.locationsAsOf < candidateAsOf)) {
      return;
    }
    if (config.locations().isPresent()) {
      placer.release(
          state.firstOpen,
          candidate,
          (reading, origin) ->
              reject(
                  new Outcome.Rejected(
                      Reason.NO_LOCATION,
                      "no location of sensor "
                          + Text.quote(reading.sensor())
                          + " holds at its time"),
                  Source.of(reading, config.valueNames(), () -> origin)));
    }
    state.firstOpen = candidate;
    outbox.sendToAllShards(new Message.Promise(partition(), state.firstOpen));
    if (state.firstOpen == Windows.END) {
      report(now, OptionalLong.of(0));
    }
  }

  @Override
  void tick(long now) {
    if (!wiring.live() || now - lastReport < REPORT_MILLIS) {
      return;
    }
    lastReport = now;
    OptionalLong lag = wiring.backlog().lag(wiring.topics().readings(), partition());
    justify(clock.step(now, lag.equals(OptionalLong.of(0))), now);
    promise(now);
    state.save(store);
    outbox.sendToAllInputs(
        "activity/" + partition(),
        new Message.Activity(partition(), state.latest, clock.quietMillis()));
    report(now, lag);
  }

  private void report(long now, OptionalLong lag) {
    outbox.emit(
        new Result(
            Output.STATUS,
            "admit/" + partition(),
            new StatusRecord(
                "admit",
                partition(),
                Instant.ofEpochMilli(now),
                watermark(state.firstOpen),
                state.firstOpen == Windows.END,
                clock.isFollowing(),
                lag.isPresent() ? lag.getAsLong() : null,
                state.used,
                state.skipped,
                state.waiting,
                state.rejected)));
  }
}
