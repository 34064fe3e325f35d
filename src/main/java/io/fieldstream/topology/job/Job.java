package io.fieldstream.topology.job;

import io.fieldstream.step.task.Memory;
import io.fieldstream.step.task.Occasion;
import io.fieldstream.step.task.StepOutput;
import io.fieldstream.step.task.Task;
import io.fieldstream.stored.PassHeader;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Consumer;

/**
 * One run of a pure step.
 *
 * @param lane names the step's memory. A lane has one job at a time.
 * @param step runs on a worker's thread
 * @param failed gives what stands for the step's output if it fails, from the cause
 * @param salvage then adds what must not be lost even so
 * @param finish is given the tasks for the next step, in the transaction that emits the last record
 */
public record Job(
    String lane,
    PassHeader header,
    BiFunction<Occasion, Memory, StepOutput> step,
    BiFunction<Occasion, String, StepOutput> failed,
    Optional<Salvage> salvage,
    Consumer<List<Task>> finish) {
  /** A small part of a step, which can run by itself on the memory as it was before the step. */
  public interface Salvage {
    void run(Occasion occasion, Memory memory, StepOutput output);
  }

  public Job(
      String lane,
      PassHeader header,
      BiFunction<Occasion, Memory, StepOutput> step,
      BiFunction<Occasion, String, StepOutput> failed,
      Consumer<List<Task>> finish) {
    this(lane, header, step, failed, Optional.empty(), finish);
  }
}
