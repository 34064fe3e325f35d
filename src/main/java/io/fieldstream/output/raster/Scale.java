package io.fieldstream.output.raster;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fieldstream.config.Config;
import io.fieldstream.kriging.Quantity;
import java.math.BigDecimal;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The ends of a variable's colour scale, in round numbers. They come from the sensors and the
 * supported cells, so that a guess in an empty corner cannot set them. They are never closer than
 * several times the noise, so that a flat field looks flat.
 *
 * @param error the upper end of the scale for standard errors
 */
public record Scale(double lower, double upper, double error) {
  private static final int CELLS_PER_FRAME = 3000;
  private static final double TAIL = 0.02;
  private static final double EPISODE = 0.1;

  /** What a layer's values are. Nothing is known of a source's. */
  public static Quantity quantityOf(Config config, String layer) {
    int index = config.variables().indexOf(layer);
    return index < 0 ? Quantity.PLAIN : config.quantities().get(index);
  }

  /** One scale for some frames of a variable. */
  public static Scale of(List<Frame> frames, Quantity quantity) {
    double[] readings = ofSensors(frames, Frame.Sensor::value);
    double[] misses =
        ofSensors(frames, one -> Math.abs(quantity.difference(one.value(), one.expected())));
    double[] means = ofCells(frames, raster -> raster.mean);
    double[] errors = ofCells(frames, raster -> raster.standardError);
    double error = roundUp(errors.length == 0 ? 1 : 1.25 * quantile(errors, 1 - TAIL));
    if (quantity.isCircular()) {
      return new Scale(0, quantity.period(), error);
    }
    double[] values = readings.length > 0 ? readings : means;
    if (values.length == 0) {
      return new Scale(0, 1, error);
    }
    double least = values[0];
    double most = values[values.length - 1];
    double lower = quantile(values, TAIL);
    double upper = quantile(values, 1 - TAIL);
    if (means.length > 0) {
      lower = Math.max(least, Math.min(lower, quantile(means, TAIL)));
      upper = Math.min(most, Math.max(upper, quantile(means, 1 - TAIL)));
    }
    for (Frame frame : frames) {
      // A day on which much of the network is extreme must not be one flat colour.
      double[] own = ofSensors(List.of(frame), Frame.Sensor::value);
      if (own.length * EPISODE >= 1) {
        lower = Math.min(lower, quantile(own, EPISODE));
        upper = Math.max(upper, quantile(own, 1 - EPISODE));
      }
    }
    // The errors of a forecast, or of a window without readings, are no measure of the noise.
    boolean isCarried = frames.stream().allMatch(Frame::isCarried);
    double noise =
        misses.length > 0
            ? 8 * quantile(misses, 0.5)
            : errors.length > 0 && !isCarried ? 6 * quantile(errors, 0.5) : 0;
    double span = Math.max(upper - lower, Math.max(noise, 10 * quantity.resolution()));
    if (span <= 1e-9 * Math.abs(upper) || span < 1e-300) {
      span = Math.max(1, Math.abs(upper) / 50);
    }
    double floor = Math.max(quantity.lower(), least >= 0 ? 0 : Double.NEGATIVE_INFINITY);
    lower = Math.max(floor, Math.min(quantity.upper() - span, (lower + upper - span) / 2));
    return rounded(lower, lower + span, error, quantity);
  }

  /** This scale, unless much of another lies outside it; then one that holds both. */
  public Scale holding(Scale other, Quantity quantity) {
    double slack = 0.2 * (upper - lower);
    double wider = other.error > 2 * error ? other.error : error;
    return other.lower >= lower - slack && other.upper <= upper + slack
        ? new Scale(lower, upper, wider)
        : rounded(Math.min(lower, other.lower), Math.max(upper, other.upper), wider, quantity);
  }

  public ObjectNode toJson() {
    return JsonNodeFactory.instance
        .objectNode()
        .put("lower", lower)
        .put("upper", upper)
        .put("error", error);
  }

  private static Scale rounded(double lower, double upper, double error, Quantity quantity) {
    double step = roundUp((upper - lower) / 20);
    return new Scale(
        Math.max(quantity.lower(), times(Math.floor(lower / step), step)),
        Math.min(quantity.upper(), times(Math.ceil(upper / step), step)),
        error);
  }

  /** A multiple of a step, without a binary fraction's stray digits. */
  static double times(double count, double step) {
    return BigDecimal.valueOf(count).multiply(BigDecimal.valueOf(step)).doubleValue();
  }

  /** The least of 1, 2 or 5 times a power of ten that is no less than a size. */
  static double roundUp(double size) {
    if (!(size > 1e-300)) {
      return 1;
    }
    int power = (int) Math.floor(Math.log10(size));
    return IntStream.of(1, 2, 5, 10, 20)
        .mapToDouble(digit -> BigDecimal.valueOf(digit, -power).doubleValue())
        .filter(round -> round >= size)
        .findFirst()
        .orElse(size);
  }

  private static double[] ofSensors(List<Frame> frames, ToDoubleFunction<Frame.Sensor> number) {
    return sorted(
        frames.stream()
            .flatMap(frame -> frame.sensors.stream())
            .filter(
                sensor ->
                    sensor.state() == Frame.State.SOUND || sensor.state() == Frame.State.FORECAST)
            .mapToDouble(number));
  }

  private static double[] ofCells(List<Frame> frames, Function<Raster, double[]> layer) {
    return sorted(
        frames.stream()
            .flatMap(frame -> frame.raster().stream())
            .flatMapToDouble(
                raster -> {
                  double[] values = layer.apply(raster);
                  int[] cells =
                      IntStream.range(0, values.length).filter(i -> raster.supported[i]).toArray();
                  return IntStream.iterate(
                          0, i -> i < cells.length, i -> i + 1 + cells.length / CELLS_PER_FRAME)
                      .mapToDouble(i -> values[cells[i]]);
                }));
  }

  private static double[] sorted(DoubleStream values) {
    return values.filter(Double::isFinite).sorted().toArray();
  }

  private static double quantile(double[] sorted, double share) {
    return sorted[(int) Math.round(share * (sorted.length - 1))];
  }
}
