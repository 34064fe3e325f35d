package io.fieldstream.step;

import io.fieldstream.avro.AlertRecord;
import io.fieldstream.output.results.AlertRecords;
import io.fieldstream.output.results.ResultList;
import io.fieldstream.step.task.Memory;
import io.fieldstream.step.task.Model;
import io.fieldstream.step.task.Occasion;
import io.fieldstream.step.task.StepOutput;
import io.fieldstream.step.task.Task;
import io.fieldstream.stored.TaskKind;
import java.util.List;

/** From one task to its records, and to what the gather needs of it. */
public final class FitStep {
  private final Model model;

  public FitStep(Model model) {
    this.model = model;
  }

  public StepOutput run(Occasion occasion, Memory memory, Task task) {
    StepOutput output = StepOutput.empty();
    if (task.kind() != TaskKind.WORK) {
      output.tasks().add(task);
      return output;
    }
    byte[] share = model.fit(occasion, memory, task, output.results());
    output.tasks().add(new Task(task.layer(), task.patch(), TaskKind.WORK, share));
    List<AlertRecord> alerts = output.results().alerts();
    if (!alerts.isEmpty()) {
      output
          .tasks()
          .add(new Task(task.layer(), task.patch(), TaskKind.ALERTS, AlertRecords.toBytes(alerts)));
    }
    return output;
  }

  /** What stands for the task's results when {@link #run} fails. */
  public static StepOutput failed(String layer, String patch, String cause) {
    return new StepOutput(new ResultList(), List.of(Task.failed(layer, patch, cause)));
  }
}
