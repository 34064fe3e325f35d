package io.fieldstream.output.results;

import io.fieldstream.kriging.Places;
import io.fieldstream.kriging.Samples;
import io.fieldstream.kriging.Transform;
import io.fieldstream.window.Layout;
import io.fieldstream.window.Readings;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * One thing to krige: a variable, or a source.
 *
 * @param indices where each of {@code samples} stands among the window's
 * @param samples the usable samples, on the transformed scale
 * @param unusable the samples that have a value but cannot be fitted
 */
public record Layer(
    String name, Transform transform, int[] indices, Samples samples, long unusable) {
  /** Takes the first value of each of a window's samples; NaN means that it has none. */
  public static Layer of(String name, Transform transform, Readings window) {
    IntToDoubleFunction value = i -> window.value(i, 0);
    Layout layout = window.layout();
    int[] present =
        IntStream.range(0, window.size())
            .filter(i -> !Double.isNaN(value.applyAsDouble(i)))
            .toArray();
    int[] usable =
        Arrays.stream(present)
            .filter(i -> transform.accepts(value.applyAsDouble(i)) && hasCovariates(window, i))
            .toArray();
    Places places =
        new Places(
            usable.length,
            window.positionsOf(usable),
            window.valuesOf(usable, layout.variables(), layout.covariates()));
    double[] weights =
        Arrays.stream(usable)
            .mapToDouble(i -> window.value(i, layout.weightAt()))
            .map(weight -> Double.isNaN(weight) ? 1 : weight)
            .toArray();
    return new Layer(
        name,
        transform,
        usable,
        new Samples(
            places,
            Arrays.stream(usable).mapToDouble(value).map(transform::apply).toArray(),
            weights),
        present.length - usable.length);
  }

  private static boolean hasCovariates(Readings window, int index) {
    for (int column = window.layout().variables(); column < window.layout().weightAt(); column++) {
      if (Double.isNaN(window.value(index, column))) {
        return false;
      }
    }
    return true;
  }
}
