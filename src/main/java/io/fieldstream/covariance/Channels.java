package io.fieldstream.covariance;

import io.fieldstream.space.Metric;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The distinct sets of pairs that a list of kernels needs.
 *
 * <p>The radii of all rings and balls cut distance into <em>bands</em>. A pair falls in just one,
 * and each such kernel is a sum of bands, so many rings cost little more than one. Every other
 * kernel has a channel of its own, numbered after the bands.
 */
final class Channels {
  private static final int STEPS = 256;

  final List<Kernel> weighted;
  final double separationLimit;

  private final double[] radii;

  /** The largest separation of each band, rising, and then infinity. */
  private final double[] bandLimits;

  /** The first band that each equal step of separation can fall in. */
  private final int[] bandOfStep = new int[STEPS];

  private final double stepsPerSeparation;
  private final List<Kernel> kernels;

  Channels(List<Kernel> kernels, Metric metric) {
    this.kernels = kernels;
    radii =
        kernels.stream()
            .filter(Channels::isBanded)
            .flatMapToDouble(
                kernel ->
                    kernel instanceof Kernel.Ring ring
                        ? DoubleStream.of(ring.inner(), ring.outer())
                        : DoubleStream.of(kernel.reach()))
            .sorted()
            .distinct()
            .toArray();
    bandLimits =
        DoubleStream.concat(
                Arrays.stream(radii).map(metric::separationWithin),
                DoubleStream.of(Double.POSITIVE_INFINITY))
            .toArray();
    weighted = kernels.stream().filter(kernel -> !isBanded(kernel)).distinct().toList();
    separationLimit =
        metric.separationWithin(kernels.stream().mapToDouble(Kernel::reach).max().orElseThrow());
    stepsPerSeparation = Math.min(1e300, (STEPS - 1) / separationLimit);
    for (int band = 0; band < radii.length; band++) {
      Arrays.fill(bandOfStep, step(bandLimits[band]) + 1, STEPS, band + 1);
    }
  }

  private int step(double separation) {
    return (int) (separation * stepsPerSeparation);
  }

  int bands() {
    return radii.length;
  }

  /** The band of a separation in reach, or {@link #bands} if it is beyond them all. */
  int band(double separation) {
    int band = bandOfStep[step(separation)];
    while (separation > bandLimits[band]) {
      band++;
    }
    return band;
  }

  private static boolean isBanded(Kernel kernel) {
    return kernel instanceof Kernel.Ring || kernel instanceof Kernel.Ball;
  }

  int count() {
    return radii.length + weighted.size();
  }

  /** The channels whose sum is a kernel. */
  int[] of(int index) {
    Kernel kernel = kernels.get(index);
    return isBanded(kernel)
        ? IntStream.range(0, radii.length).filter(band -> kernel.weight(radii[band]) > 0).toArray()
        : new int[] {radii.length + weighted.indexOf(kernel)};
  }
}
