package io.fieldstream.model;

import io.fieldstream.kriging.Quantity;
import io.fieldstream.kriging.Transform;

/**
 * The error that all corrected values share, because their calibration is itself an estimate. It
 * does not average out over places or over time.
 *
 * @param deviation its standard deviation at a typical value; it grows with the value's size
 * @param typical the root mean square of the values
 */
public record Doubt(double deviation, double typical) {
  public static final Doubt NONE = new Doubt(0, 1);

  /** The standard deviation at a value. */
  public double at(double value) {
    return deviation == 0 ? 0 : deviation * Math.hypot(1, value / typical) / Math.sqrt(2);
  }

  /** The variance at a value on a working scale. */
  public double variance(Scale scale, double working) {
    if (deviation == 0) {
      return 0;
    }
    double value = scale.invert(new double[] {working});
    double above = scale.apply(value + at(value), 0) - scale.apply(value, 0);
    return above * above;
  }

  /** An estimate that allows for it. */
  public Transform.Estimate widen(Transform.Estimate estimate, Quantity quantity) {
    double mean = estimate.mean();
    double added = at(mean);
    return added == 0
        ? estimate
        : quantity.confine(
            new Transform.Estimate(
                mean,
                Math.hypot(estimate.standardError(), added),
                mean - Math.hypot(mean - estimate.lower(), Tails.NORMAL_95 * added),
                mean + Math.hypot(estimate.upper() - mean, Tails.NORMAL_95 * added)));
  }

  public void write(Bytes.Writer out) {
    out.putDouble(deviation).putDouble(typical);
  }

  public static Doubt read(Bytes.Reader in) {
    return new Doubt(in.getDouble(), in.getDouble());
  }
}
