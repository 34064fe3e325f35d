package io.fieldstream.input.background;

import io.fieldstream.space.Space;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.DoubleSummaryStatistics;
import java.util.List;

/** The weights of the sources that were last seen, so that a model's runs share theirs. */
final class Geometries {
  private static final int KEPT = 3;

  private record Known(
      List<double[]> coordinates, int[] strides, boolean longitudes, Resampling weights) {}

  private final Space space;
  private final Deque<Known> known = new ArrayDeque<>();

  Geometries(Space space) {
    this.space = space;
  }

  /**
   * The weights for a source.
   *
   * @param coordinates along each axis: of its rows and columns, or of every place
   * @param strides how far apart the places of rows and columns are; none if every place is given
   */
  Resampling of(List<double[]> coordinates, int[] strides, boolean longitudes) {
    for (Known seen : known) {
      if (Arrays.deepEquals(seen.coordinates.toArray(), coordinates.toArray())
          && Arrays.equals(seen.strides, strides)
          && seen.longitudes == longitudes) {
        return seen.weights;
      }
    }
    Resampling weights =
        strides.length > 0
            ? Rectilinear.of(coordinates, strides, space, longitudes)
            : Scattered.of(coordinates.get(0), coordinates.get(1), space, longitudes);
    known.addFirst(new Known(coordinates, strides, longitudes, weights));
    if (known.size() > KEPT) {
      known.removeLast();
    }
    return weights;
  }

  /** The refusal of a source that has nothing in the bounds. */
  IOException elsewhere(List<double[]> coordinates) {
    List<String> spans = new ArrayList<>();
    List<String> bounds = new ArrayList<>();
    for (int axis = 0; axis < coordinates.size(); axis++) {
      DoubleSummaryStatistics span =
          Arrays.stream(coordinates.get(axis)).filter(Double::isFinite).summaryStatistics();
      spans.add("[" + (float) span.getMin() + ", " + (float) span.getMax() + "]");
      bounds.add("[" + (float) space.lower(axis) + ", " + (float) space.upper(axis) + "]");
    }
    return new IOException(
        "it is for another region, or has too few places to make a map. It covers "
            + spans
            + ", and space.bounds is "
            + bounds
            + ". Its positions must be in the sensors' coordinates");
  }
}
