package io.fieldstream.model.engine;

import io.fieldstream.faults.Floors;
import io.fieldstream.kriging.Places;
import io.fieldstream.linalg.Dense;
import io.fieldstream.linalg.Ranks;
import io.fieldstream.model.Columns;
import io.fieldstream.model.Scale;
import io.fieldstream.model.Site;
import io.fieldstream.model.epoch.Seating;
import io.fieldstream.model.filter.State;
import io.fieldstream.model.posterior.Answer;
import io.fieldstream.model.posterior.Chart;
import io.fieldstream.model.posterior.Field;
import io.fieldstream.model.posterior.Gaps;
import io.fieldstream.model.posterior.Posterior;
import io.fieldstream.model.quality.Condition;
import io.fieldstream.model.quality.Errors;
import io.fieldstream.model.quality.Screen;
import io.fieldstream.model.quality.Suspects;
import io.fieldstream.model.spatial.Regression;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Maps a window from the completed state. It also compares each seat with its baseline, and brings
 * in the visitors: sites that have a value and no seat.
 */
final class SeatMap {
  /** The weight of the newest window in the running scale. */
  private static final double SCALE_RATE = 0.2;

  /** A seat whose weight is this far from its usual one gets a chart of its own for the window. */
  private static final double OTHER_WEIGHT = Math.log(2);

  private static final int FEWEST_TO_POOL = 3;

  private final VariableWindow window;
  private final Seating seating;
  private final Scale scale;
  private final int n;

  /** The seats' field, from their believed values and their fills. */
  final Field field;

  SeatMap(VariableWindow window, Seating seating, FilterPass.SeatErrors filtered) {
    this.window = window;
    this.seating = seating;
    n = seating.count();
    State state = window.track.state;
    double[][] departures = departures(seating, state.last());
    double highest = window.highest();
    for (int seat = 0; seat < n; seat++) {
      int k = window.ofSeat[seat];
      if (k < 0 || window.out.get(k)) {
        highest =
            window.count() - window.out.cardinality() > n / 2 ? highest : Double.POSITIVE_INFINITY;
      } else if (window.watch(k).condition() instanceof Condition.Biased
          && !window.references.get(k)) {
        // Its offset is the site's own, and says nothing of the places around it.
        setValue(departures, seat, window.values[k] - window.watch(k).offset());
      }
    }
    scale = seating.scale().reaching(highest);
    field =
        new Posterior(
                seating.chart(),
                scale,
                0,
                departures,
                gaps(state, filtered),
                window.memory.mapScale)
            .field();
    if (window.count() > 0) {
      compareWithBaselines();
      double usual = window.memory.mapScale;
      boolean tied = Floors.mostlyTied(window.values);
      window.memory.mapScale = tied ? usual : usual + SCALE_RATE * (field.scale() - usual);
    }
  }

  /** Some entries as departures from their seats' levels, for each response. */
  static double[][] departures(Seating seating, double[] entries) {
    double[][] departures = new double[seating.scale().responses()][];
    Arrays.setAll(
        departures,
        q ->
            Columns.of(
                seating.count(),
                seat ->
                    seating.centre()
                        + seating.unit() * entries[seating.entry(seat, q)]
                        - seating.chart().level(seat)));
    return departures;
  }

  private void setValue(double[][] departures, int seat, double value) {
    for (int q = 0; q < departures.length; q++) {
      departures[q][seat] = seen(value, q) - seating.chart().level(seat);
    }
  }

  private double seen(double value, int response) {
    return seating.centre() + seating.unit() * seating.toEntry(value, response);
  }

  private Gaps gaps(State state, FilterPass.SeatErrors filtered) {
    int[] rows =
        Columns.where(n, seat -> window.ofSeat[seat] < 0 || window.out.get(window.ofSeat[seat]));
    int responses = seating.scale().responses();
    int rank = state.rank();
    double[] factor = new double[rows.length * responses * rank];
    for (int g = 0; g < rows.length; g++) {
      for (int q = 0; q < responses; q++) {
        int from = state.gapOf(seating.entry(rows[g], q)) * rank;
        Dense.addScaled(
            seating.unit() / Math.sqrt(responses),
            state.factor(),
            from,
            factor,
            (g * responses + q) * rank,
            rank);
      }
    }
    return new Gaps(
        rows,
        factor,
        responses * rank,
        Columns.of(rows.length, g -> filtered.answer(rows[g]).variance()));
  }

  /**
   * Judges each value by its site's level and its neighbours' departures, with no help from its own
   * past.
   */
  private void compareWithBaselines() {
    double[][] departures = field.posterior().departures();
    double[] values =
        Columns.of(
            n, seat -> window.ofSeat[seat] < 0 ? Double.NaN : window.values[window.ofSeat[seat]]);
    double[][] seen = new double[departures.length][];
    Arrays.setAll(
        seen, q -> Columns.of(n, seat -> Double.isNaN(values[seat]) ? 0 : seen(values[seat], q)));
    BitSet apart = new BitSet();
    for (int seat = 0; seat < n; seat++) {
      int k = window.ofSeat[seat];
      if (k >= 0
          && (window.out.get(k) || window.watch(k).condition() instanceof Condition.Biased)) {
        apart.set(seat);
      }
    }
    Regression fit = seating.chart().fit();
    Errors errors =
        new Errors() {
          @Override
          public BitSet leftOut() {
            return apart;
          }

          @Override
          public boolean isJudged(int seat) {
            return window.ofSeat[seat] >= 0 && fit.isJudged(seat);
          }

          @Override
          public double error(int seat, int q) {
            return field.error(seat, q)
                + seen[q][seat]
                - seating.chart().level(seat)
                - departures[q][seat];
          }

          @Override
          public double errorVariance(int seat) {
            return fit.errorVariance(seat);
          }

          @Override
          public double precision(int seat, int other) {
            return fit.precision(seat, other);
          }

          @Override
          public Errors without(BitSet rows) {
            return this;
          }

          @Override
          public double remainder(int seat) {
            return departures[0][seat];
          }
        };
    Suspects rows =
        new Suspects(
            scale, values, seen, Columns.filled(n, 1), seating.neighbours(), apart, new BitSet());
    Screen screen = new Screen(rows, errors, window.floors, Double.POSITIVE_INFINITY);
    for (int seat = 0; seat < n; seat++) {
      if (errors.isJudged(seat)) {
        window.baselines[window.ofSeat[seat]] = screen.judge(seat);
      }
    }
  }

  /** The window's map: the seats', with the visitors' values too, which it judges. */
  Field withVisitors() {
    Posterior seats = field.posterior();
    int[] visitors = Columns.where(window.count(), k -> window.seats[k] < 0);
    double[] noise =
        Columns.of(n + visitors.length, i -> i < n ? seating.chart().noise(i) * lightness(i) : 0);
    boolean same =
        visitors.length == 0 && Arrays.equals(noise, Columns.of(n, seating.chart()::noise));
    Posterior all = same ? seats : join(visitors, noise);
    BitSet unmapped = window.unmapped();
    if (!unmapped.equals(window.out)) {
      return withFlagged(all, visitors, unmapped).field();
    }
    // Between dry gauges, a background that has earned trust may still show a shower.
    boolean shown = seating.backing().isPresent() && window.given.background(0).varies();
    double flat = shown ? Double.NaN : window.flatValue();
    return !Double.isNaN(flat)
        ? Posterior.flat(all.chart(), scale, flat).field()
        : same ? field : all.field();
  }

  /** How many times its usual noise a seat has, by its weight; 1 unless that is far off. */
  private double lightness(int seat) {
    int k = window.ofSeat[seat];
    double weight = k < 0 ? 1 : window.rows.get(k).weight();
    double less = k < 0 ? 0 : window.members[k].usualWeight - (weight == 1 ? 0 : Math.log(weight));
    return Math.abs(less) > OTHER_WEIGHT ? Math.min(1e9, Math.exp(less)) : 1;
  }

  private Posterior join(int[] visitors, double[] noise) {
    Posterior seats = field.posterior();
    Chart epochs = seating.chart();
    List<Site> sites = Arrays.stream(visitors).mapToObj(k -> window.rows.get(k).site()).toList();
    Places places = Site.places(sites);
    double common = Math.max(1e-300, field.scale() * epochs.fit().covariance.noiseVariance);
    double shared = epochs.ground().noise() + disagreement(visitors, field.at(places));
    double[] ofLevels = epochs.ground().levelsAt(places).variances();
    double usual = Ranks.median(Columns.of(window.count(), k -> window.rows.get(k).weight()));
    for (int j = 0; j < visitors.length; j++) {
      noise[n + j] =
          Math.min(
              1e9, usual / window.rows.get(visitors[j]).weight() + (ofLevels[j] + shared) / common);
    }
    Chart shell = new Chart(epochs.ground(), sites, epochs.weights(), noise, new BitSet());
    int count = noise.length;
    double[][] departures = new double[scale.responses()][];
    Arrays.setAll(
        departures,
        q ->
            Columns.of(
                count,
                i ->
                    i < n
                        ? seats.departures()[q][i]
                        : seen(window.values[visitors[i - n]], q) - shell.level(i)));
    double[][] seen = new double[departures.length][];
    Arrays.setAll(seen, q -> Columns.of(count, i -> departures[q][i] + shell.level(i)));
    BitSet barred = new BitSet();
    IntStream.range(0, visitors.length)
        .filter(j -> window.barred.get(visitors[j]))
        .forEach(j -> barred.set(n + j));
    BitSet cleared = new BitSet();
    cleared.set(0, n);
    IntStream.range(0, visitors.length)
        .filter(j -> window.real.get(visitors[j]))
        .forEach(j -> cleared.set(n + j));
    double[] values =
        Columns.of(
            count,
            i ->
                i < n
                    ? scale.invert(Columns.of(seen.length, q -> seen[q][i]))
                    : window.values[visitors[i - n]]);
    Screen screen =
        new Screen(
            new Suspects(
                scale,
                values,
                seen,
                Columns.filled(count, 1),
                shell.arrangement().neighbours(),
                barred,
                cleared),
            new Errors.OfRegression(shell.problem(departures).solve(epochs.weights(), barred)),
            window.floors,
            window.threshold());
    for (int j = 0; j < visitors.length; j++) {
      window.judgements[visitors[j]] = screen.judge(n + j);
      window.out.set(visitors[j], screen.errors().leftOut().get(n + j));
    }
    Regression fit = ((Errors.OfRegression) screen.errors()).fit();
    return new Posterior(
        shell.solvedBy(fit),
        scale.reaching(Math.max(scale.highest(), window.highest())),
        0,
        departures,
        seats.gaps(),
        seats.usualScale());
  }

  /**
   * The variance to add to each visitor's noise. Visitors that disagree with the seats as a group
   * measure something else, such as daily means. Their errors may then all be one error, so
   * together they count for no more than one such value.
   */
  private double disagreement(int[] visitors, List<Answer> answers) {
    if (visitors.length < FEWEST_TO_POOL) {
      return 0;
    }
    double[] squares =
        Columns.of(
            visitors.length,
            j -> Columns.square(seen(window.values[visitors[j]], 0) - answers.get(j).means()[0]));
    double stated =
        Ranks.median(
            Columns.of(visitors.length, j -> answers.get(j).variance() + answers.get(j).noise()));
    double found = Ranks.median(squares) / Columns.square(Ranks.MEDIAN_SIZE);
    // A median of few squares is often some times too large.
    return visitors.length * Math.max(0, found - (1 + 6 / Math.sqrt(visitors.length)) * stated);
  }

  /** The map that believes every value but some. */
  private Posterior withFlagged(Posterior all, int[] visitors, BitSet unmapped) {
    double[][] departures =
        Arrays.stream(all.departures()).map(double[]::clone).toArray(double[][]::new);
    window.out.stream()
        .filter(k -> window.seats[k] >= 0 && !unmapped.get(k))
        .forEach(k -> setValue(departures, window.seats[k], window.values[k]));
    Chart chart = all.chart();
    if (visitors.length > 0) {
      BitSet leftOut = new BitSet();
      IntStream.range(0, visitors.length)
          .forEach(j -> leftOut.set(n + j, unmapped.get(visitors[j])));
      chart = chart.solvedBy(new Regression(chart.fit().problem, chart.fit().covariance, leftOut));
    }
    return new Posterior(
        chart,
        all.scale().reaching(Double.POSITIVE_INFINITY),
        0,
        departures,
        all.gaps(),
        all.usualScale());
  }
}
