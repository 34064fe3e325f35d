package io.fieldstream.model.engine;

import io.fieldstream.faults.Floors;
import io.fieldstream.kriging.Transform;
import io.fieldstream.linalg.Ranks;
import io.fieldstream.model.Columns;
import io.fieldstream.model.Scale;
import io.fieldstream.model.Setup;
import io.fieldstream.model.posterior.Chart;
import io.fieldstream.model.posterior.Gaps;
import io.fieldstream.model.posterior.Ground;
import io.fieldstream.model.posterior.Posterior;
import io.fieldstream.model.quality.ScreenedFit;
import io.fieldstream.model.quality.Suspects;
import io.fieldstream.model.spatial.Problem;
import io.fieldstream.model.spatial.Regression;
import io.fieldstream.model.spatial.Weights;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * Maps a window from its own values alone. This serves a network's first windows, one that has no
 * time, and sensors that move. Only the covariance's weights and the transform are carried on.
 */
final class LoneFit {
  static final int FEWEST_ROWS = 2;

  /** The log-likelihood by which a square root must win, and how much of it a window passes on. */
  private static final double ROOT_PRICE = 3;

  private static final double ROOT_MEMORY = 0.9;
  private static final double SCALE_RATE = 0.2;

  private final VariableWindow window;
  private final VariableMemory memory;
  private final double[] values;
  private final Chart shell;

  private record Attempt(Scale scale, double centre, ScreenedFit fit) {}

  private LoneFit(VariableWindow window) {
    this.window = window;
    memory = window.memory;
    values = window.values;
    Setup setup = window.track.setup;
    double usual = Ranks.median(Columns.of(values.length, k -> window.rows.get(k).weight()));
    double[] noise =
        Columns.of(values.length, k -> Math.min(1e9, usual / window.rows.get(k).weight()));
    shell =
        new Chart(
            new Ground(setup.space(), setup.slopes(), window.sites()),
            List.of(),
            Weights.NONE,
            noise,
            new BitSet());
  }

  /** Fits a window of at least {@link #FEWEST_ROWS} values, and judges those that have no seat. */
  static Posterior of(VariableWindow window) {
    LoneFit lone = new LoneFit(window);
    return lone.conclude(
        window.variable.fixedTransform().map(lone::attempt).orElseGet(lone::onBestScale));
  }

  private Posterior conclude(Attempt attempt) {
    Regression fit = attempt.fit.fit();
    for (int k = 0; k < values.length; k++) {
      if (window.seats[k] < 0) {
        window.judgements[k] = fit.isJudged(k) ? attempt.fit.screen().judge(k) : null;
        window.out.set(k, fit.leftOut().get(k));
      }
    }
    double usual = memory.loneScale;
    memory.weights = attempt.fit.learned();
    if (!Floors.mostlyTied(values) && fit.degreesOfFreedom() >= 2) {
      memory.loneScale =
          usual == 0
              ? fit.scale()
              : usual + SCALE_RATE * (Math.min(fit.scale(), 10 * usual) - usual);
    }
    BitSet unmapped = (BitSet) fit.leftOut().clone();
    unmapped.andNot(window.references);
    unmapped = window.track.setup.excludeFlagged() ? unmapped : new BitSet();
    Regression mapped =
        unmapped.equals(fit.leftOut())
            ? fit
            : new Regression(fit.problem, fit.covariance, unmapped);
    Chart chart = shell.solvedBy(mapped);
    return ScreenedFit.varies(values, mapped.leftOut())
        ? new Posterior(
            chart, attempt.scale, attempt.centre, fit.problem.responses(), Gaps.NONE, usual)
        : Posterior.flat(chart, attempt.scale, values[mapped.leftOut().nextClearBit(0)]);
  }

  private double centre(Scale scale) {
    return scale.responses() > 1 ? 0 : scale.apply(Ranks.median(values), 0);
  }

  private Problem problem(Scale scale) {
    double centre = centre(scale);
    double[][] responses = new double[scale.responses()][];
    Arrays.setAll(
        responses,
        q -> Problem.tamed(Columns.of(values.length, k -> scale.apply(values[k], q) - centre)));
    return shell.problem(responses);
  }

  private Attempt attempt(Transform transform) {
    Scale scale = Scale.of(window.variable.quantity(), transform, values);
    Problem problem = problem(scale);
    double centre = centre(scale);
    BitSet barred = (BitSet) window.barred.clone();
    barred.or(window.out);
    BitSet seated = new BitSet();
    Arrays.stream(window.ofSeat).filter(k -> k >= 0).forEach(seated::set);
    seated.or(window.real);
    seated.or(
        memory.fusion.vouched(
            problem.responses()[0],
            Fusion.atSites(window.given.background(0), shell.ground().sites(), scale),
            shell.arrangement().neighbours()));
    Suspects rows =
        new Suspects(
            scale,
            values,
            Arrays.stream(problem.responses())
                .map(one -> Columns.of(one.length, k -> centre + one[k]))
                .toArray(double[][]::new),
            Columns.filled(values.length, 1),
            shell.arrangement().neighbours(),
            barred,
            seated);
    return new Attempt(
        scale,
        centre,
        ScreenedFit.of(
            problem, rows, memory.weights, window.floors, window.variable.rules().threshold()));
  }

  /** Fits on the scale that has served so far, and again if this window tips the choice. */
  private Attempt onBestScale() {
    boolean first = memory.weights.isNone();
    memory.rooted |= first && looksSkewed();
    Attempt attempt = attempt(memory.rooted ? Transform.SQRT : Transform.NONE);
    Regression fit = attempt.fit.fit();
    double[] kept =
        Columns.select(values, Columns.where(values.length, k -> !fit.leftOut().get(k)));
    if (Arrays.stream(kept).anyMatch(value -> value < 0)) {
      // A quantity that can be negative must earn the root again.
      memory.rootEvidence = Math.min(memory.rootEvidence, -10 * ROOT_PRICE);
    } else if (ScreenedFit.varies(values, fit.leftOut())) {
      memory.rootEvidence = ROOT_MEMORY * memory.rootEvidence + rootAdvantage(fit, kept);
    }
    boolean rooted = memory.rootEvidence > (memory.rooted && !first ? 0 : ROOT_PRICE);
    if (rooted == memory.rooted) {
      return attempt;
    }
    memory.rooted = rooted;
    memory.loneScale = 0;
    memory.weights = first ? attempt.fit.learned().loosened() : memory.weights;
    return attempt(rooted ? Transform.SQRT : Transform.NONE);
  }

  /** A first guess, from differences between neighbours, that spares most patches a second fit. */
  private boolean looksSkewed() {
    if (Ranks.quantile(values, 0) < 0) {
      return false;
    }
    double plain = 0;
    double rooted = 0;
    for (int k = 0; k < values.length; k++) {
      double other = values[shell.arrangement().neighbours()[k][0]];
      plain += Columns.square(values[k] - other);
      rooted += Columns.square(Math.sqrt(values[k]) - Math.sqrt(other));
    }
    return values.length * (Math.log(plain / rooted) / 2 + rootSlope(values)) > 2 * ROOT_PRICE;
  }

  /** The mean logarithm of the square root's slope at some values. */
  private double rootSlope(double[] some) {
    double small = Math.max(window.floors.resolution() / 4, 0.02 * Columns.mean(some));
    return Columns.mean(Columns.of(some.length, k -> -Math.log(4 * Math.max(some[k], small)) / 2));
  }

  /** The window's log-likelihood under the square root, less that under none. */
  private double rootAdvantage(Regression own, double[] kept) {
    Scale otherScale =
        new Scale(window.variable.quantity(), memory.rooted ? Transform.NONE : Transform.SQRT);
    Regression other = new Regression(problem(otherScale), own.covariance, own.leftOut());
    double ratio = Math.log(Math.max(1e-300, other.scale()) / Math.max(1e-300, own.scale()));
    return own.degreesOfFreedom() * ((memory.rooted ? ratio : -ratio) / 2 + rootSlope(kept));
  }
}
