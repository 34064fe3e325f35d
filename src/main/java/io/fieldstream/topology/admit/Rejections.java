package io.fieldstream.topology.admit;

import io.fieldstream.input.feed.Outcome;
import io.fieldstream.input.feed.Reason;
import io.fieldstream.input.table.Text;
import io.fieldstream.stored.AdmitState;
import io.fieldstream.topology.stage.Outbox;
import io.fieldstream.topology.stage.Wiring;
import io.fieldstream.window.Reading;
import io.fieldstream.window.Windows;
import io.fieldstream.wire.Advice;
import io.fieldstream.wire.Result;
import io.fieldstream.wire.Source;
import java.time.Duration;
import java.util.EnumMap;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Publishes and counts an input partition's rejections, and says so in the log now and then. */
final class Rejections {
  private static final Logger LOG = LoggerFactory.getLogger(Rejections.class);
  private static final long LOG_NANOS = Duration.ofMinutes(1).toNanos();

  private final Wiring wiring;
  private final AdmitState state;
  private final Outbox outbox;
  private final Map<Reason, Long> loggedAt = new EnumMap<>(Reason.class);

  Rejections(Wiring wiring, AdmitState state, Outbox outbox) {
    this.wiring = wiring;
    this.state = state;
    this.outbox = outbox;
  }

  void add(Outcome.Rejected rejected, Source source) {
    Reason reason = rejected.reason();
    long count = state.getRejected().merge(reason.toString(), 1L, Long::sum);
    outbox.emit(Result.rejection(rejected, source));
    long now = System.nanoTime();
    if (wiring.live() && now - loggedAt.getOrDefault(reason, now - LOG_NANOS) >= LOG_NANOS) {
      loggedAt.put(reason, now);
      LOG.warn(
          "Rejecting readings as {} ({} in this partition so far), such as {}: {}. {}",
          reason,
          count,
          Text.printable(source.origin()),
          Text.printable(rejected.detail()),
          Advice.of(reason.toString(), wiring.config()));
    }
  }

  void addLate(Reading reading, Source source) {
    Windows windows = wiring.config().windows();
    add(
        new Outcome.Rejected(
            Reason.LATE,
            "its window, which ended at "
                + windows.end(windows.last(reading.time()))
                + (!wiring.live()
                    ? ", has closed; its file changed during the replay"
                    : wiring.revise().isPresent()
                        ? ", is no longer kept for revision"
                        : ", has closed"),
            wiring.config().input().sensor().isEmpty() ? "" : reading.sensor()),
        source);
  }

  void addUnplaced(Reading reading, String origin) {
    add(
        Outcome.Rejected.unplaced(reading),
        Source.of(reading, wiring.config().valueNames(), () -> origin));
  }
}
