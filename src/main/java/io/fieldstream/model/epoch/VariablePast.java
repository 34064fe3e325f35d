package io.fieldstream.model.epoch;

import io.fieldstream.faults.Floors;
import io.fieldstream.linalg.Ranks;
import io.fieldstream.model.Columns;
import io.fieldstream.model.Scale;
import io.fieldstream.model.Setup;
import io.fieldstream.model.Variable;
import io.fieldstream.model.posterior.Chart;
import io.fieldstream.model.posterior.Ground;
import io.fieldstream.model.posterior.LevelMap;
import io.fieldstream.model.quality.ScreenedFit;
import io.fieldstream.model.quality.Suspects;
import io.fieldstream.model.spatial.Problem;
import io.fieldstream.model.spatial.Weights;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;

/** One variable's seats and completed past, and the map that is learned from them. */
final class VariablePast {
  /** Fewer seats than this cannot carry a map, and nor can less than half of the network. */
  private static final int FEWEST_TO_MAP = 4;

  /**
   * A level stands out at this many times the threshold for a sample, since a frost hollow does
   * too.
   */
  private static final double WIDER = 1.5;

  /** A level needs this many values before it is said to stand out. */
  private static final int FEWEST_TO_JUDGE = 3;

  private static final int FEWEST_FOR_BASELINE = 24;

  final List<Series> series = new ArrayList<>();
  final Ground ground;
  private final Attendance attendance;
  private final Variable variable;
  private final Scale scale;
  private final double centre;
  private final double unit;
  private final double[] weights;

  /** The levels on the working scale. */
  private final double[] levels;

  VariablePast(
      Setup setup, Variable variable, Attendance attendance, boolean signed, double[] weights) {
    this.attendance = attendance;
    this.variable = variable;
    this.weights = weights;
    ground =
        new Ground(
            setup.space(),
            setup.slopes(),
            attendance.seats().stream().map(Candidate::site).toList());
    int[][] neighbours = ground.arrangement().neighbours();
    scale = ScaleChoice.of(variable, attendance, neighbours, signed);
    int[] ids = attendance.seats().stream().mapToInt(Candidate::id).toArray();
    for (int q = 0; q < scale.responses(); q++) {
      int response = q;
      double[][] working =
          Arrays.stream(attendance.values())
              .map(row -> Columns.of(row.length, t -> scale.apply(row[t], response)))
              .toArray(double[][]::new);
      series.add(Series.complete(working, attendance.measured(), neighbours, ids, weights));
    }
    levels = Columns.of(ids.length, this::baseline);
    centre = scale.responses() > 1 ? 0 : Ranks.median(levels);
    double spread = series.stream().mapToDouble(Series::spread).average().orElseThrow();
    // A past with no change has no unit. Any serves, since each window finds its own scale.
    unit =
        spread > 1e-12 * Math.abs(centre) ? spread : centre == 0 ? 1e-3 : 1e-6 * Math.abs(centre);
    series.forEach(one -> one.standardize(centre, unit));
  }

  /**
   * A seat's level on the working scale, without the windows in which it was off its baseline. If
   * those are nearly all that is left, its offset says where the baseline was.
   */
  private double baseline(int seat) {
    Series first = series.get(0);
    boolean[] typical = attendance.typical()[seat];
    if (scale.responses() > 1 || Arrays.equals(typical, attendance.measured()[seat])) {
      return first.levels()[seat];
    }
    double sum = 0;
    double total = 0;
    for (int t = 0; t < typical.length; t++) {
      if (typical[t]) {
        sum += weights[t] * (first.values()[seat][t] - first.around(seat, t));
        total += weights[t];
      }
    }
    double own = scale.invert(new double[] {first.levels()[seat]});
    return total >= Math.min(FEWEST_FOR_BASELINE, typical.length / 4.0)
        ? sum / total
        : scale.apply(own - attendance.seats().get(seat).offset(), 0);
  }

  /**
   * Learns the map.
   *
   * @param earlier the last epoch's seating, or else what the first windows taught
   */
  Seating seat(
      int index, int offset, Weights errorWeights, Learner.Start earlier, List<Past> past) {
    int n = levels.length;
    boolean maps = n >= FEWEST_TO_MAP && attendance.share() >= 0.5;
    double[] standouts = new double[n];
    Ground levelled =
        maps && scale.responses() == 1 ? ground.with(mapLevels(earlier, standouts)) : ground;
    Chart shell = new Chart(levelled, List.of(), Weights.NONE, Columns.filled(n, 1), new BitSet());
    // A direction's two responses share a covariance, so their windows are laid end to end.
    int length = weights.length;
    int all = length * series.size();
    double[][] departures = new double[n][all];
    boolean[][] known = new boolean[n][all];
    for (int i = 0; i < n; i++) {
      for (int q = 0; q < series.size(); q++) {
        Series one = series.get(q);
        double level =
            series.size() == 1 ? Columns.clip((levels[i] - centre) / unit, Seating.LARGEST) : 0;
        for (int t = 0; t < length; t++) {
          departures[i][t * series.size() + q] = one.values()[i][t] - level;
          known[i][t * series.size() + q] = attendance.typical()[i][t];
        }
      }
    }
    Snapshots.Fitted fitted =
        new Snapshots(
                departures,
                known,
                ground.arrangement().neighbours(),
                Columns.of(all, t -> weights[t / series.size()]))
            .fit(shell.problem(), earlier.departures());
    Chart chart = new Chart(levelled, List.of(), fitted.weights(), fitted.noise(), new BitSet());
    return new Seating(
        index,
        scale,
        centre,
        unit,
        offset,
        series.get(0).ids(),
        chart,
        maps,
        errorWeights,
        standouts,
        fitted.scale() * unit * unit * (length + 1) / (length - 1),
        levelled.map().isNone()
            ? Optional.empty()
            : Backing.learn(withBackground(index, past), chart, centre, unit));
  }

  /** The windows that had a background. A site that was not known yet takes the others' mean. */
  private Backing.Tables withBackground(int index, List<Past> past) {
    Series own = series.get(0);
    int[] windows =
        Columns.where(
            past.size(),
            t -> past.get(t).backgrounds()[index].length > 0 && past.get(t).reported()[index] > 0);
    int n = own.count();
    Backing.Tables tables =
        new Backing.Tables(
            new double[n][windows.length],
            new double[n][windows.length],
            new boolean[n][windows.length],
            Columns.select(weights, windows));
    for (int k = 0; k < windows.length; k++) {
      double[] background = past.get(windows[k]).backgrounds()[index];
      int[] found = past.get(windows[k]).find(own.ids());
      double mean = Columns.mean(background);
      for (int i = 0; i < n; i++) {
        tables.values()[i][k] = own.values()[i][windows[k]];
        tables.background()[i][k] =
            Columns.clip(
                scale.apply(found[i] < 0 ? mean : background[found[i]], 0) / unit, Seating.LARGEST);
        tables.typical()[i][k] = attendance.typical()[i][windows[k]];
      }
    }
    return tables;
  }

  /** The map of the levels. It shows the sensor that has been wrong from its first day. */
  private LevelMap mapLevels(Learner.Start earlier, double[] standouts) {
    int n = levels.length;
    Problem problem = LevelMap.problem(levels, ground.arrangement(), ground.columns());
    double middle = LevelMap.centre(levels);
    Suspects rows =
        new Suspects(
            scale,
            Columns.of(n, i -> scale.invert(new double[] {levels[i]})),
            new double[][] {Columns.of(n, i -> middle + problem.responses()[0][i])},
            Columns.filled(n, 1),
            ground.arrangement().neighbours(),
            new BitSet(),
            new BitSet());
    // An offset that is small beside one window's errors is not worth telling.
    Floors floors = earlier.floors();
    double threshold = variable.rules().threshold();
    ScreenedFit fit =
        ScreenedFit.of(
            problem,
            rows,
            earlier.levels().loosened(),
            new Floors(floors.resolution(), floors.spread(), 2 * floors.usualError(), 0),
            WIDER * threshold);
    BitSet apart = fit.fit().leftOut();
    for (int i = 0; i < n; i++) {
      boolean[] measured = attendance.measured()[i];
      // It is said once, and taken back only when the level plainly no longer stands out.
      boolean stands =
          attendance.seats().get(i).apart()
              ? Math.abs(fit.screen().judge(i).score()) > threshold
              : apart.get(i)
                  && Columns.where(measured.length, t -> measured[t]).length >= FEWEST_TO_JUDGE;
      standouts[i] = stands ? fit.screen().judge(i).error() : 0;
    }
    return new LevelMap(levels, fit.fit().covariance.weights.loosened(), apart);
  }
}
