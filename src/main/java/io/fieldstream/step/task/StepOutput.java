package io.fieldstream.step.task;

import io.fieldstream.input.table.Text;
import io.fieldstream.output.results.ResultList;
import java.util.ArrayList;
import java.util.List;

/**
 * What a step gives, beside the changes to its memory.
 *
 * @param tasks for the next step
 */
public record StepOutput(ResultList results, List<Task> tasks) {
  public static StepOutput empty() {
    return new StepOutput(new ResultList(), new ArrayList<>());
  }

  /** The cause of a step's failure, for a person. */
  public static String explain(Throwable failure) {
    return failure instanceof OutOfMemoryError
        ? "the heap is full; raise it, as in JAVA_OPTS=-Xmx4g, or use a smaller basis or grid"
        : Text.printable(failure.toString());
  }
}
