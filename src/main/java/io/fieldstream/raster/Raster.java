package io.fieldstream.raster;

import com.fasterxml.jackson.databind.JsonNode;
import io.fieldstream.window.Layout;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/** One variable's grid for one window. Cells whose block has not come are NaN. */
public final class Raster {
  final String variable;
  final String window;
  final boolean geographic;
  final int[] shape;
  final double[][] bounds;
  final double[] mean;
  final double[] standardError;

  private int missingBlocks;

  /** An empty grid of the kind that a block, as JSON, belongs to. */
  public Raster(JsonNode block) {
    variable = block.path("variable").asText();
    window = block.path("windowStart").asText("all");
    geographic = block.path("geographic").asBoolean();
    shape =
        IntStream.range(0, block.path("shape").size())
            .map(axis -> block.path("shape").path(axis).asInt())
            .toArray();
    bounds =
        IntStream.range(0, shape.length)
            .mapToObj(
                axis ->
                    new double[] {
                      block.path("bounds").path(axis).path(0).asDouble(),
                      block.path("bounds").path(axis).path(1).asDouble()
                    })
            .toArray(double[][]::new);
    mean = Layout.absent(Arrays.stream(shape).reduce(1, Math::multiplyExact));
    standardError = mean.clone();
    missingBlocks = block.path("blocks").asInt();
  }

  /** Fills in a block, and returns whether the grid is now whole. */
  public boolean add(JsonNode block) {
    int offset = block.path("offset").asInt();
    for (int i = 0; i < block.path("mean").size() && offset + i < mean.length; i++) {
      mean[offset + i] = block.path("mean").path(i).asDouble();
      standardError[offset + i] = block.path("standardError").path(i).asDouble();
    }
    return --missingBlocks == 0;
  }

  int width() {
    return shape[0];
  }

  int height() {
    return shape.length > 1 ? shape[1] : 1;
  }

  int slices() {
    return shape.length > 2 ? shape[2] : 1;
  }

  /** The cell at a column, and a row counted from the top, as images count them. */
  int cell(int column, int rowFromTop, int slice) {
    return (slice * height() + height() - 1 - rowFromTop) * width() + column;
  }

  /**
   * The mean and standard error at a position, linear between cell centres; empty outside the
   * bounds.
   */
  public Optional<double[]> at(double[] position) {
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
      steps[axis] = offset / extent * shape[axis] - 0.5;
    }
    double[] result = new double[2];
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
    }
    return Double.isNaN(result[0]) ? Optional.empty() : Optional.of(result);
  }
}
