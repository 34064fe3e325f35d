package io.fieldstream.model.calibration;

import io.fieldstream.linalg.Dense;
import io.fieldstream.linalg.DenseInverse;
import io.fieldstream.linalg.Ranks;
import io.fieldstream.model.Cadence;
import io.fieldstream.model.Columns;
import io.fieldstream.model.Doubt;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Learns a {@link Correction} from pairs, by a robust ridge regression that is drawn towards no
 * correction at all.
 *
 * <p>Old pairs count for less, and the factor has a slope in time, so that it does not lag behind
 * sensors that age. Each reference is also predicted by a fit without it, which gives the doubt.
 */
public final class Calibrator {
  /** A pair's weight falls by a factor of e over this time, but at least this many windows. */
  public static final Duration MEMORY = Duration.ofDays(14);

  public static final int MEMORY_WINDOWS = 30;

  /**
   * How far each coefficient is expected to be from zero, with values in units of a typical one,
   * terms in their deviations and time in lengths of the memory: the factor, the offset and the
   * factor's slope in time; and a term's shift, slope and curve.
   */
  private static final double[] EXPECTED = {1, 0.15, 0.1};

  private static final double[] EXPECTED_OF_TERM = {0.05, 0.15, 0.07};

  /** The same for a sensor's own factor and offset. */
  private static final double[] EXPECTED_OF_ONE = {0.3, 0.1};

  /** A pair's error is much like that of the next, so it takes this many to make one. */
  private static final double ALIKE = 6;

  /** An error of over this many deviations, as from a fire at one reference, counts for less. */
  private static final double GROSS = 3;

  private static final int ROUNDS = 3;

  /** With a single reference, its pairs are left out in this many stretches of time. */
  private static final int STRETCHES = 4;

  /**
   * What was learned.
   *
   * @param pairs those of references with the sensors around them
   * @param unseen the corrected value of each, by a fit that did not have it
   */
  public record Learned(Correction correction, List<Pair> pairs, double[] unseen) {}

  private final List<Pair> pairs;
  private final long window;
  private final double memory;
  private final double typical;
  private final List<Correction.Term> ranges = new ArrayList<>();
  private final double[] deviations;

  private Calibrator(List<Pair> pairs, long window, Cadence cadence) {
    this.pairs = pairs;
    this.window = window;
    memory = cadence.windows(MEMORY, MEMORY_WINDOWS);
    double[] sizes = Columns.of(pairs.size(), i -> Math.abs(pairs.get(i).raw()));
    double usual = Ranks.quantile(sizes, 0.7);
    typical = usual > 0 ? usual : Math.max(1e-100, Ranks.quantile(sizes, 1));
    deviations = new double[pairs.get(0).terms().length];
    for (int t = 0; t < deviations.length; t++) {
      int term = t;
      double[] known =
          pairs.stream().mapToDouble(pair -> pair.terms()[term]).filter(Double::isFinite).toArray();
      double centre = Ranks.median(known);
      double lowest = Ranks.quantile(known, 0.005);
      double highest = Ranks.quantile(known, 0.995);
      double spare = (highest - lowest) / 10;
      ranges.add(new Correction.Term(centre, lowest - spare, highest + spare, 0, 0, 0));
      deviations[t] = highest > lowest ? (highest - lowest) / 4 : 1;
    }
  }

  /**
   * Learns from the pairs up to a window.
   *
   * @param earlier what was known before. A sensor keeps its own line when it has no pairs left.
   */
  public static Learned learn(List<Pair> all, long window, Cadence cadence, Correction earlier) {
    List<Pair> pairs = all.stream().filter(pair -> pair.sensor().isEmpty()).toList();
    if (pairs.isEmpty()) {
      return new Learned(earlier, pairs, new double[0]);
    }
    Calibrator calibrator = new Calibrator(pairs, window, cadence);
    Learned shared = calibrator.learnShared();
    Map<String, Correction.Line> own = new TreeMap<>(earlier.own());
    all.stream()
        .filter(pair -> !pair.sensor().isEmpty())
        .collect(Collectors.groupingBy(Pair::sensor))
        .forEach((sensor, its) -> own.put(sensor, calibrator.learnOwn(its, shared.correction)));
    Correction found = shared.correction;
    return new Learned(
        new Correction(found.shared(), found.terms(), own, found.doubt()), pairs, shared.unseen);
  }

  private Learned learnShared() {
    int n = pairs.size();
    List<String> references = pairs.stream().map(Pair::reference).distinct().toList();
    int folds = references.size() > 1 ? references.size() : Math.min(STRETCHES, n);
    int[] fold = new int[n];
    Arrays.setAll(
        fold,
        i -> references.size() > 1 ? references.indexOf(pairs.get(i).reference()) : i * folds / n);
    double[] expected =
        Columns.of(
            EXPECTED.length + EXPECTED_OF_TERM.length * deviations.length,
            c ->
                c < EXPECTED.length
                    ? EXPECTED[c]
                    : EXPECTED_OF_TERM[(c - EXPECTED.length) % EXPECTED_OF_TERM.length]);
    Ridge fit =
        new Ridge(
            pairs, Columns.of(n, i -> pairs.get(i).raw()), this::columns, expected, fold, folds);
    double[] unseen = new double[n];
    double[] means = new double[folds];
    double[] counts = new double[folds];
    double squares = 0;
    double[][] without = IntStream.range(0, folds).mapToObj(fit::solve).toArray(double[][]::new);
    for (int i = 0; i < n; i++) {
      double error = fit.error(i, without[fold[i]]);
      unseen[i] = pairs.get(i).truth() - error * fit.sizes[i] * typical;
      means[fold[i]] += fit.weights[i] * error;
      counts[fold[i]] += fit.weights[i];
      squares += fit.weights[i] * error * error;
    }
    // The references' own lasting differences average out only as far as there are several.
    double variance = squares / Math.max(1e-300, Columns.mean(counts) * folds);
    for (int f = 0; f < folds && references.size() > 1; f++) {
      variance += counts[f] > 0 ? Columns.square(means[f] / counts[f]) * (folds - 1) / folds : 0;
    }
    Doubt doubt = new Doubt(typical * Math.sqrt(variance) / references.size(), typical);
    return new Learned(correction(fit.solve(-1), doubt), pairs, unseen);
  }

  private double[] columns(Pair pair, double value) {
    double[] columns = new double[EXPECTED.length + EXPECTED_OF_TERM.length * deviations.length];
    columns[0] = value;
    columns[1] = 1;
    columns[2] = value * (pair.window() - window) / memory;
    for (int t = 0, at = EXPECTED.length; t < deviations.length; t++) {
      double d = ranges.get(t).from(pair.terms()[t]) / deviations[t];
      columns[at++] = d;
      columns[at++] = value * d;
      columns[at++] = value * d * d;
    }
    return columns;
  }

  private Correction correction(double[] found, Doubt doubt) {
    List<Correction.Term> terms = new ArrayList<>();
    for (int t = 0, at = EXPECTED.length;
        t < deviations.length;
        t++, at += EXPECTED_OF_TERM.length) {
      Correction.Term range = ranges.get(t);
      terms.add(
          new Correction.Term(
              range.centre(),
              range.lowest(),
              range.highest(),
              typical * found[at] / deviations[t],
              found[at + 1] / deviations[t],
              found[at + 2] / Columns.square(deviations[t])));
    }
    return new Correction(
        new Correction.Line(typical * found[1], 1 + found[0]), terms, Map.of(), doubt);
  }

  private Correction.Line learnOwn(List<Pair> its, Correction shared) {
    double[] values =
        Columns.of(its.size(), i -> shared.apply("", its.get(i).raw(), its.get(i).terms()));
    double[] found =
        new Ridge(
                its,
                values,
                (pair, value) -> new double[] {value, 1},
                EXPECTED_OF_ONE,
                new int[its.size()],
                1)
            .solve(-1);
    return new Correction.Line(typical * found[1], 1 + found[0]);
  }

  /** The regression of what some values lack of their references', with its sums for each fold. */
  private final class Ridge {
    /** Each error's expected size, by which its row is divided; and its weight. */
    final double[] sizes;

    final double[] weights;
    private final double[][] rows;
    private final double[] wanted;
    private final double[] expected;
    private final int width;
    private final double[][] sums;

    Ridge(
        List<Pair> some,
        double[] values,
        BiFunction<Pair, Double, double[]> columns,
        double[] expected,
        int[] fold,
        int folds) {
      this.expected = expected;
      int n = some.size();
      width = expected.length;
      sizes = Columns.of(n, i -> new Doubt(1, typical).at(values[i]));
      wanted =
          Columns.of(
              n, i -> Columns.clip((some.get(i).truth() - values[i]) / typical / sizes[i], 1e6));
      rows = new double[n][];
      for (int i = 0; i < n; i++) {
        double[] row = columns.apply(some.get(i), values[i] / typical);
        double size = sizes[i];
        rows[i] = Columns.of(width, c -> row[c] / size);
      }
      weights = new double[n];
      sums = new double[folds][width * width + width];
      long newest = some.get(n - 1).window();
      double[] found = new double[width];
      for (int round = 0; round < ROUNDS; round++) {
        double[] coefficients = found;
        double[] errors = Columns.of(n, i -> Math.abs(error(i, coefficients)));
        double usual = Math.max(1e-4, Ranks.median(errors) / Ranks.MEDIAN_SIZE);
        double[] variances = variances(errors, usual, fold, folds);
        Arrays.setAll(
            weights,
            i ->
                Math.exp((some.get(i).window() - newest) / memory)
                    / Math.max(1, Columns.square(errors[i] / (GROSS * usual)))
                    / (variances[fold[i]] * Math.min(ALIKE, (double) n / folds)));
        add(fold);
        found = solve(-1);
      }
    }

    /** Each fold's variance, drawn halfway towards the usual one, so that none takes over. */
    private static double[] variances(double[] errors, double usual, int[] fold, int folds) {
      double[] squares = new double[folds];
      double[] counts = new double[folds];
      for (int i = 0; i < errors.length; i++) {
        squares[fold[i]] += Columns.square(Math.min(errors[i], 100 * usual));
        counts[fold[i]]++;
      }
      return Columns.of(folds, f -> (squares[f] / Math.max(1, counts[f]) + usual * usual) / 2);
    }

    private void add(int[] fold) {
      Arrays.stream(sums).forEach(own -> Arrays.fill(own, 0));
      for (int i = 0; i < rows.length; i++) {
        double[] own = sums[fold[i]];
        for (int c = 0; c < width; c++) {
          Dense.addScaled(weights[i] * rows[i][c], rows[i], 0, own, c * width, width);
        }
        Dense.addScaled(weights[i] * wanted[i], rows[i], 0, own, width * width, width);
      }
    }

    /** The coefficients without one fold, or with all for -1. */
    double[] solve(int without) {
      double[] total = new double[width * width + width];
      for (int f = 0; f < sums.length; f++) {
        Dense.addScaled(f == without ? 0 : 1, sums[f], 0, total, 0, total.length);
      }
      for (int c = 0; c < width; c++) {
        total[c * width + c] = total[c * width + c] * (1 + 1e-12) + 1 / Columns.square(expected[c]);
      }
      return new DenseInverse(Arrays.copyOf(total, width * width), width)
          .times(Arrays.copyOfRange(total, width * width, total.length));
    }

    double error(int i, double[] coefficients) {
      return wanted[i] - Dense.dot(rows[i], 0, coefficients, 0, width);
    }
  }
}
