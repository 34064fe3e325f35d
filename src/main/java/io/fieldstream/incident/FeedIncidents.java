package io.fieldstream.incident;

import io.fieldstream.avro.IncidentRecord;
import io.fieldstream.avro.StatusRecord;
import io.fieldstream.config.Config;
import io.fieldstream.stored.FeedPeriod;
import io.fieldstream.stored.FeedState;
import io.fieldstream.stored.PartitionPulse;
import io.fieldstream.window.Windows;
import io.fieldstream.wire.Advice;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Watches the whole feed by the clock, from the input partitions' status: whether it has stopped,
 * and whether much of it is being rejected.
 */
public final class FeedIncidents {
  public static final String NO_DATA = "no-data";
  public static final String REJECTED = "rejected";

  private static final int GAPS_KEPT = 24;
  private static final int GAPS_NEEDED = 3;
  private static final int PERIODS_KEPT = 5;
  private static final int FEWEST_REJECTED = 10;
  private static final double RAISING_SHARE = 0.1;
  private static final double CLEARING_SHARE = 0.02;

  private final Config config;
  private final FeedState state;
  private final long idle;
  private final long started;

  /**
   * It changes the state. Silence from before it {@code started} does not count, since the broker
   * may have been down too.
   */
  public FeedIncidents(Config config, FeedState state, long started) {
    this.config = config;
    this.state = state;
    this.started = started;
    idle = config.timing().idle().toMillis();
    state.setGaps(new ArrayList<>(state.getGaps()));
    state.setPeriods(new ArrayList<>(state.getPeriods()));
  }

  /**
   * Takes an input partition's status. Its first only sets the counts that later ones are compared
   * with.
   */
  public void note(StatusRecord status, long now) {
    long before = lastReading();
    PartitionPulse pulse =
        new PartitionPulse(
            millis(status.getLastReading()),
            millis(status.getEventTime()),
            status.getUsed(),
            status.getRejected(),
            !status.getEnded() && Objects.equals(status.getLag(), 0L));
    PartitionPulse last = state.getPartitions().put(Integer.toString(status.getPartition()), pulse);
    if (before != Windows.NONE && lastReading() > before) {
      noteGap(lastReading() - before, now);
    }
    if (last != null) {
      FeedPeriod period = period(now);
      period.setUsed(period.getUsed() + pulse.getUsed() - last.getUsed());
      pulse
          .getRejected()
          .forEach(
              (reason, count) ->
                  period
                      .getRejected()
                      .merge(
                          reason, count - last.getRejected().getOrDefault(reason, 0L), Long::sum));
    }
  }

  /** Takes counts, by reason, of rows that were rejected before they reached an input partition. */
  public void noteRejected(Map<String, Long> counts, long now) {
    counts.forEach((reason, count) -> period(now).getRejected().merge(reason, count, Long::sum));
  }

  /** For how long a rejection counts. */
  public static long memoryMillis(Config config) {
    return PERIODS_KEPT * config.timing().idle().toMillis();
  }

  private static long millis(@Nullable Instant time) {
    return time == null ? Windows.NONE : time.toEpochMilli();
  }

  /** When the broker took the last usable reading; {@link Windows#NONE} if there is none. */
  public long lastReading() {
    return state.getPartitions().values().stream()
        .mapToLong(PartitionPulse::getLastReading)
        .max()
        .orElse(Windows.NONE);
  }

  public long eventTime() {
    return state.getPartitions().values().stream()
        .mapToLong(PartitionPulse::getEventTime)
        .max()
        .orElse(Windows.NONE);
  }

  private void noteGap(long gap, long now) {
    List<Long> gaps = state.getGaps();
    if (gaps.isEmpty()
        || now - state.getGapsSince() >= Math.max(idle, config.windows().advanceMillis())) {
      gaps.add(gap);
      gaps.subList(0, Math.max(0, gaps.size() - GAPS_KEPT)).clear();
      state.setGapsSince(now);
    } else {
      gaps.set(gaps.size() - 1, Math.max(gap, gaps.get(gaps.size() - 1)));
    }
  }

  private FeedPeriod period(long now) {
    List<FeedPeriod> periods = state.getPeriods();
    if (periods.isEmpty() || now - periods.get(periods.size() - 1).getStart() >= idle) {
      periods.add(new FeedPeriod(now, 0L, new TreeMap<>()));
    }
    return periods.get(periods.size() - 1);
  }

  /** Three of the feed's usual gaps, leaving out the longest, which may have been an outage. */
  private long silenceAllowed() {
    long usual =
        state.getGaps().size() < GAPS_NEEDED
            ? config.windows().advanceMillis()
            : state.getGaps().stream()
                .sorted(Comparator.reverseOrder())
                .skip(1)
                .findFirst()
                .orElseThrow();
    return config
        .incidents()
        .noData()
        .map(Duration::toMillis)
        .orElse(Math.max(2 * idle, 3 * usual));
  }

  private long silentAt() {
    return lastReading() == Windows.NONE
        ? Long.MAX_VALUE
        : Math.max(lastReading(), started) + silenceAllowed();
  }

  /**
   * When {@link #check} may next have something to say, if no status comes; the greatest long if
   * never.
   */
  public long nextCheck(long now) {
    return Math.min(
        state.getOpen().containsKey(NO_DATA) || silentAt() <= now ? Long.MAX_VALUE : silentAt(),
        state.getOpen().containsKey(REJECTED) ? now + idle : Long.MAX_VALUE);
  }

  /** The incidents that start or end now. */
  public List<IncidentRecord> check(long now) {
    List<IncidentRecord> records = new ArrayList<>();
    Long silentSince = state.getOpen().get(NO_DATA);
    if (silentSince == null
        && now >= silentAt()
        && state.getPartitions().values().stream().allMatch(PartitionPulse::getDrained)) {
      records.add(
          change(
              NO_DATA,
              lastReading(),
              "No reading has reached "
                  + config.name()
                  + " for "
                  + inWords(now - lastReading())
                  + ". The feed seems to have stopped."));
    } else if (silentSince != null && lastReading() > silentSince) {
      records.add(
          change(
              NO_DATA,
              silentSince,
              "Readings reach "
                  + config.name()
                  + " again, after "
                  + inWords(lastReading() - silentSince)
                  + "."));
    }
    checkRejections(now).ifPresent(records::add);
    return records;
  }

  private Optional<IncidentRecord> checkRejections(long now) {
    state.getPeriods().removeIf(period -> now - period.getStart() >= PERIODS_KEPT * idle);
    Map<String, Long> byReason = new TreeMap<>();
    state
        .getPeriods()
        .forEach(
            period ->
                period
                    .getRejected()
                    .forEach((reason, count) -> byReason.merge(reason, count, Long::sum)));
    long rejected = byReason.values().stream().mapToLong(Long::longValue).sum();
    long all = rejected + state.getPeriods().stream().mapToLong(FeedPeriod::getUsed).sum();
    Long since = state.getOpen().get(REJECTED);
    if (since == null && rejected >= FEWEST_REJECTED && rejected >= RAISING_SHARE * all) {
      String reason = Collections.max(byReason.entrySet(), Map.Entry.comparingByValue()).getKey();
      return Optional.of(
          change(
              REJECTED,
              now,
              config.name()
                  + " has rejected "
                  + rejected
                  + " of its last "
                  + all
                  + " readings, most of them as "
                  + reason
                  + ". "
                  + Advice.of(reason, config).replace("`", "")));
    }
    // A feed that sends nothing for a while has not been mended.
    return since != null && all > 0 && rejected <= CLEARING_SHARE * all
        ? Optional.of(change(REJECTED, since, config.name() + " no longer rejects many readings."))
        : Optional.empty();
  }

  /** Starts an incident, or ends the one in force. */
  private IncidentRecord change(String reason, long since, String text) {
    boolean starts = state.getOpen().remove(reason) == null;
    if (starts) {
      state.getOpen().put(reason, since);
    }
    Instant start = Instant.ofEpochMilli(since);
    return new IncidentRecord(
        reason + "/" + start,
        starts,
        reason,
        List.of(),
        text,
        reason.equals(NO_DATA) ? 200.0 : 100.0,
        start,
        null,
        null,
        true);
  }

  private static String inWords(long millis) {
    Duration length = Duration.ofMillis(millis);
    return length.toMinutes() < 2
        ? length.toSeconds() + " s"
        : length.toHours() < 2
            ? length.toMinutes() + " minutes"
            : length.toDays() < 2 ? length.toHours() + " hours" : length.toDays() + " days";
  }
}
