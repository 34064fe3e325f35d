package io.fieldstream.step.task;

import io.fieldstream.output.results.ResultList;
import io.fieldstream.stored.TaskKind;
import io.fieldstream.window.Readings;
import java.util.List;
import java.util.NavigableMap;
import java.util.stream.IntStream;

/**
 * A way to map a layer. Its three methods run on different threads or machines, each with a memory
 * of its own, and several at once; so they share nothing that changes, but for caches that cannot
 * alter a result. Inputs and shares wait in topics, and are stored formats.
 */
public interface Model {
  /**
   * Cuts a layer into patches.
   *
   * @param memory the layer's
   * @return each patch's input, by its lasting name; at least one
   */
  NavigableMap<String, byte[]> split(Occasion occasion, Memory memory, LayerSamples layer);

  /**
   * Fits one patch. A record whose key another patch might give must be left to {@link #blend}.
   *
   * @param memory the patch's
   * @return its share of what {@link #blend} needs
   */
  byte[] fit(Occasion occasion, Memory memory, Task task, ResultList results);

  /**
   * Cuts all the variables into tasks. Several may share a task, which then has the first one's
   * name.
   *
   * @param memory the split's own
   */
  default List<Task> splitVariables(
      Occasion occasion,
      Memory memory,
      List<String> variables,
      Readings window,
      ResultList results) {
    return IntStream.range(0, variables.size())
        .mapToObj(
            v ->
                tasks(
                    occasion,
                    memory,
                    LayerSamples.of(variables.get(v), window, i -> window.value(i, v))))
        .flatMap(List::stream)
        .toList();
  }

  /** One layer's tasks, given the split's own memory. */
  default List<Task> tasks(Occasion occasion, Memory memory, LayerSamples layer) {
    return split(occasion, memory.section("layer").section(layer.name()), layer).entrySet().stream()
        .map(patch -> new Task(layer.name(), patch.getKey(), TaskKind.WORK, patch.getValue()))
        .toList();
  }

  /**
   * Joins a layer's patches.
   *
   * @param memory the layer's
   * @param shares by patch
   */
  void blend(
      Occasion occasion,
      Memory memory,
      String layer,
      NavigableMap<String, byte[]> shares,
      ResultList results);
}
