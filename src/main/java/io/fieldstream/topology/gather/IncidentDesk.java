package io.fieldstream.topology.gather;

import io.fieldstream.avro.IncidentRecord;
import io.fieldstream.avro.StatusRecord;
import io.fieldstream.incident.FeedIncidents;
import io.fieldstream.stored.FeedState;
import io.fieldstream.stored.Refusals;
import io.fieldstream.topology.stage.Key;
import io.fieldstream.topology.stage.Outbox;
import io.fieldstream.topology.stage.Stage;
import io.fieldstream.topology.stage.Store;
import io.fieldstream.topology.stage.Wiring;
import io.fieldstream.window.Windows;
import io.fieldstream.wire.Output;
import io.fieldstream.wire.Result;
import io.fieldstream.wire.Topics;
import java.time.Duration;

/**
 * Publishes incidents, and marks those that someone should be told of now. A replay, a reset and
 * old history give the same records, unmarked.
 */
final class IncidentDesk {
  private static final Key FEED = Key.of('f');

  /** By id: the incidents in force whose start was marked, and whose end therefore will be. */
  private static final Key TOLD = Key.of('t');

  private static final long LEAST_RECENT = Duration.ofHours(3).toMillis();
  private static final long MOST_OVERDUE = Duration.ofDays(7).toMillis();

  private final Wiring wiring;
  private final Store store;
  private final Outbox outbox;
  private final FeedState state;
  private final FeedIncidents feed;

  IncidentDesk(Wiring wiring, Store store, Outbox outbox, long now) {
    this.wiring = wiring;
    this.store = store;
    this.outbox = outbox;
    state = store.get(FEED, FeedState.class).orElseGet(() -> FeedState.newBuilder().build());
    feed = new FeedIncidents(wiring.config(), state, now);
  }

  void note(StatusRecord status, long now) {
    feed.note(status, now);
    store.put(FEED, state);
  }

  void note(Refusals refusals, long now) {
    feed.noteRejected(refusals.getCounts(), now);
    store.put(FEED, state);
  }

  /** Checks the feed, and returns the milliseconds until it should again. */
  long watch(long now) {
    if (wiring.config().alerts().isEmpty()) {
      return Stage.AT_REST;
    }
    for (IncidentRecord incident : feed.check(now)) {
      publish(
          incident,
          incident.getReason().equals(FeedIncidents.REJECTED)
              || (feed.lastReading() > wiring.recomputeUntil()
                  && isRecent(feed.eventTime(), feed.lastReading())));
      store.put(FEED, state);
    }
    long next = feed.nextCheck(now);
    return next == Long.MAX_VALUE ? Stage.AT_REST : next - now;
  }

  /** Publishes an incident that a window led to. */
  void publish(IncidentRecord incident, long now) {
    long end = incident.getWindowEnd() == null ? now : incident.getWindowEnd().toEpochMilli();
    publish(
        incident, !incident.getHistory() && end > wiring.recomputeUntil() && isRecent(end, now));
  }

  /** Feeds may run some hours, or a few windows, behind the clock. */
  private boolean isRecent(long eventTime, long now) {
    long advance = wiring.config().windows().advanceMillis();
    return eventTime == Windows.NONE
        || now - eventTime < Math.max(LEAST_RECENT, Math.min(6 * advance, advance + MOST_OVERDUE));
  }

  private void publish(IncidentRecord incident, boolean isNews) {
    Key told = TOLD.and(incident.getId());
    boolean tell =
        wiring.live()
            && wiring.config().incidents().webhook().isPresent()
            && (incident.getActive() ? isNews : store.get(told).isPresent());
    if (tell && incident.getActive()) {
      store.putLong(told, 0);
    } else if (store.get(told).isPresent()) {
      store.delete(told);
    }
    Result result = new Result(Output.INCIDENTS, incident.getId(), incident);
    if (tell) {
      outbox.emitMarked(result, Topics.NOTIFY_HEADER);
    } else {
      outbox.emit(result);
    }
  }
}
