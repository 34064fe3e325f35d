package io.fieldstream.model.quality;

import io.fieldstream.model.Bytes;
import io.fieldstream.model.Columns;
import java.util.Arrays;

/**
 * How far a sensor has lately been from its baseline: its usual place among its neighbours.
 *
 * <p>It keeps means of the sensor's scores against that baseline: of the last ten, and running
 * means over a middling and a long time. {@link DriftGauge} says how large those are for sound
 * sensors. It also describes the latest <i>run</i>: the windows since the sensor was last near its
 * baseline.
 */
public final class Drift {
  static final int SPANS = 3;

  /** The scores in the shortest span. */
  static final int LATEST = 10;

  /**
   * Among the latest, the most that a score against the baseline and one against the filter count
   * for. The first is low, so that their mean is large only if nearly all are to one side and the
   * filter was surprised too: a spell of odd weather at a lone site does neither.
   */
  private static final double LARGEST_AGAINST = 1.5;

  private static final double LARGEST_SURPRISE = 3;

  /**
   * The most that a score counts for in a running mean, so that a spike is not taken for a bias.
   */
  private static final double LARGEST = 3.5;

  /** The weight of the newest score in the quick mean. */
  private static final double QUICK_RATE = 0.2;

  /** A run lasts while the quick mean is at least this far to its side. */
  private static final double AWAY = 0.35;

  /** The least weight of the newest window in the description of a run. */
  private static final double RUN_RATE = 0.05;

  final double[] means;

  /** The latest scores, the newest first. */
  private final double[] latest;

  /** A running mean of the last few scores, which says whether a run goes on. */
  double quick;

  /** The run's length, its mean score, its mean error and that error's scatter. */
  int run;

  double size;
  double offset;
  double scatter;

  Drift() {
    means = new double[SPANS];
    latest = new double[LATEST];
  }

  Drift(Bytes.Reader in) {
    means = in.getDoubles();
    latest = in.getDoubles();
    quick = in.getDouble();
    run = in.getInt();
    size = in.getDouble();
    offset = in.getDouble();
    scatter = in.getDouble();
  }

  /** Takes a window's scores against the baseline and against the filter. */
  void add(double against, double surprise, DriftGauge gauge) {
    double score = (against + surprise) / 2;
    System.arraycopy(latest, 0, latest, 1, LATEST - 1);
    latest[0] =
        (Columns.clip(against, LARGEST_AGAINST) + Columns.clip(surprise, LARGEST_SURPRISE)) / 2;
    means[0] = Columns.mean(latest);
    quick += QUICK_RATE * (Columns.clip(score, LARGEST) - quick);
    for (int span = 1; span < SPANS; span++) {
      means[span] += gauge.rate(span) * (Columns.clip(score, LARGEST) - means[span]);
    }
  }

  boolean isAway() {
    return quick * Math.signum(size) > AWAY;
  }

  /** Adds a window to the run, or starts another. */
  void extend(double score, double error, boolean afresh) {
    run = afresh ? 1 : Math.min(run + 1, 1_000_000);
    double rate = Math.max(1.0 / run, RUN_RATE);
    scatter =
        run == 1
            ? 0
            : scatter + Math.max(1.0 / (run - 1), RUN_RATE) * (Math.abs(error - offset) - scatter);
    offset += rate * (error - offset);
    size += rate * (score - size);
  }

  /** Whether the run's errors are much alike. */
  boolean isSteady() {
    return run >= 3 && scatter < Math.abs(offset) / 3;
  }

  void clear() {
    Arrays.fill(means, 0);
    Arrays.fill(latest, 0);
    quick = 0;
    run = 0;
  }

  void write(Bytes.Writer out) {
    out.putDoubles(means).putDoubles(latest).putDouble(quick);
    out.putInt(run).putDouble(size).putDouble(offset).putDouble(scatter);
  }
}
