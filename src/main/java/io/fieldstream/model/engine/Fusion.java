package io.fieldstream.model.engine;

import io.fieldstream.linalg.Ranks;
import io.fieldstream.model.Bytes;
import io.fieldstream.model.Columns;
import io.fieldstream.model.Scale;
import io.fieldstream.model.Site;
import io.fieldstream.model.Slice;
import io.fieldstream.model.epoch.Backing;
import io.fieldstream.model.epoch.Seating;
import io.fieldstream.model.posterior.Backdrop;
import io.fieldstream.model.posterior.Chart;
import io.fieldstream.model.posterior.Field;
import io.fieldstream.model.posterior.Posterior;
import io.fieldstream.model.spatial.Problem;
import io.fieldstream.model.spatial.Regression;
import io.fieldstream.model.spatial.WeightSearch;
import io.fieldstream.model.spatial.Weights;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Brings a background into one variable's maps, as a trend that changes with time.
 *
 * <p>The epoch gives its coefficient and the covariance of what remains. A window moves that
 * coefficient only as far as its own values plainly ask, so a useless background changes nothing.
 */
final class Fusion {
  private static final int FEWEST_ROWS = 5;

  /** A window moves the coefficient once its squared score is above this. */
  private static final double CONVINCING = 3;

  /** The share of their evidence that windows fitted by themselves pass on. */
  private static final double LONE_MEMORY = 0.9;

  private static final double SCALE_RATE = 0.2;

  /** A background vouches for a value if it shows this share of what sets that value apart. */
  private static final double VOUCHING = 0.4;

  private static final int NEIGHBOURS = 3;

  /** The coefficient of the last window that had one. */
  private double coefficient;

  /** A running mean of the remainder's scale; zero if it is not known. */
  private double scale;

  /**
   * For windows that are fitted by themselves: the remainder's weights, and the evidence so far.
   */
  private Weights weights = Weights.NONE;

  private double evidence;
  private double information;

  /**
   * A background at some sites, or nothing if it has too few of them. A site that it lacks takes
   * the value of the nearest that it has.
   */
  static double[] atSites(Slice slice, List<Site> sites) {
    if (slice.isNone()) {
      return new double[0];
    }
    double[] values = Columns.of(sites.size(), i -> slice.at(sites.get(i).position()));
    int[] known = Columns.where(values.length, i -> !Double.isNaN(values[i]));
    if (known.length < FEWEST_ROWS) {
      return new double[0];
    }
    return Columns.of(
        values.length,
        i -> values[Double.isNaN(values[i]) ? nearest(sites.get(i), sites, known) : i]);
  }

  private static int nearest(Site site, List<Site> sites, int[] among) {
    int best = among[0];
    double least = Double.POSITIVE_INFINITY;
    for (int j : among) {
      double separation = 0;
      for (int axis = 0; axis < site.position().length; axis++) {
        separation += Columns.square(site.position()[axis] - sites.get(j).position()[axis]);
      }
      best = separation < least ? j : best;
      least = Math.min(least, separation);
    }
    return best;
  }

  /** The same on a working scale. */
  static double[] atSites(Slice slice, List<Site> sites, Scale scale) {
    double[] values = atSites(slice, sites);
    return Columns.of(values.length, i -> scale.apply(values[i], 0));
  }

  void startEpoch(Seating seating) {
    scale = seating.backing().map(Backing::usualScale).orElse(0.0);
    coefficient = seating.backing().map(Backing::coefficient).orElse(0.0);
  }

  /**
   * The rows that differ from their neighbours much as the background does there, as when a radar
   * has seen the shower at one gauge.
   *
   * @param values NaN for a row without one
   */
  BitSet vouched(double[] values, double[] background, int[][] neighbours) {
    BitSet vouched = new BitSet();
    for (int i = 0; i < background.length && coefficient != 0; i++) {
      double apart = 0;
      double shown = 0;
      int count = 0;
      for (int j : neighbours[i]) {
        if (count < NEIGHBOURS && !Double.isNaN(values[j])) {
          apart += values[i] - values[j];
          shown += coefficient * (background[i] - background[j]);
          count++;
        }
      }
      vouched.set(i, shown / apart > VOUCHING && shown / apart < 1 / VOUCHING);
    }
    return vouched;
  }

  /** A window's map with its background; absent if that has too little to say of the map's rows. */
  Optional<Field> map(Posterior plain, @Nullable Seating seating, Slice slice) {
    double[] rows = atSites(slice, plain.chart().sites(), plain.scale());
    if (rows.length == 0) {
      return Optional.empty();
    }
    if (seating == null || !seating.maps()) {
      return Optional.of(alone(plain, slice, rows).field());
    }
    Backing backing = seating.backing().orElse(null);
    Chart chart = backing == null ? plain.chart() : chart(plain.chart(), seating, backing);
    double prior = backing == null ? 0 : backing.coefficient();
    Backdrop moved = moved(new Backdrop(slice, prior, 0, rows, plain), chart);
    Field field = remainder(moved, chart, backing == null ? plain.usualScale() : scale).field();
    coefficient = moved.coefficient();
    scale += SCALE_RATE * (field.scale() - scale);
    return Optional.of(field);
  }

  /** A forecast's map with the background of its window, if the epoch has learned to use one. */
  static Posterior ahead(Posterior plain, Seating seating, Slice slice) {
    Backing backing = seating.backing().orElse(null);
    double[] rows =
        backing == null ? new double[0] : atSites(slice, plain.chart().sites(), plain.scale());
    return backing == null || rows.length == 0
        ? plain
        : remainder(
            new Backdrop(slice, backing.coefficient(), 0, rows, plain),
            backing.chart(),
            backing.usualScale());
  }

  /** The remainder's chart for the rows of a window's own, which may have visitors. */
  @SuppressWarnings("ReferenceEquality") // Most windows have the epoch's very chart.
  private static Chart chart(Chart own, Seating seating, Backing backing) {
    Chart epochs = seating.chart();
    Chart rest = backing.chart();
    if (own == epochs) {
      return rest;
    }
    int n = seating.count();
    double ratio =
        seating.usualScale()
            * epochs.fit().covariance.noiseVariance
            / Math.max(1e-300, backing.usualScale() * rest.fit().covariance.noiseVariance);
    double[] noise =
        Columns.of(
            own.count(),
            i ->
                own.noise(i)
                    * (i < n
                        ? rest.noise(i) / epochs.noise(i)
                        : Math.min(1e9, Math.max(1, ratio))));
    return new Chart(
        rest.ground(),
        own.sites().subList(n, own.count()),
        rest.weights(),
        noise,
        own.fit().leftOut());
  }

  private static double[] departures(Backdrop backdrop, Chart chart) {
    return Columns.of(
        chart.count(),
        i ->
            backdrop.plain().value(i)
                - backdrop.coefficient() * backdrop.rows()[i]
                - chart.level(i));
  }

  private static double[] centred(double[] values) {
    double centre = Ranks.median(values);
    return Columns.of(values.length, i -> values[i] - centre);
  }

  private static Posterior remainder(Backdrop backdrop, Chart chart, double usualScale) {
    Posterior plain = backdrop.plain();
    double[] departures = departures(backdrop, chart);
    return new Posterior(
        chart,
        plain.scale(),
        Ranks.median(departures),
        new double[][] {centred(departures)},
        plain.gaps(),
        usualScale,
        backdrop,
        plain.doubt());
  }

  /** A least-squares step of the coefficient, and its precision; zero if the rows say nothing. */
  private record Pull(double step, double precision) {
    static Pull of(Backdrop backdrop, Chart chart) {
      Regression fit = chart.fit();
      double[] rest = centred(departures(backdrop, chart));
      double[] background = centred(backdrop.rows());
      double[] ofRest = fit.project(rest);
      double[] ofBackground = fit.project(background);
      double[] sums = new double[3];
      for (int i = 0; i < rest.length; i++) {
        if (!fit.leftOut().get(i)) {
          sums[0] += ofRest[i] * rest[i];
          sums[1] += ofRest[i] * background[i];
          sums[2] += ofBackground[i] * background[i];
        }
      }
      int freedom = fit.free() - backdrop.plain().gaps().rows().length - 3;
      if (freedom < 1 || !(sums[0] > 0 && sums[2] > 1e-12 * sums[0])) {
        return new Pull(0, 0);
      }
      double left = Math.max(1e-9 * sums[0], sums[0] - sums[1] * sums[1] / sums[2]);
      return new Pull(sums[1] / sums[2], sums[2] * freedom / left);
    }

    /** The share of the step that is more than chance. */
    double kept() {
      return step == 0 ? 0 : Math.max(0, 1 - CONVINCING / (step * step * precision));
    }
  }

  private static Backdrop moved(Backdrop backdrop, Chart chart) {
    Pull pull = Pull.of(backdrop, chart);
    return new Backdrop(
        backdrop.slice(),
        backdrop.coefficient() + pull.kept() * pull.step,
        pull.kept() == 0 ? backdrop.variance() : pull.kept() / pull.precision,
        backdrop.rows(),
        backdrop.plain());
  }

  /** Fits the coefficient and the remainder's covariance by turns, from this window's values. */
  private Posterior alone(Posterior plain, Slice slice, double[] rows) {
    Pull earlier = new Pull(information > 0 ? evidence / information : 0, information);
    Backdrop prior = new Backdrop(slice, earlier.kept() * earlier.step, 0, rows, plain);
    Chart chart = plain.chart();
    Backdrop backdrop = moved(prior, chart);
    if (backdrop.coefficient() != 0) {
      boolean cold = weights.isNone();
      Weights start = cold ? chart.weights().loosened() : weights.spanning(chart.arrangement());
      WeightSearch search = new WeightSearch(start, chart.arrangement().frame());
      Problem problem = chart.problem(Problem.tamed(centred(departures(backdrop, chart))));
      chart =
          chart.solvedBy(
              search.climb(problem.solve(start, chart.fit().leftOut()), cold ? 8 : 3, 1));
      weights = search.learned();
      backdrop = moved(prior, chart);
    }
    Pull own = Pull.of(prior, chart);
    evidence = LONE_MEMORY * evidence + own.precision * (prior.coefficient() + own.step);
    information = LONE_MEMORY * information + own.precision;
    coefficient = backdrop.coefficient();
    return remainder(backdrop, chart, coefficient == 0 ? plain.usualScale() : 0);
  }

  void write(Bytes.Writer out) {
    weights.write(out.putDouble(coefficient).putDouble(scale));
    out.putDouble(evidence).putDouble(information);
  }

  void read(Bytes.Reader in) {
    coefficient = in.getDouble();
    scale = in.getDouble();
    weights = Weights.read(in);
    evidence = in.getDouble();
    information = in.getDouble();
  }
}
