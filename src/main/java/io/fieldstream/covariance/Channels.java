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
  /** The largest separation of each band, rising. */
  final double[] bandLimits;

  final List<Kernel> weighted;
  final double separationLimit;

  private final double[] radii;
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
    bandLimits = Arrays.stream(radii).map(metric::separationWithin).toArray();
    weighted = kernels.stream().filter(kernel -> !isBanded(kernel)).distinct().toList();
    separationLimit =
        metric.separationWithin(kernels.stream().mapToDouble(Kernel::reach).max().orElseThrow());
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
