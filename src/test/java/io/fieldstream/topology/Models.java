package io.fieldstream.topology;

import io.fieldstream.config.Config;
import io.fieldstream.output.results.ResultList;
import io.fieldstream.runtime.Timers;
import io.fieldstream.step.ModelChoice;
import io.fieldstream.step.task.LayerSamples;
import io.fieldstream.step.task.Memory;
import io.fieldstream.step.task.Model;
import io.fieldstream.step.task.Occasion;
import io.fieldstream.step.task.Task;
import io.fieldstream.window.Readings;
import java.time.Duration;
import java.util.List;
import java.util.NavigableMap;
import java.util.function.BiConsumer;

/** The config's model, with a test's hand in its fits. */
public final class Models {
  /** Stands in for a fit. */
  private interface Fitter {
    byte[] fit(Occasion occasion, Memory memory, Task task, ResultList results);
  }

  private Models() {}

  /** A hook sees each task first. */
  public static Model hooked(Config config, BiConsumer<Occasion, Task> hook) {
    Model model = ModelChoice.of(config);
    return around(
        model,
        (occasion, memory, task, results) -> {
          hook.accept(occasion, task);
          return model.fit(occasion, memory, task, results);
        });
  }

  /**
   * Past their first hundred, a fit's finals take half a second each, so a stop falls amid them.
   */
  public static Model stalling(Config config) {
    Model model = ModelChoice.of(config);
    return around(
        model,
        (occasion, memory, task, results) -> {
          ResultList own = new ResultList();
          byte[] share = model.fit(occasion, memory, task, own);
          results.add(
              (int) own.size(),
              index -> {
                Timers.sleep(
                    Duration.ofMillis(occasion.label().isFinal() && index >= 100 ? 500 : 0));
                return own.get(index);
              });
          return share;
        });
  }

  /** Its fits are sound, and joining them fails. */
  static Model failingToBlend(Config config) {
    Model model = ModelChoice.of(config);
    return around(
        model,
        model::fit,
        () -> {
          throw new IllegalStateException("no blend");
        });
  }

  private static Model around(Model model, Fitter fitter) {
    return around(model, fitter, () -> {});
  }

  private static Model around(Model model, Fitter fitter, Runnable beforeBlend) {
    return new Model() {
      @Override
      public NavigableMap<String, byte[]> split(
          Occasion occasion, Memory memory, LayerSamples layer) {
        return model.split(occasion, memory, layer);
      }

      @Override
      public List<Task> splitVariables(
          Occasion occasion,
          Memory memory,
          List<String> variables,
          Readings window,
          ResultList results) {
        return model.splitVariables(occasion, memory, variables, window, results);
      }

      @Override
      public byte[] fit(Occasion occasion, Memory memory, Task task, ResultList results) {
        return fitter.fit(occasion, memory, task, results);
      }

      @Override
      public void blend(
          Occasion occasion,
          Memory memory,
          String layer,
          NavigableMap<String, byte[]> shares,
          ResultList results) {
        beforeBlend.run();
        model.blend(occasion, memory, layer, shares, results);
      }
    };
  }
}
