package io.fieldstream.basis;

import io.fieldstream.linalg.SparseRows;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixSparseCSC;
import org.ejml.sparse.csc.CommonOps_DSCC;
import org.jspecify.annotations.Nullable;

/** One resolution of a basis: its nodes and their Gaussian Markov random field. Immutable. */
public final class Level {
  final Lattice lattice;
  final Autoregression rule;

  private final double support;
  private final double alpha;
  private volatile @Nullable DMatrixSparseCSC precision;

  Level(Lattice lattice, Autoregression rule, double overlap, double alpha) {
    this.lattice = lattice;
    this.rule = rule;
    this.support = overlap * lattice.spacing();
    this.alpha = alpha;
  }

  /** Each level's first column when they stand side by side, and then the total. */
  static int[] firstColumns(List<Level> levels) {
    int[] first = new int[levels.size() + 1];
    for (int l = 0; l < levels.size(); l++) {
      first[l + 1] = first[l] + levels.get(l).size();
    }
    return first;
  }

  /** The number of nodes. */
  public int size() {
    return lattice.count();
  }

  /**
   * The radius of a basis function: in coordinate units, degrees of arc on a curved rectangle, or
   * radians on the sphere.
   */
  public double support() {
    return support;
  }

  /** This level's share of the field's variance. */
  public double alpha() {
    return alpha;
  }

  /** The nodes' positions, after any scale matrix. */
  public double[][] nodes() {
    return IntStream.range(0, size()).mapToObj(lattice::position).toArray(double[][]::new);
  }

  /** The matrix B. */
  public DMatrixSparseCSC autoregression() {
    int size = size();
    SparseRows rows = new SparseRows(size);
    BasisRow row = new BasisRow(new int[] {0, size});
    for (int node = 0; node < size; node++) {
      row.size = 0;
      rule.row(lattice, node, row::add);
      row.appendTo(rows);
    }
    return rows.toMatrix();
  }

  /** The matrix Q = B'B. */
  public DMatrixSparseCSC precision() {
    return sharedPrecision().copy();
  }

  /** Not to be changed. Two threads may both compute it, to the same result. */
  DMatrixSparseCSC sharedPrecision() {
    DMatrixSparseCSC known = precision;
    if (known == null) {
      DMatrixSparseCSC b = autoregression();
      known = CommonOps_DSCC.mult(CommonOps_DSCC.transpose(b, null, null), b, null);
      precision = known;
    }
    return known;
  }
}
