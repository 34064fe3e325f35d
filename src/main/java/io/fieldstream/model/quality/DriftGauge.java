package io.fieldstream.model.quality;

import io.fieldstream.faults.FaultRules;
import io.fieldstream.linalg.Ranks;
import io.fieldstream.model.Bytes;
import io.fieldstream.model.Cadence;
import io.fieldstream.model.Columns;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;

/**
 * How far a network's sound sensors drift from their baselines, over each span of a {@link Drift}.
 * Hourly air wanders for hours by itself, and monthly means do not; this is what tells the two
 * apart.
 */
public final class DriftGauge {
  /**
   * A mean score under this share of the rules' score for a bias is not worth a visit, however sure
   * it is. There is one for each span.
   */
  private static final double[] LEAST = {0.48, 0.54, 0.32};

  /**
   * A drift over one day is told at this many times the rules' score, in standard deviations. A
   * longer span gives fewer chances of a false alarm, so the square of its threshold falls by the
   * second number for each factor of e in its length, up to the third number of days.
   */
  private static final double TOLD = 1.28;

  private static final double PER_LENGTH = 3;
  private static final double LONGEST_DAYS = 4;

  /** A sensor that is this many standard deviations off does not add to its next baseline. */
  private static final double SUSPECT = 3.5;

  /** The size that 60% of normal values stay under. */
  private static final double NORMAL_60 = 0.8416;

  /** The variance of a sound sensor's score, whose deviation has floors and allowances in it. */
  private static final double CALMEST = 0.6;

  private final double[] rates;
  private final double windowsPerDay;

  /** A running mean of the variance of each span's mean among the sensors. */
  private final double[] variances;

  /** The standard deviations that hold in this window. */
  private final double[] deviations = new double[Drift.SPANS];

  public DriftGauge(Cadence cadence) {
    rates =
        new double[] {
          2.0 / (Drift.LATEST + 1),
          1.0 / cadence.windows(Duration.ofHours(12), 12),
          1.0 / cadence.windows(Duration.ofDays(2), 48)
        };
    windowsPerDay = cadence.windows(Duration.ofDays(1), 1);
    variances = new double[Drift.SPANS];
  }

  double rate(int span) {
    return rates[span];
  }

  /** How many windows a span's mean is worth. */
  private double length(int span) {
    return (2 - rates[span]) / rates[span];
  }

  /** Takes the watches that had a score in this window. */
  public void measure(List<Watch> watches) {
    List<Watch> sound =
        watches.stream().filter(watch -> watch.condition() instanceof Condition.Sound).toList();
    for (int span = 0; span < Drift.SPANS; span++) {
      int at = span;
      double[] sizes = Columns.of(sound.size(), i -> Math.abs(sound.get(i).drift.means[at]));
      double now = Columns.square(Ranks.quantile(sizes, 0.6) / NORMAL_60);
      if (sizes.length > 0) {
        variances[span] +=
            Math.max(rates[span] / 2, now > variances[span] ? 0.1 : 0) * (now - variances[span]);
      }
      // A spread from few sensors is often too small.
      deviations[span] =
          Math.sqrt(
              Math.max(CALMEST / length(span), variances[span])
                  * (1 + 4.0 / Math.max(1, sizes.length)));
    }
  }

  /** The most that a drift stands out over any span, with its sign. At 1 it is told. */
  double evidence(Watch watch, FaultRules rules) {
    int span = plainest(watch, rules);
    return span < 0 ? 0 : evidence(watch, span, rules);
  }

  private double evidence(Watch watch, int span, FaultRules rules) {
    double daily = Columns.square(TOLD * rules.biasScore());
    double days = Math.min(LONGEST_DAYS, length(span) / windowsPerDay);
    double threshold = Math.max(daily / 2, daily - PER_LENGTH * Math.log(days));
    // A baseline that is no longer than the span is as unsure as the mean over that span.
    double baseline = Math.max(1, watch.seen - watch.drift.run);
    return watch.drift.means[span]
        / (deviations[span] * Math.sqrt(threshold * (1 + length(span) / baseline)));
  }

  /** The span over which a drift stands out most; -1 if it is too small over each. */
  private int plainest(Watch watch, FaultRules rules) {
    int plainest = -1;
    double most = 0;
    for (int span = 0; span < Drift.SPANS; span++) {
      double least = rules.biasScore() * LEAST[span];
      double size =
          Math.abs(watch.drift.means[span]) > least ? Math.abs(evidence(watch, span, rules)) : 0;
      plainest = size > most ? span : plainest;
      most = Math.max(most, size);
    }
    return plainest;
  }

  /** Whether a sensor's latest values are far enough off to be kept out of its next baseline. */
  public boolean isSuspect(Watch watch) {
    Drift drift = watch.drift;
    return watch.hasRun()
        && IntStream.range(0, Drift.SPANS)
            .anyMatch(
                span ->
                    Math.signum(drift.size) * (span == 0 ? drift.quick : drift.means[span])
                        > SUSPECT * deviations[span]);
  }

  /** The share of one sensor's drift that another has too. */
  public double shared(Watch watch, Watch other, FaultRules rules) {
    int span = plainest(watch, rules);
    return span < 0 ? 0 : other.drift.means[span] / watch.drift.means[span];
  }

  /** How many windows say as much as one independent score would. */
  double redundancy() {
    return Math.max(1, variances[1] * length(1) / CALMEST);
  }

  public void write(Bytes.Writer out) {
    out.putDoubles(variances);
  }

  public void read(Bytes.Reader in) {
    System.arraycopy(in.getDoubles(), 0, variances, 0, Drift.SPANS);
  }
}
