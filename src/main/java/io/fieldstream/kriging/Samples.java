package io.fieldstream.kriging;

import java.util.Arrays;
import java.util.stream.DoubleStream;

/**
 * One variable's values at some places.
 *
 * @param weights each value's precision: its noise variance is tau² / weight
 */
public record Samples(Places places, double[] values, double[] weights) {
  public Samples {
    if (values.length != places.count() || weights.length != places.count()) {
      throw new IllegalArgumentException("each place needs one value and one weight");
    }
    if (!Arrays.stream(values).allMatch(Double::isFinite)
        || !Arrays.stream(weights).allMatch(weight -> weight > 0 && Double.isFinite(weight))) {
      throw new IllegalArgumentException("values must be finite, and weights positive");
    }
  }

  /** Samples of equal weight. */
  public static Samples of(Places places, double[] values) {
    return new Samples(
        places, values, DoubleStream.generate(() -> 1).limit(values.length).toArray());
  }

  public int count() {
    return values.length;
  }

  /** The samples at some indices. */
  public Samples select(int[] indices) {
    return new Samples(
        places.select(indices), places.select(values, indices), places.select(weights, indices));
  }
}
