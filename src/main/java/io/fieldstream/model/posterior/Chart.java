package io.fieldstream.model.posterior;

import io.fieldstream.kriging.Transform;
import io.fieldstream.model.Bytes;
import io.fieldstream.model.Columns;
import io.fieldstream.model.Site;
import io.fieldstream.model.patch.Cell;
import io.fieldstream.model.spatial.Arrangement;
import io.fieldstream.model.spatial.Problem;
import io.fieldstream.model.spatial.Regression;
import io.fieldstream.model.spatial.Weights;
import io.fieldstream.space.Space;
import java.lang.ref.SoftReference;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.WeakHashMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * All that a place's weights depend on: the rows, and the covariance of their departures. The rows
 * are the ground's sites, and then any <i>visitors</i>: sites that have no level of their own yet,
 * and take the map's. Safe for several threads.
 */
public final class Chart {
  private final Ground ground;
  private final List<Site> visitors;
  private final Weights weights;
  private final double[] noise;
  private final BitSet leftOut;
  private final Arrangement arrangement;

  /** Each row's level, and the same without what stands out. */
  private final double[] levels;

  private final double[] mapped;
  private @Nullable Regression fit;
  private byte @Nullable [] bytes;
  private @Nullable Shape shape;

  /** The weights at some targets, which are kept once they have been asked for twice. */
  private final Map<Targets, SoftReference<Stencil>> stencils = new WeakHashMap<>();

  /**
   * A chart.
   *
   * @param noise each row's noise variance, as a multiple of the common one
   */
  public Chart(
      Ground ground, List<Site> visitors, Weights weights, double[] noise, BitSet leftOut) {
    this.ground = ground;
    this.visitors = visitors;
    this.weights = weights;
    this.noise = noise;
    this.leftOut = leftOut;
    int seats = ground.sites().size();
    arrangement =
        visitors.isEmpty()
            ? ground.arrangement()
            : Arrangement.of(ground.arrangement().frame(), Site.places(sites()));
    double[] given =
        visitors.isEmpty() ? new double[0] : ground.levelsAt(Site.places(visitors)).means();
    levels = Columns.of(noise.length, i -> i < seats ? ground.level(i) : given[i - seats]);
    mapped = Columns.of(noise.length, i -> levels[i] - (i < seats ? ground.excess(i) : 0));
  }

  private Chart(Chart other, Regression fit) {
    ground = other.ground;
    visitors = other.visitors;
    noise = other.noise;
    arrangement = other.arrangement;
    levels = other.levels;
    mapped = other.mapped;
    weights = fit.covariance.weights;
    leftOut = fit.leftOut();
    this.fit = fit;
  }

  /** The chart of a fit of this one's {@link #problem}, which spares inverting it again. */
  public Chart solvedBy(Regression other) {
    return new Chart(this, other);
  }

  public Ground ground() {
    return ground;
  }

  public Weights weights() {
    return weights;
  }

  public Arrangement arrangement() {
    return arrangement;
  }

  public int count() {
    return noise.length;
  }

  public Site site(int row) {
    int seats = ground.sites().size();
    return row < seats ? ground.sites().get(row) : visitors.get(row - seats);
  }

  /** The site of each row. */
  public List<Site> sites() {
    return IntStream.range(0, count()).mapToObj(this::site).toList();
  }

  public double level(int row) {
    return levels[row];
  }

  public double noise(int row) {
    return noise[row];
  }

  /**
   * The problem of mapping some departures. The level is a term of their trend, since in a wet
   * month the wet places are wetter still.
   */
  public Problem problem(double[]... departures) {
    double[][] terms = ground.terms().columns(Site.places(sites()));
    return new Problem(arrangement, departures, withLevel(terms, mapped), terms.length, noise);
  }

  double[][] withLevel(double[][] terms, double[] level) {
    if (ground.map().isNone()) {
      return terms;
    }
    double[][] all = Arrays.copyOf(terms, terms.length + 1);
    all[terms.length] = Columns.of(level.length, i -> level[i] - ground.centre());
    return all;
  }

  /** The solved covariance and trend. Its responses are not to be used. */
  public synchronized Regression fit() {
    if (fit == null) {
      fit = problem().solve(weights, leftOut);
    }
    // Solves for the coefficients now, so that later calls only read.
    fit.coefficientsOf(levels);
    return fit;
  }

  synchronized Shape shape(Transform transform) {
    if (shape == null) {
      shape = Shape.of(fit().covariance, transform);
    }
    return shape;
  }

  /**
   * The weights at those of some targets that a cell has a say in; absent the first time, when they
   * are not worth their room.
   */
  synchronized Optional<Stencil> stencil(Targets targets, Cell cell) {
    SoftReference<Stencil> known = stencils.putIfAbsent(targets, new SoftReference<>(null));
    if (known == null) {
      return Optional.empty();
    }
    Stencil stencil = known.get();
    int[] near = stencil != null && stencil.isFor(cell) ? stencil.near() : targets.near(cell);
    if (stencil == null || !stencil.isFor(cell)) {
      stencil = Stencil.of(this, cell, targets.places(), near);
      stencils.put(targets, new SoftReference<>(stencil));
    }
    return Optional.of(stencil);
  }

  /** The same array at every call. */
  public synchronized byte[] toBytes() {
    if (bytes == null) {
      Bytes.Writer out = new Bytes.Writer();
      ground.write(out);
      out.putList(visitors, site -> site.write(out));
      weights.write(out);
      bytes = out.putDoubles(noise).putBits(leftOut).toBytes();
    }
    return bytes;
  }

  public static Chart of(byte[] bytes, Space space) {
    Bytes.Reader in = new Bytes.Reader(bytes);
    return new Chart(
        Ground.read(in, space),
        in.getList(() -> Site.read(in)),
        Weights.read(in),
        in.getDoubles(),
        in.getBits());
  }
}
