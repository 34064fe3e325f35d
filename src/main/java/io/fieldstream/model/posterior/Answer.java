package io.fieldstream.model.posterior;

import io.fieldstream.kriging.Transform;
import io.fieldstream.model.Doubt;
import io.fieldstream.model.Scale;

/**
 * A prediction on the working scale.
 *
 * @param means one for each response
 * @param variance the field's
 * @param noise what a reading adds to that
 * @param lasting the part of the variance that is the same error in every window
 * @param ofGaps the part of it that comes from values which nobody measured
 * @param lastingNoise the part of the noise that is the same in every window
 * @param shared the part of the lasting variance that is also the same error at every place
 * @param backed whether a background had a part in it
 */
public record Answer(
    double[] means,
    double variance,
    double noise,
    boolean supported,
    double lasting,
    double ofGaps,
    double lastingNoise,
    double shared,
    boolean backed) {
  /** One whose errors all pass. */
  public Answer(double[] means, double variance, double noise, boolean supported) {
    this(means, variance, noise, supported, 0, 0, 0, 0, false);
  }

  /** The same with a calibration's doubt. */
  Answer with(Doubt doubt, Scale scale) {
    double added = doubt.variance(scale, means[0]);
    return added == 0
        ? this
        : new Answer(
            means,
            variance + added,
            noise,
            supported,
            lasting + added,
            ofGaps,
            lastingNoise,
            added,
            backed);
  }

  public Transform.Estimate field(Scale scale) {
    return scale.estimate(means, variance);
  }

  public Transform.Estimate reading(Scale scale) {
    return scale.estimate(means, variance + noise);
  }
}
