package io.fieldstream.basis;

import io.fieldstream.linalg.SparseRows;
import io.fieldstream.space.Metric;
import io.fieldstream.space.PointIndex;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.ejml.data.DMatrixSparseCSC;

/** Radial basis functions on any set of centres, without a lattice or normalization. Immutable. */
public final class CentredBasis {
  private final Metric metric;
  private final BasisFunction function;
  private final double[] supports;
  private final double separationLimit;
  private final PointIndex index;

  /** Functions with one support radius, in the metric's unit. */
  public CentredBasis(Metric metric, BasisFunction function, double[][] centres, double support) {
    this(
        metric,
        function,
        centres,
        DoubleStream.generate(() -> support).limit(centres.length).toArray());
  }

  /** Functions with a support radius for each centre. */
  public CentredBasis(
      Metric metric, BasisFunction function, double[][] centres, double[] supports) {
    if (centres.length == 0
        || supports.length != centres.length
        || !Arrays.stream(supports).allMatch(support -> support > 0)) {
      throw new IllegalArgumentException(
          "each of one or more centres needs a positive support radius");
    }
    this.metric = metric;
    this.function = function;
    this.supports = supports.clone();
    separationLimit = metric.separationWithin(Arrays.stream(supports).max().orElseThrow());
    index =
        new PointIndex(
            metric,
            Arrays.stream(centres).map(metric::point).toArray(double[][]::new),
            Math.sqrt(separationLimit));
  }

  /** A row for each position and a column for each centre. */
  public DMatrixSparseCSC matrix(double[][] positions) {
    SparseRows rows = new SparseRows(supports.length);
    BasisRow row = new BasisRow(new int[] {0, supports.length});
    for (double[] position : positions) {
      row.size = 0;
      append(position, row);
      row.appendTo(rows);
    }
    return rows.toMatrix();
  }

  void append(double[] position, BasisRow row) {
    index.near(
        metric.point(position),
        separationLimit,
        (centre, separation) -> {
          double d = metric.distance(separation) / supports[centre];
          if (d < 1) {
            row.add(centre, function.at(d));
          }
        });
  }
}
