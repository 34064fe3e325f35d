package io.fieldstream.model.posterior;

import static io.fieldstream.model.Columns.square;

import io.fieldstream.kriging.Places;
import io.fieldstream.kriging.Transform;
import io.fieldstream.linalg.Dense;
import io.fieldstream.model.Columns;
import io.fieldstream.model.Scale;
import io.fieldstream.model.patch.Cell;
import io.fieldstream.model.spatial.Frame;
import io.fieldstream.model.spatial.Regression;
import io.fieldstream.space.Space;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * Answers questions about a {@link Posterior}.
 *
 * <p>With w a place's weights and d the departures, its mean is its level plus w'd. Its variance is
 * the level's, plus the departure's times the window's scale, plus w'Pw for the gaps' covariance P.
 * The first two are checked against how well each row is predicted as if it were such a place, and
 * follow the errors of the rows that have weight there.
 */
public final class Field {
  /** Earlier windows' scale counts for this many degrees of freedom. */
  private static final double EARLIER_FREEDOM = 2;

  /** In a place's variance, the patch's errors count for this sum of weights beside the rows'. */
  private static final double PATCH_WEIGHT = 2;

  /** The patch's errors are drawn towards what the model says, as by this many rows. */
  private static final double MODEL_ROWS = 20;

  private static final double LARGEST_SQUARE = 16;

  /** A point this near a site, as a share of the sites' spacing, has the site's position. */
  private static final double SAME_PLACE = 0.05;

  /** The say of a site's own patch in the prediction for that site. */
  private static final double OWNER = 1e9;

  /**
   * With no covariates or slopes to call for it, a map goes at most this share of the values' range
   * beyond them. An epoch's weights may be far too smooth for one shower between two near gauges.
   */
  private static final double OVERSHOOT = 0.2;

  private static final int BATCH = 1024;

  private final Posterior posterior;
  private final Chart chart;
  private final Regression fit;
  private final int n;

  /** P d, for each response. */
  private final double[][] pulls;

  /** The rows that are measured and kept. */
  private final BitSet measured = new BitSet();

  private final double sumOfSquares;
  private final double scale;
  private final double[] coefficients;

  /** The window's map moves this much with the map of levels. */
  private final double slope;

  /** Each row's error and its variance, were it a place; and the one squared over the other. */
  private final double[] placeErrors;

  private final double[] placeVariances;
  private final double[] squares;
  private final double usualSquare;
  private final double valueVariance;
  private final double noise;

  Field(Posterior posterior) {
    this.posterior = posterior;
    chart = posterior.chart();
    fit = chart.fit();
    n = chart.count();
    double[][] departures = posterior.isFlat() ? new double[1][n] : posterior.departures();
    pulls = new double[departures.length][];
    measured.set(0, n);
    measured.andNot(fit.leftOut());
    int kept = measured.cardinality();
    Arrays.stream(posterior.gaps().rows()).forEach(measured::clear);
    double sum = 0;
    for (int q = 0; q < pulls.length; q++) {
      pulls[q] = fit.project(departures[q]);
      for (int i = 0; i < n; i++) {
        sum += fit.leftOut().get(i) ? 0 : pulls[q][i] * departures[q][i];
      }
    }
    sumOfSquares = Math.max(0, sum);
    scale = scale(Math.max(0, fit.free() - kept + measured.cardinality()), kept);
    coefficients = fit.coefficientsOf(departures[0]);
    Ground ground = chart.ground();
    slope = ground.map().isNone() ? 0 : Math.max(0.2, 1 + coefficients[ground.terms().count()]);
    placeErrors = Columns.filled(n, Double.NaN);
    placeVariances = new double[n];
    squares = new double[n];
    usualSquare = judgeAsPlaces();
    valueVariance = valueVariance(departures);
    noise = scale * fit.covariance.noiseVariance + slope * slope * ground.noise();
  }

  /** The window's own scale, drawn towards the usual one; the more so, the more rows are gaps. */
  private double scale(int freedom, int kept) {
    int df = freedom * pulls.length;
    if (posterior.usualScale() == 0) {
      return sumOfSquares / Math.max(0.25, df - 2);
    }
    double earlier = EARLIER_FREEDOM * kept / Math.max(1.0, measured.cardinality());
    return df == 0
        ? posterior.usualScale()
        : (sumOfSquares + earlier * posterior.usualScale()) / Math.max(df + earlier - 2, earlier);
  }

  private double judgeAsPlaces() {
    Ground ground = chart.ground();
    Regression levels = ground.map().isNone() ? null : ground.fit();
    double ofLevels = levels == null ? 0 : slope * slope * ground.scale();
    double sum = MODEL_ROWS;
    double count = MODEL_ROWS;
    for (int i = 0; i < n && scale > 0; i++) {
      boolean seated = levels != null && i < ground.sites().size();
      if (measured.get(i) && fit.isJudged(i) && !(seated && ground.map().apart().get(i))) {
        // A place's sensor has the common noise, and not this site's.
        double own = fit.errorVariance(i);
        double common = own - fit.covariance.noiseVariance * (seated ? chart.noise(i) - 1 : 0);
        placeErrors[i] = error(i, 0) + (seated && levels != null ? slope * levels.error(i, 0) : 0);
        placeVariances[i] =
            scale * Math.max(1e-3 * own, common)
                + (seated && levels != null ? ofLevels * levels.errorVariance(i) : 0);
        double square =
            pulls.length == 1
                ? square(placeErrors[i])
                : (square(error(i, 0)) + square(error(i, 1))) / 2;
        squares[i] = Math.min(LARGEST_SQUARE, square / placeVariances[i]);
        sum += squares[i];
        count++;
      }
    }
    for (int i = 0; i < n; i++) {
      squares[i] = Double.isNaN(placeErrors[i]) ? sum / count : squares[i];
    }
    return sum / count;
  }

  /** The variance of the rows' values: what would be known of a place with no sensor near. */
  private double valueVariance(double[][] departures) {
    int[] kept = Columns.where(n, i -> !fit.leftOut().get(i));
    double sum = 0;
    for (double[] response : departures) {
      double[] values = Columns.of(kept.length, k -> response[kept[k]] + chart.level(kept[k]));
      double mean = Columns.mean(values);
      sum += Columns.mean(Columns.of(values.length, k -> square(values[k] - mean)));
    }
    return sum / departures.length;
  }

  public Posterior posterior() {
    return posterior;
  }

  /** The factor on the chart's variances in this window. */
  public double scale() {
    return scale;
  }

  /** A kept row's departure, less what the other rows imply. */
  public double error(int row, int response) {
    return fit.isJudged(row) ? pulls[response][row] * fit.errorVariance(row) : 0;
  }

  /** A measured row's {@link #error} in standard deviations; NaN for any other row. */
  public double score(int row) {
    return Double.isNaN(placeErrors[row]) || posterior.isFlat()
        ? Double.NaN
        : error(row, 0) / Math.sqrt(scale * fit.errorVariance(row));
  }

  /** What the other rows would say of a measured one, were its site unknown. */
  public Optional<Answer> asPlace(int row) {
    if (Double.isNaN(placeErrors[row])) {
      return Optional.empty();
    }
    double[] means =
        Columns.of(pulls.length, q -> value(row, q) - (q == 0 ? placeErrors[row] : error(row, q)));
    return Optional.of(new Answer(means, usualSquare * placeVariances[row], 0, true));
  }

  private double value(int row, int response) {
    return remainder(row, response) + posterior.ofBackground(row);
  }

  /** A row's value, less any background's part. */
  private double remainder(int row, int response) {
    return posterior.centre() + chart.level(row) + posterior.departures()[response][row];
  }

  /** The answers at some places where no site is known. */
  public List<Answer> at(Places places) {
    List<Answer> answers = new ArrayList<>(places.count());
    Cell everywhere = Cell.everywhere(Frame.size(chart.ground().space()));
    inBatches(everywhere, places, Columns.where(places.count(), k -> true), answers::add);
    return answers;
  }

  private void inBatches(Cell cell, Places places, int[] near, Consumer<Answer> answers) {
    for (int from = 0; from < near.length; from += BATCH) {
      int[] batch = Arrays.copyOfRange(near, from, Math.min(near.length, from + BATCH));
      answer(Stencil.of(chart, cell, places, batch), places, answers);
    }
  }

  /** The predictions at those of some targets that a patch's cell has a say in. */
  public Predictions.Part at(Targets targets, Cell cell) {
    Optional<Stencil> kept = chart.stencil(targets, cell);
    int[] near = kept.map(Stencil::near).orElseGet(() -> targets.near(cell));
    Predictions predictions = Predictions.blank(targets, near.length);
    visit(targets, cell, kept, near, predictions::set);
    return new Predictions.Part(near, predictions);
  }

  /** Takes the answer at the k-th of some places, with the cell's say there. */
  interface Visitor {
    void visit(int k, double weight, Answer answer, Scale scale);
  }

  /** Answers at the targets that are near a cell, in order. */
  void visit(Targets targets, Cell cell, Optional<Stencil> kept, int[] near, Visitor visitor) {
    Map<String, Integer> seats = new HashMap<>();
    for (int i = 0; i < chart.ground().map().levels().length && !targets.ids().isEmpty(); i++) {
      seats.put(chart.site(i).sensor(), i);
    }
    int[] next = {0};
    Consumer<Answer> setter =
        answer -> {
          int k = next[0]++;
          Integer seat = seats.isEmpty() ? null : seats.get(targets.ids().get(near[k]));
          double weight = targets.weight(cell, near[k]);
          if (seat != null && isSite(seat, targets.places().position(near[k]), cell)) {
            visitor.visit(
                k,
                OWNER * weight,
                atSeat(seat).with(posterior.doubt(), posterior.scale()),
                posterior.scale());
          } else {
            visitor.visit(k, weight, answer, scaleOfAnswers());
          }
        };
    kept.ifPresentOrElse(
        stencil -> answer(stencil, targets.places(), setter),
        () -> inBatches(cell, targets.places(), near, setter));
  }

  /** The scale that this field's answers are on. A flat window's value has not been transformed. */
  public Scale scaleOfAnswers() {
    Scale own = posterior.scale();
    return posterior.isFlat() ? new Scale(own.quantity(), Transform.NONE) : own;
  }

  private boolean isSite(int seat, double[] position, Cell cell) {
    Space space = chart.ground().space();
    double[] site = Frame.embed(space, chart.site(seat).position());
    return !posterior.isFlat()
        && !chart.ground().map().apart().get(seat)
        && cell.contains(site, 0)
        && Math.sqrt(
                chart.arrangement().frame().separation(site, 0, Frame.embed(space, position), 0))
            <= SAME_PLACE * chart.arrangement().spacing();
  }

  /**
   * A known site: its fill, or else its value less the noise that its neighbours show it to have.
   */
  private Answer atSeat(int seat) {
    double own = fit.covariance.noiseVariance * chart.noise(seat);
    int gap = posterior.gaps().indexOf(seat);
    if (gap >= 0) {
      double whole = posterior.gaps().variances()[gap];
      double ofNoise = Math.min(whole / 2, scale * own);
      return new Answer(
          Columns.of(pulls.length, q -> value(seat, q)), whole - ofNoise, ofNoise, true);
    }
    return new Answer(
        Columns.of(pulls.length, q -> value(seat, q) - own * pulls[q][seat]),
        scale * Math.max(0, own - own * own * fit.precision(seat, seat)),
        scale * own,
        true);
  }

  private void answer(Stencil stencil, Places places, Consumer<Answer> answers) {
    Backdrop backdrop = posterior.backdrop();
    Consumer<Answer> doubted =
        answer -> answers.accept(answer.with(posterior.doubt(), scaleOfAnswers()));
    answerRemainder(
        stencil, backdrop == null ? doubted : backdrop.addingTo(stencil, places, doubted));
  }

  private void answerRemainder(Stencil stencil, Consumer<Answer> answers) {
    double[] weights = stencil.weights();
    double[] sizes = new double[n];
    double[] ones = Columns.filled(n, 1);
    boolean bounded =
        !posterior.isFlat()
            && !chart.ground().map().isNone()
            && chart.ground().terms().count() == 1;
    DoubleSummaryStatistics range =
        IntStream.range(0, bounded ? n : 0)
            .filter(i -> !fit.leftOut().get(i))
            .mapToDouble(i -> remainder(i, 0))
            .summaryStatistics();
    double beyond = OVERSHOOT * (range.getMax() - range.getMin());
    double lowest = bounded ? range.getMin() - beyond : Double.NEGATIVE_INFINITY;
    double highest = bounded ? range.getMax() + beyond : Double.POSITIVE_INFINITY;
    Scale flat = scaleOfAnswers();
    // What lasts of an error does not depend on this window's scale or slope.
    double usual = posterior.usualScale() > 0 ? posterior.usualScale() : scale;
    double noiseLasts = share(chart.ground().noise(), usual * fit.covariance.noiseVariance);
    for (int from = 0; from < stencil.near().length; from += BATCH) {
      int count = Math.min(BATCH, stencil.near().length - from);
      double[] ofGaps = posterior.gaps().variancesOf(weights, from, count, n);
      for (int k = from; k < from + count; k++) {
        double[] means = new double[flat.responses()];
        for (int q = 0; q < means.length; q++) {
          means[q] =
              posterior.isFlat()
                  ? flat.apply(posterior.centre(), q)
                  : posterior.centre()
                      + stencil.levels()[k]
                      + Dense.dot(weights, k * n, posterior.departures()[q], 0, n);
        }
        means[0] = Math.max(lowest, Math.min(highest, means[0]));
        System.arraycopy(weights, k * n, sizes, 0, n);
        for (int i = 0; i < n; i++) {
          sizes[i] = Math.abs(sizes[i]);
        }
        double factor =
            posterior.isFlat()
                ? 0
                : (PATCH_WEIGHT * usualSquare + Dense.dot(sizes, 0, squares, 0, n))
                    / (PATCH_WEIGHT + Dense.dot(sizes, 0, ones, 0, n));
        double variance = scale * stencil.passing()[k] + slope * slope * stencil.lasting()[k];
        // A place is supported among the sensors, or not far off if they halve what is unknown of
        // it.
        boolean supported =
            stencil.among().get(k) || (stencil.nearby().get(k) && variance <= valueVariance / 2);
        double lasts = share(stencil.lasting()[k], usual * stencil.passing()[k]);
        answers.accept(
            new Answer(
                means,
                factor * variance + ofGaps[k - from],
                factor * noise,
                supported,
                factor * variance * lasts,
                ofGaps[k - from],
                factor * noise * noiseLasts,
                0,
                false));
      }
    }
  }

  private static double share(double part, double rest) {
    return part > 0 ? part / (part + rest) : 0;
  }

  /** The covariance that the window was mapped with, and its trend. */
  public Shape shape() {
    Ground ground = chart.ground();
    double[] trend = Arrays.copyOf(coefficients, ground.terms().count());
    for (int c = 0; c < trend.length && !ground.map().isNone() && !posterior.isFlat(); c++) {
      trend[c] += (1 + coefficients[trend.length]) * ground.fit().coefficient(c, 0);
    }
    trend[0] +=
        posterior.isFlat()
            ? posterior.scale().apply(posterior.centre(), 0)
            : posterior.centre() + ground.centre();
    return chart
        .shape(posterior.scale().transform())
        .inWindow(
            scale,
            posterior.scale().responses() > 1 ? new double[0] : ground.terms().uncentred(trend));
  }

  /**
   * The mean weight of a row's own value in the map at its place: 1 for none of its neighbours'.
   */
  public double smoothing() {
    double sum = 0;
    for (int i = measured.nextSetBit(0); i >= 0; i = measured.nextSetBit(i + 1)) {
      sum += 1 - fit.covariance.noiseVariance * chart.noise(i) * fit.precision(i, i);
    }
    return sum / Math.max(1, measured.cardinality());
  }

  /** The restricted log-likelihood of the departures. */
  public double logLikelihood() {
    return fit.logLikelihood(sumOfSquares, pulls.length);
  }
}
