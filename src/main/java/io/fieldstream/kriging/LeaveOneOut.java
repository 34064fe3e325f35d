package io.fieldstream.kriging;

import java.util.Arrays;
import java.util.stream.IntStream;

/** Each sample as predicted from all the others, with the fit's lambda and tau. */
public final class LeaveOneOut {
  /**
   * A sample with more leverage than 1 less this decides its own fitted value, and the others say
   * nothing of it.
   */
  private static final double LEAST_FREEDOM = 1e-9;

  private final Samples samples;
  private final double[] residuals;

  /** One less each sample's leverage. */
  private final double[] freedom;

  private final double tau;

  LeaveOneOut(Samples samples, double[] residuals, double[] freedom, double tau) {
    this.samples = samples;
    this.residuals = residuals;
    this.freedom = freedom;
    this.tau = tau;
  }

  /** Whether the other samples predict this one. If not, it is given as its own expected value. */
  public boolean isJudged(int sample) {
    return freedom[sample] > LEAST_FREEDOM;
  }

  public double expected(int sample) {
    return samples.values()[sample] - error(sample);
  }

  /** The error in units of its standard deviation, noise included. */
  public double score(int sample) {
    return tau > 0 && isJudged(sample)
        ? error(sample) * Math.sqrt(samples.weights()[sample] * freedom[sample]) / tau
        : 0;
  }

  private double error(int sample) {
    return isJudged(sample) ? residuals[sample] / freedom[sample] : 0;
  }

  /** The trace of the smoother. */
  public double effectiveDf() {
    return Arrays.stream(freedom).map(share -> 1 - share).sum();
  }

  public double rootMeanSquareError() {
    return Math.sqrt(judged().mapToDouble(i -> error(i) * error(i)).average().orElse(0));
  }

  /** The share of samples inside their 95% interval. */
  public double coverage() {
    return judged()
        .mapToDouble(i -> Math.abs(score(i)) <= Transform.Z95 ? 1 : 0)
        .average()
        .orElse(1);
  }

  private IntStream judged() {
    return IntStream.range(0, residuals.length).filter(this::isJudged);
  }
}
