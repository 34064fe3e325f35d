package io.fieldstream.model.engine;

import io.fieldstream.kriging.Transform;
import io.fieldstream.model.Bytes;
import io.fieldstream.model.Scale;
import io.fieldstream.model.Setup;
import org.jspecify.annotations.Nullable;

/**
 * A forecast of one variable's seats, kept until its window comes and it can be scored.
 *
 * @param means for each response and seat, on the working scale
 * @param variances the model's own
 * @param widening the factor that they were published with
 * @param trial its correction by a background, if it had one
 */
record Issued(
    int lead,
    int variable,
    Scale scale,
    int[] ids,
    double[][] means,
    double[] variances,
    double widening,
    Steering.@Nullable Trial trial) {
  double[] meansOf(int seat) {
    return means.length == 1
        ? new double[] {means[0][seat]}
        : new double[] {means[0][seat], means[1][seat]};
  }

  Transform.Estimate reading(int seat) {
    return scale.estimate(meansOf(seat), widening * variances[seat]);
  }

  void write(Bytes.Writer out) {
    out.putInt(lead).putInt(variable);
    scale.write(out);
    out.putInts(ids)
        .putTable(means)
        .putDoubles(variances)
        .putDouble(widening)
        .putFlag(trial != null);
    if (trial != null) {
      trial.write(out);
    }
  }

  static Issued read(Bytes.Reader in, Setup setup) {
    int lead = in.getInt();
    int variable = in.getInt();
    Scale scale = Scale.read(in, setup.variables().get(variable).quantity());
    return new Issued(
        lead,
        variable,
        scale,
        in.getInts(),
        in.getTable(),
        in.getDoubles(),
        in.getDouble(),
        in.getFlag() ? Steering.Trial.read(in) : null);
  }
}
