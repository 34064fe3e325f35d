package io.fieldstream.topology.fit;

import io.fieldstream.output.results.WindowLabel;
import io.fieldstream.step.FitInput;
import io.fieldstream.step.FitStep;
import io.fieldstream.step.task.StepOutput;
import io.fieldstream.step.task.Task;
import io.fieldstream.stored.Inheritance;
import io.fieldstream.stored.PassPromise;
import io.fieldstream.stored.Sealed;
import io.fieldstream.stored.TaskKind;
import io.fieldstream.stored.TaskPiece;
import io.fieldstream.topology.job.Job;
import io.fieldstream.topology.job.Jobs;
import io.fieldstream.topology.job.MemoryStore;
import io.fieldstream.topology.job.TaskStore;
import io.fieldstream.topology.stage.Key;
import io.fieldstream.topology.stage.Promises;
import io.fieldstream.topology.stage.Route;
import io.fieldstream.topology.stage.StoredStage;
import io.fieldstream.topology.stage.Wiring;
import io.fieldstream.window.Windows;
import io.fieldstream.wire.Stored;
import io.fieldstream.wire.Topics;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.streams.processor.api.Record;

/**
 * Works the tasks of the lanes that hash to one partition. Lanes run side by side, and each takes
 * its tasks in the order of their passes.
 */
@SuppressWarnings("NullAway.Init") // load runs first.
public final class FitStage extends StoredStage {
  private static final Key PROMISE = Key.of('P');

  private final FitStep step;
  private TaskStore tasks;
  private Promises merge;
  private Jobs jobs;
  private long promised;

  public FitStage(Wiring wiring) {
    super(wiring, Topics.FIT);
    step = new FitStep(wiring.model());
  }

  @Override
  protected void load() {
    tasks = new TaskStore(store);
    merge = new Promises(store, PROMISE, 1);
    jobs = new Jobs(wiring, store, outbox, budget);
    promised = Windows.NONE;
  }

  @Override
  protected boolean take(Record<Route, byte[]> record) {
    SpecificRecord message = Stored.message(record.value());
    if (message instanceof TaskPiece piece) {
      tasks.add(piece, record.value());
    } else if (message instanceof PassPromise promise) {
      merge.add(promise);
    } else if (message instanceof Inheritance inherited) {
      MemoryStore memories = new MemoryStore(store);
      inherited
          .getEntries()
          .forEach((name, value) -> memories.put(inherited.getLane(), name, Stored.bytes(value)));
    } else if (message instanceof Sealed sealed) {
      jobs.forget(sealed.getWindows());
      if (partition() == 0) {
        outbox.send(0, sealed);
      }
    }
    return true;
  }

  @Override
  protected long tick(long now) {
    long next = jobs.work(this::startJobs);
    long unfinished = tasks.firstPass(merge.firstOpen());
    if (unfinished > promised) {
      promised = unfinished;
      outbox.send(0, new PassPromise(partition(), unfinished));
    }
    return next;
  }

  private void startJobs() {
    for (Map<TaskStore.Ticket, Integer> pass : tasks.before(merge.firstOpen())) {
      for (TaskStore.Ticket ticket : pass.keySet()) {
        if (jobs.count() > wiring.workers().threads()) {
          return;
        }
        if (!jobs.isBusy(ticket.lane())) {
          jobs.start(job(ticket));
        }
      }
    }
  }

  private Job job(TaskStore.Ticket ticket) {
    // The step alone holds its input, so that the bytes can be freed when it has run.
    Deque<Task> input = new ArrayDeque<>(List.of(tasks.load(ticket)));
    Map<String, Optional<byte[]>> kept = new LinkedHashMap<>();
    return new Job(
        ticket.lane(),
        ticket.header(),
        (occasion, memory) -> {
          Task task = input.remove();
          boolean keeps =
              wiring.live() && config.keepsMaps() && task.kind() != TaskKind.CIRCUMSTANCES;
          if (keeps && (task.kind() != TaskKind.WORK || !config.field().orElseThrow().learns())) {
            keep(
                occasion.label(),
                new FitInput(occasion.window(), occasion.label().isFinal(), task, memory.entries()),
                kept);
          }
          StepOutput output = step.run(occasion, memory, task);
          if (keeps) {
            output
                .results()
                .maps()
                .forEach(
                    (layer, atlas) ->
                        keep(
                            occasion.label(),
                            FitInput.of(occasion, layer, task.patch(), atlas),
                            kept));
          }
          return output;
        },
        (occasion, cause) -> FitStep.failed(ticket.layer(), ticket.patch(), cause),
        handedOn -> {
          kept.forEach((key, piece) -> outbox.keepFitInput(key, piece.orElse(null)));
          handedOn.forEach(task -> TaskStore.send(outbox, 0, ticket.header(), task));
          tasks.delete(ticket);
        });
  }

  /** Notes what a patch's map can be drawn from, or that it has none now. */
  private void keep(WindowLabel label, FitInput input, Map<String, Optional<byte[]>> kept) {
    Task task = input.task();
    if (task.kind() != TaskKind.WORK) {
      kept.put(FitInput.key(label, task.layer(), task.patch(), 0), Optional.empty());
      return;
    }
    List<byte[]> pieces = input.toPieces(config);
    for (int piece = 0; piece < pieces.size(); piece++) {
      kept.put(
          FitInput.key(label, task.layer(), task.patch(), piece), Optional.of(pieces.get(piece)));
    }
  }

  @Override
  public void close() {
    if (jobs != null) {
      jobs.close();
    }
  }
}
