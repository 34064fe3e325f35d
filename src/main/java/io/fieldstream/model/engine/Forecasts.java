package io.fieldstream.model.engine;

import io.fieldstream.model.Columns;
import io.fieldstream.model.Setup;
import io.fieldstream.model.Site;
import io.fieldstream.model.Tails;
import io.fieldstream.model.epoch.Backing;
import io.fieldstream.model.epoch.Epoch;
import io.fieldstream.model.epoch.Past;
import io.fieldstream.model.epoch.Seating;
import io.fieldstream.model.filter.Predictor;
import io.fieldstream.model.patch.Given;
import io.fieldstream.model.posterior.Gaps;
import io.fieldstream.model.posterior.Posterior;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** Issues a track's forecasts, and scores them when their windows come. */
final class Forecasts {
  /** This window's turbulence has half of its say in the variance this many windows ahead. */
  private static final double TURBULENCE_WINDOWS = 6;

  private static final int LEADS_TO_CALIBRATE = 4;

  private Forecasts() {}

  /** How many past windows the forecasts and their scores need. */
  static int reach(Setup setup) {
    return setup.cadence().perDay() + setup.leads().stream().reduce(1, Math::max) + 1;
  }

  /** The forecasts from the track's last window. */
  static List<Issued> issue(Track track, List<VariableWindow> windows) {
    List<Issued> issued = new ArrayList<>();
    for (Predictor predictor : track.epoch.predictors()) {
      int lead = predictor.lead();
      if (!track.setup.leads().contains(lead)) {
        continue;
      }
      double[] entries = track.forecast(predictor);
      double[] ofGaps = predictor.variancesFrom(track.state);
      int channel = 0;
      for (Seating seating : track.epoch.seatings()) {
        int responses = seating.scale().responses();
        double turbulence =
            Math.pow(track.state.scales()[channel], 1 / (1 + lead / TURBULENCE_WINDOWS));
        channel += responses;
        double[][] means = new double[responses][seating.count()];
        double[] variances = new double[seating.count()];
        for (int q = 0; q < responses; q++) {
          for (int seat = 0; seat < variances.length; seat++) {
            int entry = seating.entry(seat, q);
            means[q][seat] = seating.centre() + seating.unit() * entries[entry];
            variances[seat] +=
                Columns.square(seating.unit())
                    * (turbulence * predictor.variances()[entry] + ofGaps[entry])
                    / responses;
          }
        }
        VariableMemory memory = track.variables.get(seating.variable());
        Steering.Trial trial =
            trial(track, seating, lead, means[0], windows.get(seating.variable()).given);
        double gain = trial == null ? 1 : memory.steering(lead).gain();
        if (trial != null && gain < 1) {
          means[0] =
              Columns.of(variances.length, seat -> trial.plain()[seat] + trial.shifts()[seat]);
          Arrays.setAll(variances, seat -> gain * variances[seat]);
        }
        issued.add(
            new Issued(
                lead,
                seating.variable(),
                seating.scale(),
                seating.ids(),
                means,
                variances,
                memory.forecast(lead).widening(),
                trial));
      }
    }
    return issued;
  }

  /** What a background makes of a forecast; null if there is none, now or for its window. */
  private static Steering.@Nullable Trial trial(
      Track track, Seating seating, int lead, double[] forecast, Given given) {
    Backing backing = seating.backing().orElse(null);
    if (backing == null) {
      return null;
    }
    List<Site> sites = seating.chart().ground().sites();
    double[] now = Fusion.atSites(given.background(0), sites, seating.scale());
    double[] then = Fusion.atSites(given.background(lead), sites, seating.scale());
    double[] last = Columns.of(sites.size(), seat -> seating.working(track.state.last(), seat)[0]);
    return now.length == 0 || then.length == 0
        ? null
        : track
            .variables
            .get(seating.variable())
            .steering(lead)
            .propose(forecast, last, now, then, backing);
  }

  /** A forecast as a map. */
  static Posterior posterior(Issued issued, Seating seating, Given given) {
    double[][] departures = new double[issued.means().length][];
    Arrays.setAll(
        departures,
        q ->
            Columns.of(
                seating.count(), seat -> issued.means()[q][seat] - seating.chart().level(seat)));
    Gaps gaps =
        Gaps.together(
            Columns.of(seating.count(), seat -> issued.widening() * issued.variances()[seat]));
    Posterior plain =
        new Posterior(
            seating.chart(),
            issued.scale(),
            0,
            departures,
            gaps,
            seating.usualScale(),
            null,
            given.doubt());
    return Fusion.ahead(plain, seating, given.background(issued.lead()));
  }

  /** Scores what was forecast for a window's believed values; all count in the tails. */
  static List<Score> score(VariableWindow window, IntPredicate owned, int example) {
    List<Score> scores = new ArrayList<>();
    History history = window.track.history;
    for (int lead : window.track.setup.leads()) {
      long origin = window.window - lead;
      Optional<History.Entry> entry = history.get(origin);
      for (Issued issued : entry.map(History.Entry::issued).orElse(List.of())) {
        if (issued.lead() == lead && issued.variable() == window.index) {
          Past then = entry.orElseThrow().past();
          int back = Math.max(0, Epoch.dayBefore(window.track.setup.cadence(), lead));
          Past dayBefore = history.get(origin - back).map(History.Entry::past).orElse(then);
          scores.add(score(window, issued, then, dayBefore, owned, example));
        }
      }
    }
    return scores;
  }

  private static Score score(
      VariableWindow window,
      Issued issued,
      Past then,
      Past dayBefore,
      IntPredicate owned,
      int example) {
    Score score = new Score(Score.Task.FORECAST, issued.lead());
    Tails tails = window.memory.forecast(issued.lead());
    int[] last = then.find(issued.ids());
    int[] earlier = dayBefore.find(issued.ids());
    Steering.Trial trial = issued.trial();
    if (trial != null) {
      window.memory.steering(issued.lead()).fade();
    }
    for (int k = window.barred.nextClearBit(0);
        k < window.count();
        k = window.barred.nextClearBit(k + 1)) {
      int seat = Arrays.binarySearch(issued.ids(), window.members[k].id);
      if (seat < 0) {
        continue;
      }
      double value = window.values[k];
      double square = 0;
      for (int q = 0; q < issued.means().length; q++) {
        square += Columns.square(issued.scale().apply(value, q) - issued.means()[q][seat]);
      }
      if (trial != null && !window.out.get(k)) {
        Steering steering = window.memory.steering(issued.lead());
        steering.learn(
            trial,
            seat,
            issued.scale().apply(value, 0),
            issued.variances()[seat] / steering.gain());
      }
      // A forecast from a past of a few leads errs wildly, and says nothing of the later ones.
      if (window.track.taken > LEADS_TO_CALIBRATE * (issued.lead() + 1)) {
        tails.add(Math.sqrt(square / issued.means().length / issued.variances()[seat]));
      }
      double first = last[seat] < 0 ? Double.NaN : then.values()[window.index][last[seat]];
      double second =
          earlier[seat] < 0 ? Double.NaN : dayBefore.values()[window.index][earlier[seat]];
      if (owned.test(k) && !window.out.get(k) && !Double.isNaN(first)) {
        score.add(
            window.variable.quantity(),
            issued.reading(seat),
            value,
            first,
            Double.isNaN(second) ? first : second,
            k == example);
      }
    }
    return score;
  }
}
