package io.fieldstream.topology.merge;

import static java.util.Objects.requireNonNull;

import io.fieldstream.avro.StatusRecord;
import io.fieldstream.output.results.WindowLabel;
import io.fieldstream.output.results.WindowSums;
import io.fieldstream.stored.Deadline;
import io.fieldstream.stored.Part;
import io.fieldstream.stored.PassPromise;
import io.fieldstream.stored.Promise;
import io.fieldstream.stored.Sealed;
import io.fieldstream.topology.stage.Key;
import io.fieldstream.topology.stage.Promises;
import io.fieldstream.topology.stage.Reopened;
import io.fieldstream.topology.stage.Route;
import io.fieldstream.topology.stage.Seals;
import io.fieldstream.topology.stage.StoredStage;
import io.fieldstream.topology.stage.Wiring;
import io.fieldstream.window.Windows;
import io.fieldstream.wire.Output;
import io.fieldstream.wire.Result;
import io.fieldstream.wire.Stored;
import io.fieldstream.wire.Topics;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeSet;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.streams.processor.api.Record;
import org.slf4j.LoggerFactory;

/**
 * Adds the shards' parts for each window, emits the covariances at once, and leaves the rest to its
 * {@link Passes}. It is one task, since it alone knows when a window has had results.
 */
@SuppressWarnings("NullAway.Init") // load runs first.
public final class MergeStage extends StoredStage implements Seals.Keeper {
  private static final Key FIRST_OPEN = Key.of('C');
  private static final Key PROMISE = Key.of('P');

  /** The least time between provisional covariances. */
  public static final long PUBLISH_MILLIS = 400;

  private static final long REPORT_MILLIS = 500;

  /** After this long, a first close no longer waits for late readings that are still under way. */
  private static final long SETTLE_MILLIS = 45_000;

  private record Report(long firstOpen, long waiting, boolean ended) {}

  private final NavigableSet<Long> unpublished = new TreeSet<>();
  private final Map<Long, Long> unsettledSince = new HashMap<>();
  private PartStore parts;
  private Promises promises;
  private Reopened reopened;
  private Seals seals;
  private Passes passes;
  private SideInputs side;
  private long firstOpen;
  private boolean warnedOfNoCovariance;
  private long lastPublish;

  private Report reported;
  private long reportedAt;

  public MergeStage(Wiring wiring) {
    super(wiring, Topics.MERGE);
  }

  @Override
  protected void load() {
    parts = new PartStore(store);
    promises = new Promises(store, PROMISE, wiring.partitions());
    reopened = new Reopened(store);
    seals = new Seals(store, wiring.partitions(), budget);
    side = new SideInputs(wiring, store, outbox, context.currentSystemTimeMs());
    passes = new Passes(wiring, store, outbox, budget, parts, side);
    firstOpen = store.getLong(FIRST_OPEN, Windows.NONE);
    unsettledSince.clear();
    reported = new Report(Windows.NONE, 0, false);
    reportedAt = 0;
    unpublished.clear();
    for (long window = parts.firstWindow(firstOpen);
        window != Windows.END;
        window = parts.firstWindow(window + 1)) {
      touch(window);
    }
  }

  @Override
  protected boolean take(Record<Route, byte[]> record) {
    MergeUpgrade.run(wiring, store, outbox, parts, passes, firstOpen);
    Optional<SideInput> input = side.on(source().topic());
    if (input.isPresent()) {
      side.expectMore(context.currentSystemTimeMs());
      input
          .get()
          .take(record.value() == null ? new byte[0] : record.value(), origin(), record.timestamp())
          .forEach(this::computeAgain);
      return true;
    }
    SpecificRecord message = Stored.message(record.value());
    if (message instanceof Promise promise) {
      promises.add(promise);
    } else if (message instanceof Part part) {
      parts.put(part);
      if (part.getWindow() < firstOpen) {
        reopened.add(part.getWindow(), context.currentSystemTimeMs());
      } else {
        touch(part.getWindow());
      }
    } else if (message instanceof Sealed sealed) {
      seals.add(sealed);
    } else if (message instanceof PassPromise promise) {
      passes.finished(promise);
    }
    return true;
  }

  /** Has the kept windows of a span computed again, but for those whose pass has yet to start. */
  private void computeAgain(SideInput.Span span) {
    long first = Math.max(span.first(), span.onlyAhead() ? passes.lastTaken() : Windows.NONE);
    for (long window =
            parts.firstWindow(Math.max(first, Math.min(firstOpen, promises.sealedBefore())));
        window != Windows.END && window <= span.last();
        window = parts.firstWindow(window + 1)) {
      if (window >= firstOpen) {
        passes.touch(window);
      } else if (!passes.awaitsStart(window)
          && (reopened.windows().contains(window) || span.includes().test(window))) {
        reopened.add(window, context.currentSystemTimeMs());
      }
    }
  }

  private void touch(long window) {
    if (wiring.live()) {
      unpublished.add(window);
      passes.touch(window);
    }
  }

  @Override
  protected long tick(long now) {
    MergeUpgrade.run(wiring, store, outbox, parts, passes, firstOpen);
    long next = closeWindows(now);
    next = Math.min(next, reviseWindows(now));
    next = Math.min(next, publishProvisional(now));
    next = Math.min(next, passes.work(now, sealedBefore(), window -> isSettled(window, now)));
    boolean more =
        seals.sweep(
            sealedBefore(),
            this,
            gone -> gone.forEach(window -> outbox.clearFromAllInputs("deadline/" + window)));
    return Math.min(report(now), more ? SOON : next);
  }

  /** A window that awaits a revision is not sealed yet. */
  private long sealedBefore() {
    return Math.min(Math.min(promises.sealedBefore(), firstOpen), reopened.windows().first());
  }

  private long closeWindows(long now) {
    long before = firstOpen;
    while (firstOpen < promises.firstOpen() && (firstOpen == before || budget.hasTimeLeft())) {
      long window = parts.firstWindow(firstOpen);
      if (window >= promises.firstOpen()) {
        firstOpen = promises.firstOpen();
      } else if (isSettled(window, now)) {
        publishFinal(window, now);
        unpublished.remove(window);
        firstOpen = window + 1;
      } else {
        break;
      }
    }
    if (firstOpen > before) {
      store.putLong(FIRST_OPEN, firstOpen);
    }
    return firstOpen == promises.firstOpen() ? AT_REST : firstOpen > before ? SOON : PUBLISH_MILLIS;
  }

  private boolean isSettled(long window, long now) {
    boolean settled =
        !wiring.live()
            || parts.isBalanced(window)
            || now - unsettledSince.computeIfAbsent(window, unused -> now) > SETTLE_MILLIS;
    if (settled) {
      unsettledSince.remove(window);
    }
    return settled;
  }

  /** One whose last finals are still to come waits, so that every output has every revision. */
  private long reviseWindows(long now) {
    do {
      long window = reopened.next(now, one -> !passes.isQueued(one) && parts.isBalanced(one));
      if (window == Windows.END) {
        break;
      }
      publishFinal(window, now);
      reopened.passed(window, true);
    } while (budget.hasTimeLeft());
    return reopened.millisUntilDue(now);
  }

  private void publishFinal(long window, long now) {
    int revision = parts.history(window).getRevision() + 1;
    boolean first = revision == 0 || parts.history(window).getWasEmpty();
    boolean kept = window >= promises.sealedBefore();
    if (kept || revision > 0 || reopened.windows().contains(window)) {
      parts.changeHistory(
          window,
          history -> {
            history.setRevision(revision);
            history.setWasEmpty(false);
          });
    }
    if (kept && first) {
      outbox.sendToAllInputs(
          "deadline/" + window,
          new Deadline(window, now + wiring.revise().orElse(Duration.ZERO).toMillis()));
    }
    emitCovariance(window, true, revision);
    passes.queue(window, revision == 0);
  }

  private long publishProvisional(long now) {
    if (now - lastPublish >= PUBLISH_MILLIS && !unpublished.isEmpty()) {
      lastPublish = now;
      do {
        emitCovariance(requireNonNull(unpublished.pollFirst()), false, 0);
      } while (!unpublished.isEmpty() && budget.hasTimeLeft());
    }
    return unpublished.isEmpty() ? AT_REST : lastPublish + PUBLISH_MILLIS - now;
  }

  private void emitCovariance(long window, boolean isFinal, int revision) {
    WindowLabel label = WindowLabel.of(windows, window, isFinal);
    List<Result> records =
        parts
            .networkSums(window, config)
            .map(sums -> sums.records(label, null, config.variables()))
            .orElse(List.of());
    records.forEach(record -> outbox.emit(record, revision));
    if (wiring.live()
        && isFinal
        && records.isEmpty()
        && config.covariance().isPresent()
        && !warnedOfNoCovariance) {
      warnedOfNoCovariance = true;
      LoggerFactory.getLogger(MergeStage.class)
          .warn(
              "No sample of the window {} has every variable, so it has no covariance",
              label.key());
    }
    if (wiring.live()) {
      parts.changeHistory(
          window,
          history -> {
            for (int k = 0;
                records.isEmpty() && history.getHasCovariance() && k < config.kernels().size();
                k++) {
              outbox.withdraw(Output.COVARIANCE, WindowSums.key(label, null, k));
            }
            history.setHasCovariance(!records.isEmpty());
          });
    }
  }

  private long report(long now) {
    long waiting = passes.waiting() + reopened.windows().size();
    Report current = new Report(firstOpen, waiting, sealedBefore() == Windows.END && waiting == 0);
    long dueAt = reportedAt + (current.equals(reported) ? HEARTBEAT_MILLIS : REPORT_MILLIS);
    if (now < dueAt && current.ended == reported.ended) {
      return dueAt - now;
    }
    reported = current;
    reportedAt = now;
    outbox.emit(
        new Result(
            Output.STATUS,
            Topics.MERGE,
            new StatusRecord(
                Topics.MERGE,
                0,
                Instant.ofEpochMilli(now),
                watermark(firstOpen),
                current.ended,
                false,
                null,
                0L,
                0L,
                waiting,
                Map.of())));
    return HEARTBEAT_MILLIS;
  }

  @Override
  public long firstKept(long from) {
    return parts.firstWindow(from);
  }

  @Override
  public boolean isInUse(long window) {
    return window >= firstOpen || reopened.windows().contains(window) || passes.isInUse(window);
  }

  @Override
  public boolean free(long window) {
    if (wiring.live()) {
      passes.forget(window);
    }
    parts.delete(window);
    return true;
  }

  @Override
  public void close() {
    if (passes != null) {
      passes.close();
    }
  }
}
