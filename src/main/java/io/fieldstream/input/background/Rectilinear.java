package io.fieldstream.input.background;

import io.fieldstream.space.Space;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Resamples a source whose places are rows and columns. An evenly spaced axis is only cropped, so
 * its values stay exact. An uneven one is interpolated, and one that is too fine is averaged.
 */
final class Rectilinear {
  /** The most of a source's lines that are averaged for one of the lattice's. */
  private static final int MOST_AVERAGED = 4;

  /** A gap this many times its neighbours is a hole in the source. */
  private static final double HOLE = 2.5;

  /** Coordinates that were rounded when they were written are even to this share of a step. */
  private static final double ROUNDING = 0.03;

  /** A line of the source, with its index there. */
  private record Line(double at, int index) {}

  private record Share(int index, double weight) {}

  private final List<Line> lines;
  private final double lower;
  private final double upper;
  private final double step;
  private final boolean even;

  private Rectilinear(double[] coordinates, Space space, int axis, boolean turning) {
    List<Line> all = new ArrayList<>();
    for (int turn = turning ? -2 : 0; turn <= (turning ? 2 : 0); turn++) {
      for (int i = 0; i < coordinates.length; i++) {
        if (Double.isFinite(coordinates[i])) {
          all.add(new Line(coordinates[i] + 360 * turn, i));
        }
      }
    }
    all.sort(Comparator.comparingDouble(Line::at));
    lines = new ArrayList<>();
    for (Line line : all) {
      if (lines.isEmpty() || line.at - lines.get(lines.size() - 1).at > (turning ? 1e-7 : 0)) {
        lines.add(line);
      }
    }
    // Keep the lines in the bounds, and those next to them whose cells reach in.
    int first = 0;
    while (first < lines.size()
        && lines.get(first).at + reach(first, 1) <= space.lower(axis) + margin(first)) {
      first++;
    }
    int last = lines.size() - 1;
    while (last >= 0 && lines.get(last).at - reach(last, -1) >= space.upper(axis) - margin(last)) {
      last--;
    }
    if (first > last) {
      lower = upper = step = Double.NaN;
      even = false;
      return;
    }
    lower = lines.get(first).at;
    upper = lines.get(last).at;
    double mean =
        last > first
            ? (upper - lower) / (last - first)
            : Math.max(reach(first, 1), reach(first, -1)) * 2;
    int from = first;
    even =
        IntStream.rangeClosed(first, last)
            .allMatch(
                i -> Math.abs(lines.get(i).at - lower - (i - from) * mean) <= ROUNDING * mean);
    double[] gaps = IntStream.range(first, last).mapToDouble(this::gap).sorted().toArray();
    step = even ? mean : gaps[gaps.length / 10] / 2;
  }

  /** The gap after a line; infinite at the ends. */
  private double gap(int line) {
    return line < 0 || line + 1 >= lines.size()
        ? Double.POSITIVE_INFINITY
        : lines.get(line + 1).at - lines.get(line).at;
  }

  private boolean isHole(int line) {
    double before = gap(line - 1);
    double after = gap(line + 1);
    double beside =
        Double.isInfinite(before) || Double.isInfinite(after)
            ? Math.min(before, after)
            : Math.max(before, after);
    return Double.isInfinite(gap(line)) || gap(line) > HOLE * beside;
  }

  /** How far a line bears on one side: to the next, or else half a cell. */
  private double reach(int line, int side) {
    int own = side > 0 ? line : line - 1;
    int other = side > 0 ? line - 1 : line;
    return !isHole(own) ? gap(own) : isHole(other) ? 0 : gap(other) / 2;
  }

  private double margin(int line) {
    return 1e-6 * Math.min(reach(line, 1), reach(line, -1));
  }

  /**
   * The weights for one or two axes.
   *
   * @param strides how far apart the source's places are along each
   * @param longitudes whether the first is the same after a turn of 360
   */
  static Resampling of(List<double[]> coordinates, int[] strides, Space space, boolean longitudes) {
    List<Rectilinear> sides =
        IntStream.range(0, coordinates.size())
            .mapToObj(
                axis ->
                    new Rectilinear(coordinates.get(axis), space, axis, longitudes && axis == 0))
            .toList();
    if (sides.stream().anyMatch(side -> !(side.step > 0))) {
      return Resampling.nowhere();
    }
    double[] wanted =
        sides.stream().mapToDouble(side -> (side.upper - side.lower) / side.step + 1).toArray();
    double nodes = Arrays.stream(wanted).reduce(1, (a, b) -> a * b);
    double excess = nodes / (1.1 * Lattice.MOST_NODES) <= 1 ? 1 : nodes / Lattice.MOST_NODES;
    double fewest = Arrays.stream(wanted).min().orElseThrow();
    // A narrow strip keeps its few lines, and is thinned along its length alone.
    boolean strip = sides.size() == 1 || fewest / Math.sqrt(excess) < 20;
    List<Lattice.Axis> axes = new ArrayList<>();
    List<List<List<Share>>> shares = new ArrayList<>();
    for (int a = 0; a < sides.size(); a++) {
      Rectilinear side = sides.get(a);
      double thinning =
          !strip ? Math.sqrt(excess) : sides.size() == 1 || wanted[a] > fewest ? excess : 1;
      Lattice.Axis axis = Lattice.Axis.over(side.lower, side.upper, side.step * thinning);
      axes.add(axis);
      shares.add(
          IntStream.range(0, axis.count())
              .mapToObj(node -> side.shares(axis.at(node), axis.step(), thinning == 1 && side.even))
              .toList());
    }
    Resampling.Builder weights = new Resampling.Builder();
    for (List<Share> row : sides.size() == 1 ? List.of(List.of(new Share(0, 1))) : shares.get(1)) {
      for (List<Share> column : shares.get(0)) {
        for (Share y : row) {
          for (Share x : column) {
            weights.add(
                x.index * strides[0] + y.index * strides[strides.length - 1], x.weight * y.weight);
          }
        }
        weights.endNode();
      }
    }
    return weights.build(new Lattice(axes));
  }

  /** The index of the first line at or past a coordinate. */
  private int ceiling(double at) {
    int found =
        Collections.binarySearch(lines, new Line(at, 0), Comparator.comparingDouble(Line::at));
    return found < 0 ? -found - 1 : found;
  }

  private List<Share> shares(double at, double width, boolean cropped) {
    int from = ceiling(at - width / 2);
    int within = ceiling(at + width / 2) - from;
    if (cropped) {
      return List.of(new Share(lines.get(from).index, 1));
    }
    if (within >= 3) {
      int taken = Math.min(within, MOST_AVERAGED);
      return IntStream.range(0, taken)
          .mapToObj(
              k ->
                  new Share(
                      lines.get(from + (int) ((k + 0.5) * within / taken)).index, 1.0 / taken))
          .toList();
    }
    int after = ceiling(at);
    if (isHole(after - 1)) {
      return IntStream.of(after - 1, after)
          .filter(
              i ->
                  i >= 0
                      && i < lines.size()
                      && Math.abs(at - lines.get(i).at)
                          <= reach(i, i < after ? 1 : -1) + 1e-6 * width)
          .limit(1)
          .mapToObj(i -> new Share(lines.get(i).index, 1))
          .toList();
    }
    double share = (at - lines.get(after - 1).at) / gap(after - 1);
    return List.of(
        new Share(lines.get(after - 1).index, 1 - share), new Share(lines.get(after).index, share));
  }
}
