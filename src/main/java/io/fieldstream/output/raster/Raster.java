package io.fieldstream.output.raster;

import com.fasterxml.jackson.databind.JsonNode;
import io.fieldstream.config.Config;
import io.fieldstream.config.Grid;
import io.fieldstream.kriging.Quantity;
import io.fieldstream.kriging.Transform;
import io.fieldstream.model.Columns;
import io.fieldstream.space.Space;
import io.fieldstream.window.Layout;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One variable's grid for one window. Cells whose block has not come are NaN. */
public final class Raster {
  /** The standard errors on each side of a mean, where a block gives no 95% interval. */
  public static final double Z95 = 1.959963984540054;

  final boolean geographic;
  final int[] shape;
  final double[][] bounds;
  final double[] mean;
  final double[] standardError;
  final double[] lower;
  final double[] upper;
  final boolean[] supported;

  /** An empty grid of the kind that a block, as JSON, belongs to. */
  Raster(JsonNode block) {
    this(
        block.path("geographic").asBoolean(),
        block.path("shape").valueStream().mapToInt(JsonNode::asInt).toArray(),
        block
            .path("bounds")
            .valueStream()
            .map(ends -> ends.valueStream().mapToDouble(JsonNode::asDouble).toArray())
            .toArray(double[][]::new));
  }

  private Raster(boolean geographic, int[] shape, double[][] bounds) {
    this.geographic = geographic;
    this.shape = shape;
    this.bounds = bounds;
    mean = Layout.absent(Arrays.stream(shape).reduce(1, Math::multiplyExact));
    standardError = mean.clone();
    lower = mean.clone();
    upper = mean.clone();
    supported = new boolean[mean.length];
  }

  void add(JsonNode block) {
    int offset = block.path("offset").asInt();
    for (int i = 0; i < block.path("mean").size() && offset + i < mean.length; i++) {
      int cell = offset + i;
      mean[cell] = block.path("mean").path(i).asDouble();
      standardError[cell] = block.path("standardError").path(i).asDouble();
      double margin = Z95 * standardError[cell];
      lower[cell] = block.path("lower").path(i).asDouble(mean[cell] - margin);
      upper[cell] = block.path("upper").path(i).asDouble(mean[cell] + margin);
      supported[cell] = block.path("supported").path(i).asBoolean(true);
    }
  }

  /**
   * A map on a config's grid. One that was made on another gives its nearest cells, and none NaN.
   */
  static Raster on(Space space, Grid grid, @Nullable Raster given) {
    Raster wanted =
        new Raster(
            space.hasLongitude(),
            grid.shape(),
            IntStream.range(0, space.dimensions())
                .mapToObj(axis -> new double[] {space.lower(axis), space.upper(axis)})
                .toArray(double[][]::new));
    if (given != null
        && Arrays.equals(given.shape, wanted.shape)
        && Arrays.deepEquals(given.bounds, wanted.bounds)) {
      return given;
    }
    for (int cell = 0; given != null && cell < wanted.mean.length; cell++) {
      double[] found = given.at(grid.places().position(cell), false).orElse(null);
      if (found != null) {
        wanted.mean[cell] = found[0];
        wanted.standardError[cell] = found[1];
        wanted.lower[cell] = found[2];
        wanted.upper[cell] = found[3];
        wanted.supported[cell] = found[4] > 0;
      }
    }
    return wanted;
  }

  /** For each of a variable's thresholds, the chance that each cell is above it. */
  Map<Double, double[]> chances(Config config, String variable) {
    Quantity quantity = Scale.quantityOf(config, variable);
    Map<Double, double[]> layers = new LinkedHashMap<>();
    for (double level : config.questions().thresholds(variable)) {
      layers.put(
          level,
          Columns.of(
              mean.length,
              cell ->
                  Double.isNaN(mean[cell])
                      ? Double.NaN
                      : Exceedance.of(
                          new Transform.Estimate(
                              mean[cell], standardError[cell], lower[cell], upper[cell]),
                          level,
                          quantity)));
    }
    return layers;
  }

  /** A threshold as a part of a name. */
  static String spell(double threshold) {
    return BigDecimal.valueOf(threshold).stripTrailingZeros().toPlainString();
  }

  public byte[] toGeoTiff(int slice, Config config, String variable) {
    String unit = Scale.quantityOf(config, variable).unit();
    List<GeoTiff.Band> bands =
        new ArrayList<>(
            List.of(
                new GeoTiff.Band("mean", unit, mean),
                new GeoTiff.Band("standard error", unit, standardError)));
    chances(config, variable)
        .forEach(
            (level, chances) ->
                bands.add(new GeoTiff.Band("chance above " + spell(level), "", chances)));
    return GeoTiff.of(this, slice, bands);
  }

  /** The cell that holds a position, in the grid that a block belongs to; empty outside it. */
  public static OptionalInt cellAt(JsonNode block, double[] position) {
    int cell = 0;
    for (int axis = position.length - 1; axis >= 0; axis--) {
      double start = block.path("bounds").path(axis).path(0).asDouble();
      double extent = block.path("bounds").path(axis).path(1).asDouble() - start;
      double offset = position[axis] - start;
      offset -=
          axis == 0 && block.path("geographic").asBoolean() ? 360 * Math.floor(offset / 360) : 0;
      if (!(offset >= 0 && offset <= extent)) {
        return OptionalInt.empty();
      }
      int cells = block.path("shape").path(axis).asInt();
      cell = cell * cells + Math.min(cells - 1, (int) (offset / extent * cells));
    }
    return OptionalInt.of(cell);
  }

  int width() {
    return shape[0];
  }

  int height() {
    return shape.length > 1 ? shape[1] : 1;
  }

  public int slices() {
    return shape.length > 2 ? shape[2] : 1;
  }

  /** The cell at a column, and a row counted from the top, as images count them. */
  int cell(int column, int rowFromTop, int slice) {
    return (slice * height() + height() - 1 - rowFromTop) * width() + column;
  }

  /**
   * The mean, standard error, interval and supported share at a position; empty outside the bounds.
   *
   * @param blended whether they are linear between cell centres, or those of the position's cell
   */
  public Optional<double[]> at(double[] position, boolean blended) {
    if (position.length != shape.length) {
      return Optional.empty();
    }
    double[] steps = new double[shape.length];
    for (int axis = 0; axis < shape.length; axis++) {
      double offset = position[axis] - bounds[axis][0];
      double extent = bounds[axis][1] - bounds[axis][0];
      offset -= geographic && axis == 0 ? 360 * Math.floor(offset / 360) : 0;
      if (!(offset >= 0 && offset <= extent)) {
        return Optional.empty();
      }
      double along = offset / extent * shape[axis];
      steps[axis] = blended ? along - 0.5 : Math.min(shape[axis] - 1, Math.floor(along));
    }
    double[] result = new double[5];
    for (int corner = 0; corner < 1 << shape.length; corner++) {
      double weight = 1;
      int cell = 0;
      for (int axis = shape.length - 1; axis >= 0; axis--) {
        int index = (int) Math.floor(steps[axis]) + ((corner >> axis) & 1);
        weight *= 1 - Math.abs(steps[axis] - index);
        boolean wraps = axis == 0 && geographic && bounds[0][1] - bounds[0][0] == 360;
        cell =
            cell * shape[axis]
                + (wraps
                    ? Math.floorMod(index, shape[axis])
                    : Math.max(0, Math.min(shape[axis] - 1, index)));
      }
      result[0] += weight * mean[cell];
      result[1] += weight * standardError[cell];
      result[2] += weight * lower[cell];
      result[3] += weight * upper[cell];
      result[4] += supported[cell] ? weight : 0;
    }
    return Double.isNaN(result[0]) ? Optional.empty() : Optional.of(result);
  }
}
