package io.fieldstream.model.calibration;

import io.fieldstream.linalg.PointTree;
import io.fieldstream.linalg.Ranks;
import io.fieldstream.model.Columns;
import io.fieldstream.model.spatial.Frame;
import io.fieldstream.space.Space;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Sets each of a window's references against the cheap sensors around it. */
public final class Pairing {
  /** So many are averaged, by inverse distance, that their own gains and sites even out. */
  private static final int NEIGHBOURS = 12;

  /**
   * A lower power of the distance would smooth a rough field, and the gain would make up for that.
   */
  private static final double POWER = 1.5;

  /** A sensor is beside a reference within this share of the network's extent. */
  private static final double BESIDE = 0.002;

  /** A neighbour this many spreads from the others, and by half of their value, is passed over. */
  private static final double WILD = 4;

  /** A window takes at most this many references, by turns. */
  private static final int MOST_REFERENCES = 40;

  /** One sensor's value in a window, and its terms. */
  public record Value(String sensor, double[] position, double value, double[] terms) {}

  private Pairing() {}

  public static List<Pair> of(Space space, long window, List<Value> references, List<Value> cheap) {
    List<Pair> pairs = new ArrayList<>();
    if (cheap.isEmpty() || references.isEmpty()) {
      return pairs;
    }
    int size = Frame.size(space);
    double[] points =
        Frame.embed(
            space, cheap.stream().flatMapToDouble(one -> Arrays.stream(one.position)).toArray());
    PointTree tree = new PointTree(points, size);
    double beside = BESIDE * extent(space);
    int count = Math.min(MOST_REFERENCES, references.size());
    for (int k = 0; k < count; k++) {
      Value reference = references.get(Math.floorMod(window * count + k, references.size()));
      double[] at = Frame.embed(space, reference.position);
      int[] near = believed(tree.nearest(at, at, NEIGHBOURS), cheap);
      double[] distances = Columns.of(near.length, j -> Math.sqrt(separation(points, near[j], at)));
      boolean isBeside = Ranks.quantile(distances, 0) <= beside;
      double[] weights =
          Columns.of(
              near.length,
              j -> !isBeside ? Math.pow(distances[j], -POWER) : distances[j] <= beside ? 1 : 0);
      pairs.add(
          new Pair(
              window,
              reference.sensor,
              "",
              reference.value,
              mean(weights, j -> cheap.get(near[j]).value),
              Columns.of(
                  reference.terms.length, t -> mean(weights, j -> cheap.get(near[j]).terms[t]))));
      IntStream.Builder close = IntStream.builder();
      tree.within(
          Columns.of(size, axis -> at[axis] - beside),
          Columns.of(size, axis -> at[axis] + beside),
          close::add);
      close
          .build()
          .sorted()
          .mapToObj(cheap::get)
          .forEach(
              one ->
                  pairs.add(
                      new Pair(
                          window,
                          reference.sensor,
                          one.sensor,
                          reference.value,
                          one.value,
                          one.terms)));
    }
    return pairs;
  }

  /** The distance from the middle of the bounds to a corner, doubled. */
  private static double extent(Space space) {
    double[] corner = Frame.embed(space, Columns.of(space.dimensions(), space::lower));
    double[] middle =
        Frame.embed(
            space,
            Columns.of(space.dimensions(), axis -> (space.lower(axis) + space.upper(axis)) / 2));
    return 2 * Math.sqrt(separation(corner, 0, middle));
  }

  private static double separation(double[] points, int point, double[] other) {
    double sum = 0;
    for (int axis = 0; axis < other.length; axis++) {
      sum += Columns.square(points[point * other.length + axis] - other[axis]);
    }
    return sum;
  }

  private static int[] believed(int[] near, List<Value> cheap) {
    double[] values = Columns.of(near.length, j -> cheap.get(near[j]).value);
    double centre = Ranks.median(values);
    double most = WILD * Ranks.spread(values) + Math.abs(centre) / 2;
    return Arrays.stream(near).filter(i -> Math.abs(cheap.get(i).value - centre) <= most).toArray();
  }

  /** The weighted mean of the values that are not NaN. */
  private static double mean(double[] weights, IntToDoubleFunction value) {
    double sum = 0;
    double total = 0;
    for (int j = 0; j < weights.length; j++) {
      double own = value.applyAsDouble(j);
      if (!Double.isNaN(own)) {
        sum += weights[j] * own;
        total += weights[j];
      }
    }
    return sum / total;
  }
}
