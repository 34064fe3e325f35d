package io.fieldstream.topology.merge;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.fieldstream.step.SplitStep;
import io.fieldstream.step.task.SideData;
import io.fieldstream.step.task.Task;
import io.fieldstream.stored.Part;
import io.fieldstream.stored.PassHeader;
import io.fieldstream.stored.PassPromise;
import io.fieldstream.stored.Sealed;
import io.fieldstream.stored.TaskKind;
import io.fieldstream.topology.job.Job;
import io.fieldstream.topology.job.Jobs;
import io.fieldstream.topology.job.TaskStore;
import io.fieldstream.topology.stage.Budget;
import io.fieldstream.topology.stage.Key;
import io.fieldstream.topology.stage.Outbox;
import io.fieldstream.topology.stage.Store;
import io.fieldstream.topology.stage.WindowSet;
import io.fieldstream.topology.stage.Wiring;
import io.fieldstream.window.Windows;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.LongPredicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.common.utils.Utils;

/**
 * Decides which window has its slow results computed next, splits it, and hands its tasks to the
 * fit stage.
 *
 * <p>Windows that memory will take go first and in order. Then come revisions and old history, a
 * few at a time, so that they delay no new window. Provisional passes run only when nothing else
 * does, so under load it is they that are skipped.
 */
final class Passes implements AutoCloseable {
  static final String LANE = "split";

  private static final Key NEW_WINDOWS = Key.of('Q');
  private static final Key OLD_WINDOWS = Key.of('R');
  private static final Key LAST_TAKEN = Key.of('T');
  private static final long MAX_WEIGHT = 48_000_000;
  private static final int MAX_FLYING_WITH_OLD = 16;
  private static final long PROVISIONAL_MILLIS = 1000;
  private static final long SIDE_INPUT_MILLIS = 250;

  private final Wiring wiring;
  private final Store store;
  private final Outbox outbox;
  private final PartStore parts;
  private final SideInputs side;
  private final SplitStep step;
  private final Jobs jobs;
  private final Flight flight;
  private final WindowSet newWindows;
  private final WindowSet oldWindows;
  private final NavigableSet<Long> changed = new TreeSet<>();
  private long lastTaken;
  private long nextProvisionalAt;
  private long lastStarted = Windows.NONE;

  Passes(
      Wiring wiring, Store store, Outbox outbox, Budget budget, PartStore parts, SideInputs side) {
    this.side = side;
    this.wiring = wiring;
    this.store = store;
    this.outbox = outbox;
    this.parts = parts;
    step = new SplitStep(wiring.config(), wiring.model());
    jobs = new Jobs(wiring, store, outbox, budget);
    flight = new Flight(store);
    newWindows = new WindowSet(store, NEW_WINDOWS);
    oldWindows = new WindowSet(store, OLD_WINDOWS);
    lastTaken = store.getLong(LAST_TAKEN, Windows.NONE);
    if (wiring.config().field().isEmpty()) {
      flight.finishBefore(Long.MAX_VALUE);
    }
  }

  private boolean hasSlowResults() {
    return wiring.config().field().isPresent() || wiring.config().sources().isPresent();
  }

  /** Notes that an open window has new parts. */
  void touch(long window) {
    if (hasSlowResults()) {
      changed.add(window);
    }
  }

  /** Asks for the finals of a window that has closed, or has been revised. */
  void queue(long window, boolean firstClose) {
    changed.remove(window);
    if (hasSlowResults()) {
      (firstClose && window > lastTaken ? newWindows : oldWindows).add(window);
    }
  }

  void finished(PassPromise promise) {
    flight.finishBefore(promise.getFirstUnfinished());
  }

  boolean isQueued(long window) {
    return newWindows.contains(window) || oldWindows.contains(window);
  }

  /** Whether a window has finals to come that will be computed from what is known by now. */
  boolean awaitsStart(long window) {
    return isQueued(window) && !(jobs.isBusy(LANE) && lastStarted == window);
  }

  /** The latest window that memory has taken. */
  long lastTaken() {
    return lastTaken;
  }

  boolean isInUse(long window) {
    return isQueued(window) || flight.has(window);
  }

  /** The closed windows whose finals are not all out. */
  long waiting() {
    return newWindows.size() + oldWindows.size() + flight.finals();
  }

  /**
   * Works within the budget, and returns the milliseconds until there may be more to do.
   *
   * @param settled whether a window's parts may be used as they stand
   */
  long work(long now, long sealedBefore, LongPredicate settled) {
    long before = flight.next();
    long next = jobs.work(() -> startNext(now, sealedBefore, settled));
    if (flight.next() > before) {
      outbox.sendToAll(new PassPromise(0, flight.next()));
    }
    if (jobs.count() > 0 || flight.count() > 0) {
      return next;
    }
    if (!side.isCurrent() && (waiting() > 0 || !changed.isEmpty())) {
      return SIDE_INPUT_MILLIS;
    }
    return waiting() > 0
        ? PROVISIONAL_MILLIS
        : changed.isEmpty() ? next : Math.min(next, nextProvisionalAt - now);
  }

  private void startNext(long now, long sealedBefore, LongPredicate settled) {
    if (jobs.isBusy(LANE) || flight.weight() > MAX_WEIGHT || !side.isCurrent()) {
      return;
    }
    WindowSet queue =
        newWindows.isEmpty() && flight.count() < MAX_FLYING_WITH_OLD ? oldWindows : newWindows;
    if (!queue.isEmpty()) {
      long window = queue.first();
      long oldestKept = Math.min(window, parts.firstWindow(Windows.NONE));
      if (queue == newWindows && followsAGap(window)) {
        // It has no readings, and no deadline: they may still come, and then they revise it.
        start(
            new PassHeader(
                flight.next(),
                lastTaken + 1,
                true,
                0,
                true,
                true,
                false,
                Math.min(oldestKept, lastTaken + 1)));
      } else if (settled.test(window)) {
        int revision = Math.max(0, parts.history(window).getRevision());
        boolean latest = newWindows.size() + (queue == newWindows ? 0 : oldWindows.size()) == 1;
        start(
            new PassHeader(
                flight.next(),
                window,
                true,
                revision,
                queue == newWindows && window > lastTaken,
                window < sealedBefore,
                latest,
                oldestKept));
      }
    } else if (flight.count() == 0 && !changed.isEmpty() && now >= nextProvisionalAt) {
      long window = requireNonNull(changed.pollFirst());
      nextProvisionalAt = now + PROVISIONAL_MILLIS / (1 + changed.size());
      start(new PassHeader(flight.next(), window, false, 0, false, false, true, Windows.NONE));
    }
  }

  /** Whether windows without readings come before one, and are few enough to get results. */
  private boolean followsAGap(long window) {
    return lastTaken != Windows.NONE
        && window > lastTaken + 1
        && window - lastTaken - 1 <= wiring.config().longestEmptyRun()
        && parts.firstWindow(lastTaken + 1) >= window;
  }

  private void start(PassHeader header) {
    Deque<Part> input = parts.all(header.getWindow());
    SideData known = side.of(header.getWindow());
    lastStarted = header.getWindow();
    jobs.start(
        new Job(
            LANE,
            header,
            (occasion, memory) -> step.run(occasion.with(known), memory, input),
            step::failed,
            tasks -> finish(header, tasks)));
  }

  private void finish(PassHeader header, List<Task> tasks) {
    wiring.workers().countWindow();
    boolean empty = header.getLearns() && !newWindows.contains(header.getWindow());
    if (empty
        && wiring.revise().isPresent()
        && parts.history(header.getWindow()).getRevision() < 0) {
      parts.changeHistory(
          header.getWindow(),
          history -> {
            history.setRevision(0);
            history.setWasEmpty(true);
          });
    }
    if (header.getIsFinal() && !empty) {
      newWindows.remove(header.getWindow());
      oldWindows.remove(header.getWindow());
    }
    if (header.getLearns()) {
      lastTaken = header.getWindow();
      store.putLong(LAST_TAKEN, lastTaken);
    }
    if (wiring.config().field().isPresent()) {
      List<Task> all = withWithdrawals(header, tasks);
      all.forEach(
          task ->
              TaskStore.send(outbox, partition(wiring, task.layer(), task.patch()), header, task));
      flight.add(header, all);
    }
  }

  /** Adds a task for each lane that the window's last pass had, and this one has not. */
  private List<Task> withWithdrawals(PassHeader header, List<Task> tasks) {
    List<Task> all = new ArrayList<>(tasks);
    Set<String> lanes = tasks.stream().map(Task::lane).collect(Collectors.toSet());
    parts.changeHistory(
        header.getWindow(),
        history -> {
          for (int i = 0; i < history.getLanes().size(); i += 2) {
            Task withdrawal =
                Task.withdrawn(history.getLanes().get(i), history.getLanes().get(i + 1));
            if (!lanes.contains(withdrawal.lane())) {
              all.add(withdrawal);
            }
          }
          history.setLanes(
              header.getLast()
                  ? List.of()
                  : tasks.stream()
                      .filter(task -> task.kind() != TaskKind.CIRCUMSTANCES)
                      .flatMap(task -> Stream.of(task.layer(), task.patch()))
                      .toList());
        });
    return all;
  }

  /** Variables are dealt out in turn, so that a few spread evenly. Memory lies where this says. */
  static int partition(Wiring wiring, String layer, String patch) {
    int variable = wiring.config().variables().indexOf(layer);
    return Math.floorMod(
        (variable >= 0 ? variable : layer.hashCode())
            + (patch.isEmpty() ? 0 : Utils.murmur2(patch.getBytes(UTF_8))),
        wiring.partitions());
  }

  /** Lets every stage drop what it keeps for a window's later passes. */
  void forget(long window) {
    jobs.forget(List.of(window));
    if (!parts.history(window).getLanes().isEmpty()) {
      outbox.sendToAll(new Sealed(List.of(window)));
    }
  }

  @Override
  public void close() {
    jobs.close();
  }
}
