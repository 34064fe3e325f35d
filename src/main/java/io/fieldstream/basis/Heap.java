package io.fieldstream.basis;

import java.util.List;
import java.util.Locale;

/** Refuses work that cannot fit, before it is attempted. */
final class Heap {
  private Heap() {}

  static void require(double bytes, String purpose) {
    double available = 0.85 * Runtime.getRuntime().maxMemory();
    if (bytes > available) {
      throw new IllegalArgumentException(
          String.format(
              Locale.ROOT,
              "%s needs about %.1f GB, and the heap has room for %.1f GB. Use fewer levels or"
                  + " nodes, or a larger heap (-Xmx)",
              purpose,
              bytes / 1e9,
              available / 1e9));
    }
  }

  /**
   * Refuses levels that are plainly too many nodes to krige with. Each level thickens the
   * separators by half as much as the last.
   */
  static void requireFit(List<Level> levels, int dimensions) {
    Level finest = levels.get(levels.size() - 1);
    double width =
        (2 * finest.support() / finest.lattice.spacing() - 1)
            * (2 - Math.scalb(1.0, 1 - levels.size()));
    long nodes = levels.stream().mapToLong(Level::size).sum();
    requireFactor(
        (double) nodes,
        dimensions,
        Math.max(2, width),
        "kriging with " + nodes + " basis functions");
  }

  /**
   * Refuses a factorization by a rough lower estimate, without the analysis that would itself take
   * long.
   *
   * @param width the thickness of a separator, in nodes
   */
  static void requireFactor(double nodes, int dimensions, double width, String purpose) {
    double entries =
        switch (dimensions) {
          case 1 -> nodes * width;
          case 2 ->
              2
                  * width
                  * width
                  * nodes
                  * Math.max(1, Math.log(nodes / (width * width)) / Math.log(2) - 4);
          default -> width * width * Math.pow(nodes, 4.0 / 3);
        };
    require(8 * Math.min(entries, nodes * nodes / 2), purpose);
  }
}
