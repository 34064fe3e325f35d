package io.fieldstream.topology.gather;

import io.fieldstream.avro.StatusRecord;
import io.fieldstream.step.GatherStep;
import io.fieldstream.step.task.Task;
import io.fieldstream.stored.PassPromise;
import io.fieldstream.stored.Refusals;
import io.fieldstream.stored.Sealed;
import io.fieldstream.stored.TaskPiece;
import io.fieldstream.topology.job.Job;
import io.fieldstream.topology.job.Jobs;
import io.fieldstream.topology.job.TaskStore;
import io.fieldstream.topology.stage.Key;
import io.fieldstream.topology.stage.Promises;
import io.fieldstream.topology.stage.Route;
import io.fieldstream.topology.stage.StoredStage;
import io.fieldstream.topology.stage.Wiring;
import io.fieldstream.window.Windows;
import io.fieldstream.wire.Stored;
import io.fieldstream.wire.Topics;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.streams.processor.api.Record;

/** Joins each pass once every fit task has finished it, and tells the merge that it is done. */
@SuppressWarnings("NullAway.Init") // load runs first.
public final class GatherStage extends StoredStage {
  private static final Key PROMISE = Key.of('P');
  private static final String LANE = "gather";

  private final GatherStep step;
  private TaskStore tasks;
  private Promises fits;
  private Jobs jobs;
  private IncidentDesk incidents;
  private long promised;

  public GatherStage(Wiring wiring) {
    super(wiring, Topics.GATHER);
    step = new GatherStep(config, wiring.model());
  }

  @Override
  protected void load() {
    tasks = new TaskStore(store);
    fits = new Promises(store, PROMISE, wiring.partitions());
    jobs = new Jobs(wiring, store, outbox, budget);
    incidents = new IncidentDesk(wiring, store, outbox, context.currentSystemTimeMs());
    promised = Windows.NONE;
  }

  @Override
  protected boolean take(Record<Route, byte[]> record) {
    SpecificRecord message = Stored.message(record.value());
    if (message instanceof TaskPiece piece) {
      tasks.add(piece, record.value());
    } else if (message instanceof PassPromise promise) {
      fits.add(promise);
    } else if (message instanceof StatusRecord status) {
      incidents.note(status, context.currentSystemTimeMs());
    } else if (message instanceof Refusals refusals) {
      incidents.note(refusals, context.currentSystemTimeMs());
    } else if (message instanceof Sealed sealed) {
      jobs.forget(sealed.getWindows());
    }
    return true;
  }

  @Override
  protected long tick(long now) {
    long next = jobs.work(this::startJob);
    long unfinished = tasks.firstPass(fits.firstOpen());
    if (unfinished > promised) {
      promised = unfinished;
      outbox.sendTo(Topics.MERGE, new PassPromise(0, unfinished));
    }
    return Math.min(next, incidents.watch(now));
  }

  private void startJob() {
    Iterator<Map<TaskStore.Ticket, Integer>> passes = tasks.before(fits.firstOpen()).iterator();
    if (jobs.isBusy(LANE) || !passes.hasNext()) {
      return;
    }
    List<TaskStore.Ticket> tickets =
        passes.next().keySet().stream()
            .sorted(
                Comparator.comparing(TaskStore.Ticket::lane).thenComparing(TaskStore.Ticket::kind))
            .toList();
    List<Task> input = tickets.stream().map(tasks::load).toList();
    jobs.start(
        new Job(
            LANE,
            tickets.get(0).header(),
            (occasion, memory) -> step.run(occasion, memory, input),
            (occasion, cause) ->
                step.failed(
                    occasion,
                    tickets.stream().map(TaskStore.Ticket::layer).distinct().toList(),
                    cause),
            Optional.of(
                (occasion, memory, output) -> step.addIncidents(occasion, memory, input, output)),
            handedOn -> {
              GatherStep.incidents(handedOn)
                  .forEach(incident -> incidents.publish(incident, context.currentSystemTimeMs()));
              tickets.forEach(tasks::delete);
            }));
  }

  @Override
  public void close() {
    if (jobs != null) {
      jobs.close();
    }
  }
}
