package io.fieldstream.basis;

import io.fieldstream.space.Distance;
import io.fieldstream.space.Geometry;
import io.fieldstream.space.Space;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.NormOps_DDRM;
import org.jspecify.annotations.Nullable;

/** The settings of a {@link Basis}. They are checked together by {@link #build}. */
public final class BasisBuilder {
  private static final int MAX_LEVELS = 12;

  final Space space;
  Shape shape = Shape.RADIAL;
  BasisFunction function = BasisFunction.WENDLAND;
  double overlap = 2.5;
  boolean normalize = true;

  private final boolean sphere;
  private int levels;
  private int nodes;
  private int startLevel;
  private int buffer;
  private double nu = 0.5;
  private double[] alpha = {};
  private double[] aWeights;
  private double[][] aWeightsByNode = {};
  private double[][] stencil = {};
  private double[][] scale = {};

  BasisBuilder(Space space) {
    this.space = space;
    sphere = space.geometry() == Geometry.SPHERE;
    int dimensions = space.dimensions();
    levels = dimensions == 3 ? 2 : dimensions == 2 ? 3 : 5;
    nodes = dimensions == 3 ? 6 : space.geometry().periodic() ? 20 : 12;
    buffer = dimensions == 3 ? 2 : 5;
    aWeights = new double[] {sphere ? 1.05 : 2 * dimensions + 0.2};
    // The coarsest grid with some seven nodes across the bounds.
    double across = Math.toRadians(Math.min(space.extent(0), space.extent(dimensions - 1)));
    startLevel =
        (int)
            Math.max(
                1,
                Math.min(
                    SphereLattice.MAX_GRID_LEVEL - 2,
                    Math.ceil(Math.log(7 * 1.1 / across) / Math.log(2)) + 1));
  }

  /** The number of resolutions, each twice as fine as the last. */
  public BasisBuilder levels(int count) {
    levels = count;
    return this;
  }

  /** The coarsest level's nodes along the longest side, or round a ring. */
  public BasisBuilder nodes(int count) {
    require(!sphere, "nodes has no meaning on the sphere; use start-level");
    nodes = count;
    return this;
  }

  /** The sphere's coarsest grid level: 1 is the icosahedron. */
  public BasisBuilder startLevel(int gridLevel) {
    require(sphere, "start-level is for the sphere; use nodes");
    startLevel = gridLevel;
    return this;
  }

  /** The nodes added beyond each flat edge. */
  public BasisBuilder buffer(int count) {
    require(!sphere, "buffer has no meaning on the sphere; widen the bounds instead");
    buffer = count;
    return this;
  }

  /**
   * The autoregression's diagonal: one number, or one for each level. Nearer its floor means a
   * longer range.
   */
  public BasisBuilder aWeight(double... byLevel) {
    aWeights = byLevel.clone();
    return this;
  }

  /** The autoregression's diagonal, for each level and node. */
  public BasisBuilder aWeightByNode(double[][] byLevelAndNode) {
    aWeightsByNode = copy(byLevelAndNode);
    return this;
  }

  /**
   * A rectangle's whole row of the autoregression: entry [dy + 1][dx + 1] multiplies the node at
   * (dx, dy).
   */
  public BasisBuilder stencil(double[][] entries) {
    stencil = copy(entries);
    return this;
  }

  /** Smoothness: level l gets a share of the variance proportional to 4^(-nu l). */
  public BasisBuilder nu(double smoothness) {
    nu = smoothness;
    return this;
  }

  /** Each level's share of the variance, used as given. */
  public BasisBuilder alpha(double... shares) {
    alpha = shares.clone();
    return this;
  }

  public BasisBuilder shape(Shape newShape) {
    shape = newShape;
    return this;
  }

  public BasisBuilder function(BasisFunction profile) {
    function = profile;
    return this;
  }

  /** A function's support, in node spacings. */
  public BasisBuilder overlap(double spacings) {
    overlap = spacings;
    return this;
  }

  /** A matrix V: positions become V⁻¹x before the basis sees them. */
  public BasisBuilder scale(double[][] matrix) {
    scale = copy(matrix);
    return this;
  }

  /** Whether each level is scaled to the same variance everywhere. */
  public BasisBuilder normalize(boolean on) {
    normalize = on;
    return this;
  }

  /**
   * Checks the settings and does all the set-up.
   *
   * @throws IllegalArgumentException saying what to change, if they are invalid or too large for
   *     the heap
   */
  public Basis build() {
    return build(false);
  }

  /**
   * As {@link #build}, but refuses a basis that is too large to krige with before spending time on
   * its set-up.
   */
  public Basis buildToFit() {
    return build(true);
  }

  private Basis build(boolean toFit) {
    check();
    DMatrixRMaj inverseScale = scale.length == 0 ? null : inverseScale();
    double[] shares = alpha.length > 0 ? alpha : sharesFromNu();
    List<Level> built = new ArrayList<>();
    for (int l = 0; l < levels; l++) {
      Lattice lattice = sphere ? sphereLattice(l) : regularLattice(l, inverseScale);
      Autoregression rule = rule(l, lattice);
      if (sphere || !(rule instanceof Autoregression.Constant)) {
        Heap.requireFactor(
            lattice.count(),
            space.dimensions(),
            Math.max(2, 2 * overlap - (sphere ? 0 : 1)),
            "normalizing level " + l);
      }
      built.add(new Level(lattice, rule, overlap, shares[l]));
    }
    if (toFit) {
      Heap.requireFit(built, space.dimensions());
    }
    return new Basis(this, built, inverseScale);
  }

  String describe() {
    return "levels "
        + levels
        + (sphere ? ", start-level " + startLevel : ", nodes " + nodes + ", buffer " + buffer)
        + (stencil.length > 0
            ? ", stencil"
            : aWeightsByNode.length > 0
                ? ", a-weight by node"
                : ", a-weight "
                    + (aWeights.length == 1
                        ? Double.toString(aWeights[0])
                        : Arrays.toString(aWeights)))
        + (alpha.length > 0 ? ", alpha " + Arrays.toString(alpha) : ", nu " + nu)
        + ", overlap "
        + overlap;
  }

  private void check() {
    require(levels >= 1 && levels <= MAX_LEVELS, "levels must be from 1 to " + MAX_LEVELS);
    int fewest = space.geometry().periodic() ? 3 : 2;
    require(nodes >= fewest, "nodes must be at least " + fewest);
    require(buffer >= 0, "buffer cannot be negative");
    require(overlap > 0 && overlap <= 16, "overlap must be above 0 and at most 16");
    require(Math.abs(nu) <= 20, "nu must be from -20 to 20");
    require(
        alpha.length == 0
            || (alpha.length == levels
                && Arrays.stream(alpha).allMatch(share -> share > 0 && share < 1e100)),
        "alpha needs a positive number for each of the " + levels + " levels");
    require(
        aWeights.length == 1 || aWeights.length == levels,
        "a-weight needs one number, or one for each of the " + levels + " levels");
    require(
        aWeightsByNode.length == 0 || aWeightsByNode.length == levels,
        "a-weights by node are needed for each of the " + levels + " levels");
    require(
        shape == Shape.RADIAL || space.distance() == Distance.EUCLIDEAN,
        "shape tensor needs euclidean distance; use shape radial");
    require(
        stencil.length == 0 || (space.geometry() == Geometry.RECTANGLE && isSquare(stencil, 3)),
        "a stencil is 3 by 3 numbers, and only for the rectangle");
    require(
        !sphere || (startLevel >= 1 && startLevel + levels - 1 <= SphereLattice.MAX_GRID_LEVEL),
        "the sphere has grid levels 1 to "
            + SphereLattice.MAX_GRID_LEVEL
            + "; change start-level or levels");
  }

  private double[] sharesFromNu() {
    double[] shares = IntStream.range(0, levels).mapToDouble(l -> Math.pow(4, -nu * l)).toArray();
    double total = Arrays.stream(shares).sum();
    return Arrays.stream(shares).map(share -> share / total).toArray();
  }

  private DMatrixRMaj inverseScale() {
    int size = space.dimensions();
    require(
        !space.onGlobe(),
        "scale has no meaning with distances on the globe; remove it, or use euclidean distance");
    require(isSquare(scale, size), "scale must be " + size + " by " + size + " numbers");
    DMatrixRMaj matrix = new DMatrixRMaj(scale);
    require(
        !space.geometry().periodic()
            || (scale[0][0] == 1
                && IntStream.range(0, size * size)
                    .allMatch(e -> e / size == e % size || matrix.data[e] == 0)),
        "on the " + space.geometry() + ", scale must be diagonal and start with 1");
    require(
        NormOps_DDRM.conditionP2(matrix) < 1e12 && CommonOps_DDRM.invert(matrix),
        "scale is singular; its rows must be independent");
    return matrix;
  }

  private Lattice sphereLattice(int level) {
    SphereLattice lattice = new SphereLattice(space, startLevel + level);
    require(
        lattice.count() >= 4,
        "the bounds hold only "
            + lattice.count()
            + " nodes of grid level "
            + (startLevel + level)
            + "; raise start-level, or use a rectangle with great-circle distance");
    return lattice;
  }

  private Lattice regularLattice(int level, @Nullable DMatrixRMaj inverseScale) {
    int size = space.dimensions();
    double[][] bounds = new double[size][2];
    for (int axis = 0; axis < size; axis++) {
      for (int from = 0; from < size; from++) {
        double factor = inverseScale != null ? inverseScale.get(axis, from) : axis == from ? 1 : 0;
        bounds[axis][0] += Math.min(factor * space.lower(from), factor * space.upper(from));
        bounds[axis][1] += Math.max(factor * space.lower(from), factor * space.upper(from));
      }
    }
    boolean wrapped = space.geometry().periodic();
    double coarsest =
        wrapped
            ? 360.0 / nodes
            : Arrays.stream(bounds).mapToDouble(pair -> pair[1] - pair[0]).max().orElseThrow()
                / (nodes - 1);
    RegularLattice lattice =
        RegularLattice.covering(bounds, Math.scalb(coarsest, -level), buffer, wrapped);
    Heap.require(
        lattice.size() * (space.distance() == Distance.EUCLIDEAN && size > 1 ? 40 : 300),
        "level " + level + ", with " + (long) lattice.size() + " nodes,");
    require(
        lattice.size() < 2e8,
        "level " + level + " has over 200 million nodes; use fewer levels or nodes");
    return lattice;
  }

  private Autoregression rule(int level, Lattice lattice) {
    if (stencil.length > 0) {
      return new Autoregression.Stencil(stencil);
    }
    boolean byNode = aWeightsByNode.length > 0;
    double[] values =
        byNode
            ? aWeightsByNode[level]
            : new double[] {aWeights[Math.min(level, aWeights.length - 1)]};
    require(
        !byNode || values.length == lattice.count(),
        "level "
            + level
            + " has "
            + lattice.count()
            + " nodes, but "
            + values.length
            + " a-weights");
    for (double a : values) {
      if (!(a > lattice.floor() && a < 1e50)) {
        throw new IllegalArgumentException(
            "a-weight must be above "
                + lattice.floor()
                + " on the "
                + space.geometry()
                + ", but level "
                + level
                + " has "
                + a);
      }
    }
    return byNode ? new Autoregression.ByNode(values) : new Autoregression.Constant(values[0]);
  }

  private static boolean isSquare(double[][] matrix, int size) {
    return matrix.length == size
        && Arrays.stream(matrix)
            .allMatch(row -> row.length == size && Arrays.stream(row).allMatch(Double::isFinite));
  }

  private static double[][] copy(double[][] matrix) {
    return Arrays.stream(matrix).map(double[]::clone).toArray(double[][]::new);
  }

  private static void require(boolean condition, String problem) {
    if (!condition) {
      throw new IllegalArgumentException(problem);
    }
  }
}
