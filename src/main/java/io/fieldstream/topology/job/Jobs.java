package io.fieldstream.topology.job;

import static java.util.Objects.requireNonNull;

import io.fieldstream.input.table.Text;
import io.fieldstream.output.results.WindowLabel;
import io.fieldstream.step.task.Memory;
import io.fieldstream.step.task.Occasion;
import io.fieldstream.step.task.StepOutput;
import io.fieldstream.step.task.Task;
import io.fieldstream.stored.PassHeader;
import io.fieldstream.topology.stage.Budget;
import io.fieldstream.topology.stage.Key;
import io.fieldstream.topology.stage.Outbox;
import io.fieldstream.topology.stage.Stage;
import io.fieldstream.topology.stage.Store;
import io.fieldstream.topology.stage.Wiring;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A task's jobs that are under way. Each is computed off the stream thread, and then emitted a
 * slice a tick.
 *
 * <p>A job's input must stay stored until it finishes. Its memory changes only then. So after a
 * crash it is simply started again, gives the same records, and its {@link Emission} resumes.
 */
public final class Jobs implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Jobs.class);

  /** By lane: the processes that began its job, and did not live to finish it. */
  private static final Key ATTEMPTS = Key.of('a');

  private static final int MAX_ATTEMPTS = 4;

  /** A young job is worth waiting for; past this age the stream thread gets on with other work. */
  private static final long PATIENCE_MILLIS = 100;

  private sealed interface Run {}

  /** {@code watched} once the attempt is in the store. */
  private record Computing(
      Job job,
      Memory memory,
      Future<StepOutput> output,
      long startNanos,
      AtomicBoolean begun,
      boolean alone,
      boolean watched)
      implements Run {
    long ageMillis() {
      return (System.nanoTime() - startNanos) / 1_000_000;
    }
  }

  /** It has no memory to store if the step failed, and nothing was salvaged. */
  private record Emitting(Job job, Optional<Memory> memory, List<Task> tasks, Emission emission)
      implements Run {}

  private final Wiring wiring;
  private final Store store;
  private final Outbox outbox;
  private final Budget budget;
  private final MemoryStore memories;
  private final Map<String, Run> runs = new LinkedHashMap<>();

  /** Lanes whose job ran out of heap, perhaps only because it shared it. */
  private final Set<String> crowded = new HashSet<>();

  public Jobs(Wiring wiring, Store store, Outbox outbox, Budget budget) {
    this.wiring = wiring;
    this.store = store;
    this.outbox = outbox;
    this.budget = budget;
    memories = new MemoryStore(store);
  }

  public int count() {
    return runs.size();
  }

  public boolean isBusy(String lane) {
    return runs.containsKey(lane);
  }

  public void start(Job job) {
    if (store.getLong(ATTEMPTS.and(job.lane()), 0) >= MAX_ATTEMPTS) {
      fail(
          job,
          "the process stopped "
              + MAX_ATTEMPTS
              + " times while computing it; it may need more memory");
      return;
    }
    Memory memory = memories.load(job.lane());
    Occasion occasion = occasion(job);
    boolean alone = crowded.remove(job.lane()) || wiring.workers().threads() == 1;
    AtomicBoolean begun = new AtomicBoolean();
    Future<StepOutput> output =
        wiring
            .workers()
            .submit(
                alone,
                () -> {
                  begun.set(true);
                  return job.step().apply(occasion, memory);
                });
    runs.put(
        job.lane(), new Computing(job, memory, output, System.nanoTime(), begun, alone, false));
  }

  private Occasion occasion(Job job) {
    PassHeader header = job.header();
    return new Occasion(
        header.getWindow(),
        WindowLabel.of(wiring.config().windows(), header.getWindow(), header.getIsFinal()),
        header.getLearns(),
        header.getRevision(),
        header.getLatest(),
        !wiring.live() || header.getLatest() || !wiring.config().following().onDemand(),
        wiring.revise().isPresent()
            ? OptionalLong.of(header.getOldestKept())
            : OptionalLong.empty());
  }

  /**
   * Moves every job on, within the budget.
   *
   * @param starter starts whatever may start; it is called again whenever a job has ended
   * @return the milliseconds until it is worth calling again
   */
  public long work(Runnable starter) {
    starter.run();
    while (advance(false) || advance(true)) {
      starter.run();
      if (!budget.hasTimeLeft()) {
        return Stage.SOON;
      }
    }
    // Looking in on a long fit costs a transaction, so it is done less and less often.
    return runs.values().stream()
        .mapToLong(
            run ->
                run instanceof Computing computing
                    ? Math.min(500, computing.ageMillis() / 20)
                    : Stage.SOON)
        .min()
        .orElse(Stage.AT_REST);
  }

  /** Returns as soon as a job has ended, and whether one has. */
  private boolean advance(boolean patient) {
    for (String lane : List.copyOf(runs.keySet())) {
      if (runs.get(lane) instanceof Computing computing) {
        collect(computing, patient && budget.hasTimeLeft());
      }
      if (runs.get(lane) instanceof Emitting emitting) {
        emit(emitting);
        return !runs.containsKey(lane);
      }
      if (!runs.containsKey(lane)) {
        return true;
      }
    }
    return false;
  }

  private void collect(Computing run, boolean patient) {
    Job job = run.job;
    try {
      StepOutput output =
          run.output.get(
              patient ? Math.max(0, PATIENCE_MILLIS - run.ageMillis()) : 0, TimeUnit.MILLISECONDS);
      beginEmitting(job, Optional.of(run.memory), output);
    } catch (TimeoutException e) {
      watch(run);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (ExecutionException e) {
      if (e.getCause() instanceof OutOfMemoryError && !run.alone) {
        crowded.add(job.lane());
        runs.remove(job.lane());
      } else {
        fail(job, explain(requireNonNull(e.getCause())));
      }
    }
  }

  /**
   * A job that takes its process down with it cannot be caught, so long ones are counted. One that
   * only waits for a thread is innocent.
   */
  private void watch(Computing run) {
    if (!run.watched && run.begun.get() && run.ageMillis() > PATIENCE_MILLIS) {
      Key attempts = ATTEMPTS.and(run.job.lane());
      if (wiring.workers().begin(run.job.lane())) {
        store.putLong(attempts, store.getLong(attempts, 0) + 1);
      }
      runs.put(
          run.job.lane(),
          new Computing(
              run.job, run.memory, run.output, run.startNanos, run.begun, run.alone, true));
    }
  }

  private static String explain(Throwable failure) {
    LOG.debug("A step failed", failure);
    return StepOutput.explain(failure);
  }

  private void fail(Job job, String cause) {
    Occasion occasion = occasion(job);
    LOG.warn(
        "The results of {} for the window {} failed: {}",
        Text.quote(job.lane()),
        occasion.label().key(),
        cause);
    StepOutput output = job.failed().apply(occasion, cause);
    beginEmitting(job, job.salvage().flatMap(salvage -> salvage(job, salvage, output)), output);
  }

  /** Returns the memory as the salvage has left it, unless that fails too. */
  private Optional<Memory> salvage(Job job, Job.Salvage salvage, StepOutput output) {
    try {
      Memory memory = memories.load(job.lane());
      salvage.run(occasion(job), memory, output);
      return Optional.of(memory);
    } catch (RuntimeException | OutOfMemoryError e) {
      LOG.warn("Nothing of that step could be saved: {}", explain(e));
      return Optional.empty();
    }
  }

  private void beginEmitting(Job job, Optional<Memory> memory, StepOutput output) {
    wiring.workers().end(job.lane());
    if (store.get(ATTEMPTS.and(job.lane())).isPresent()) {
      store.delete(ATTEMPTS.and(job.lane()));
    }
    runs.put(
        job.lane(),
        new Emitting(
            job,
            memory,
            output.tasks(),
            new Emission(wiring, store, outbox, job, output.results())));
  }

  private void emit(Emitting run) {
    try {
      if (!run.emission.proceed(budget)) {
        return;
      }
    } catch (Emission.BadRecordException e) {
      fail(run.job, explain(requireNonNull(e.getCause())));
      return;
    }
    runs.remove(run.job.lane());
    if (run.job.header().getIsFinal()) {
      run.memory.ifPresent(
          memory -> memories.save(run.job.lane(), memory, run.job.header().getLearns()));
    }
    run.job.finish().accept(run.tasks);
  }

  /** Drops what is kept in order to withdraw some windows' records. */
  public void forget(List<Long> windows) {
    windows.forEach(window -> KeyLedger.forget(store, window));
  }

  @Override
  public void close() {
    for (Run run : runs.values()) {
      if (run instanceof Computing computing) {
        computing.output.cancel(true);
      }
    }
    runs.clear();
  }
}
