package io.fieldstream.step.task;

import io.fieldstream.config.Config;
import io.fieldstream.learn.Sample;
import io.fieldstream.window.Layout;
import io.fieldstream.window.Readings;
import io.fieldstream.wire.Packer;
import io.fieldstream.wire.Unpacker;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;

/**
 * A window's samples of one thing to map, in an order that does not depend on their arrival.
 *
 * @param name a variable's, or {@code source-N}
 * @param samples with one variable, which is NaN in a sample that has only others
 */
public record LayerSamples(String name, Readings samples) {
  /** The samples of a window, with one value of each. */
  public static LayerSamples of(String name, Readings window, IntToDoubleFunction value) {
    Layout all = window.layout();
    Readings samples =
        new Readings(new Layout(all.dimensions(), 1, all.covariates()), window.size());
    double[] row = new double[samples.layout().width()];
    for (int i = 0; i < window.size(); i++) {
      row[0] = value.applyAsDouble(i);
      System.arraycopy(window.values(), i * all.width() + all.variables(), row, 1, row.length - 1);
      samples.add(window, i, window.time(i), row, 0);
    }
    return new LayerSamples(name, samples);
  }

  public static LayerSamples of(String name, byte[] bytes, Config config) {
    return new LayerSamples(
        name,
        new Unpacker(bytes)
            .getReadings(new Layout(config.space().dimensions(), 1, config.covariates().size())));
  }

  /** One of the samples; absent if it lacks the value or a covariate. */
  public Optional<Sample> sample(int index) {
    Layout layout = samples.layout();
    double value = samples.value(index, 0);
    double weight = samples.value(index, layout.weightAt());
    double[] covariates =
        Arrays.copyOfRange(
            samples.values(),
            index * layout.width() + 1,
            index * layout.width() + layout.weightAt());
    return Double.isNaN(value) || Arrays.stream(covariates).anyMatch(Double::isNaN)
        ? Optional.empty()
        : Optional.of(
            new Sample(
                samples.sensor(index),
                samples.time(index),
                samples.position(index),
                covariates,
                value,
                Double.isNaN(weight) ? 1 : weight));
  }

  public byte[] toBytes() {
    return new Packer().putReadings(samples).toBytes();
  }
}
