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
  private final double[] fitted;
  private final double[] leverage;
  private final double tau;

  LeaveOneOut(Samples samples, double[] fitted, double[] leverage, double tau) {
    this.samples = samples;
    this.fitted = fitted;
    this.leverage = leverage;
    this.tau = tau;
  }

  /** Whether the other samples predict this one. If not, it is given as its own expected value. */
  public boolean isJudged(int sample) {
    return 1 - leverage[sample] > LEAST_FREEDOM;
  }

  public double expected(int sample) {
    return samples.values()[sample] - error(sample);
  }

  /** The error in units of its standard deviation, noise included. */
  public double score(int sample) {
    return tau > 0 && isJudged(sample)
        ? error(sample) * Math.sqrt(samples.weights()[sample] * (1 - leverage[sample])) / tau
        : 0;
  }

  private double error(int sample) {
    return isJudged(sample)
        ? (samples.values()[sample] - fitted[sample]) / (1 - leverage[sample])
        : 0;
  }

  /** The trace of the smoother. */
  public double effectiveDf() {
    return Arrays.stream(leverage).sum();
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
    return IntStream.range(0, fitted.length).filter(this::isJudged);
  }
}
