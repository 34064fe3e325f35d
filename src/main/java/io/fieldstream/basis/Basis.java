package io.fieldstream.basis;

import io.fieldstream.linalg.CholeskyPlan;
import io.fieldstream.linalg.SparseRows;
import io.fieldstream.linalg.SymmetricPattern;
import io.fieldstream.space.Geometry;
import io.fieldstream.space.Metric;
import io.fieldstream.space.Space;
import java.util.Arrays;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.ejml.data.DMatrixSparseCSC;
import org.ejml.dense.row.CommonOps_DDRM;
import org.jspecify.annotations.Nullable;

/** A multiresolution basis, ready to evaluate. Immutable, and safe to share among threads. */
public final class Basis {
  private final Space space;
  private final List<Level> levels;
  private final Shape shape;
  private final Metric metric;
  private final @Nullable DMatrixRMaj inverseScale;
  private final boolean normalize;
  private final int[] firstColumns;
  private final RowSource[] sources;
  private final RowVariance[] variances;
  private final String description;

  Basis(BasisBuilder spec, List<Level> levels, @Nullable DMatrixRMaj inverseScale) {
    this.space = spec.space;
    this.levels = List.copyOf(levels);
    this.shape = spec.shape;
    this.inverseScale = inverseScale;
    this.normalize = spec.normalize;
    metric = space.metric(space.geometry() == Geometry.SPHERE ? 1 : 180 / Math.PI);
    firstColumns = Level.firstColumns(levels);
    sources = new RowSource[levels.size()];
    variances = new RowVariance[levels.size()];
    description = spec.describe();
    for (int l = 0; l < levels.size(); l++) {
      prepare(l, spec);
    }
  }

  /** Starts to describe a basis. Whatever is not set has a default that follows from the space. */
  public static BasisBuilder on(Space space) {
    return new BasisBuilder(space);
  }

  /** Chooses how a level finds its nodes in reach, and how it normalizes. */
  private void prepare(int l, BasisBuilder spec) {
    Level level = levels.get(l);
    LatticeCovariance covariance = null;
    double excess = 0;
    if (level.lattice instanceof RegularLattice lattice
        && level.rule instanceof Autoregression.Constant constant) {
      covariance = new LatticeCovariance(lattice, constant.a());
      excess = constant.a() - lattice.floor();
    }
    variances[l] =
        covariance == null ? new SelectedVariance(level, l, metric, shape) : covariance::variance;
    if (level.lattice instanceof RegularLattice lattice && metric instanceof Metric.Flat) {
      RegularRows rows = new RegularRows(lattice, spec.function, shape, spec.overlap, excess);
      sources[l] = rows;
      if (covariance != null) {
        variances[l] = rows.variance(covariance);
      }
    } else {
      sources[l] = new CentredBasis(metric, spec.function, level.nodes(), level.support())::append;
    }
  }

  public Space space() {
    return space;
  }

  /** The levels, coarsest first. */
  public List<Level> levels() {
    return levels;
  }

  /** The basis functions of all levels. */
  public int size() {
    return firstColumns[levels.size()];
  }

  /** A buffer for {@link #evaluate}. */
  public BasisRow newRow() {
    return new BasisRow(firstColumns);
  }

  /**
   * Fills a row with the basis at a position. A position out of every node's reach gives an empty
   * row.
   */
  public void evaluate(double[] position, BasisRow row) {
    double[] mapped = map(position);
    row.size = 0;
    row.fieldVariance = 0;
    for (int l = 0; l < sources.length; l++) {
      int from = row.size;
      sources[l].append(mapped, row);
      double variance = Math.max(0, variances[l].of(row, from));
      double share =
          !normalize
              ? levels.get(l).alpha()
              : variance > 1e-300 ? levels.get(l).alpha() / variance : 0;
      double factor = Math.sqrt(share);
      for (int i = from; i < row.size; i++) {
        row.values[i] *= factor;
        row.columns[i] += firstColumns[l];
      }
      row.sortFrom(from);
      row.variances[l] = variance;
      row.fieldVariance += share * variance;
      row.levelStart[l + 1] = row.size;
    }
  }

  /** A row for each position, with the levels side by side. */
  public DMatrixSparseCSC matrix(double[][] positions) {
    SparseRows rows = new SparseRows(size());
    BasisRow row = newRow();
    for (double[] position : positions) {
      evaluate(position, row);
      row.appendTo(rows);
    }
    return rows.toMatrix();
  }

  /**
   * Orders and analyses the pattern of the precision of all levels, for kriging.
   *
   * @param withRows whether the pattern also holds every pair of functions that overlap
   */
  public CholeskyPlan plan(boolean withRows) {
    Overlaps overlaps = new Overlaps(levels, metric, shape);
    CholeskyPlan plan = withRows ? overlaps.planWithRows() : overlaps.planWithoutRows();
    Heap.require(
        8.0 * plan.factorEntries() + 28.0 * plan.pattern().entries(),
        "kriging with " + size() + " basis functions");
    return plan;
  }

  /** Refuses at once a basis that is plainly too large to krige with in this heap. */
  public void requireRoomToFit() {
    Heap.requireFit(levels, space.dimensions());
  }

  /** The block diagonal precision of all levels, as values on a pattern from {@link #plan}. */
  public double[] precisionOn(SymmetricPattern pattern) {
    double[] values = new double[pattern.entries()];
    for (int l = 0; l < levels.size(); l++) {
      pattern.add(1, levels.get(l).sharedPrecision(), firstColumns[l], values);
    }
    return values;
  }

  private double[] map(double[] position) {
    if (position.length != space.dimensions()
        || !Double.isFinite(
            position[0] + position[position.length / 2] + position[position.length - 1])) {
      throw new IllegalArgumentException(
          "a position needs "
              + space.dimensions()
              + " finite coordinates, not "
              + Arrays.toString(position));
    }
    return inverseScale == null
        ? position
        : CommonOps_DDRM.mult(inverseScale, new DMatrixRMaj(position), null).data;
  }

  /** The settings in force, defaults included. */
  @Override
  public String toString() {
    return description;
  }
}
