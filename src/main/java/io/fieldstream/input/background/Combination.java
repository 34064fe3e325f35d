package io.fieldstream.input.background;

import io.fieldstream.model.Slice;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** Makes a window's slice of the pictures that bear on it. */
final class Combination {
  private Combination() {}

  /**
   * A total is the mean rate times the window's length, so a missing picture does not count as 0.
   *
   * @param isRate whether a frame's values are for each millisecond
   */
  static Optional<Slice> of(
      Timeline timeline,
      long window,
      boolean summed,
      Function<Frame, Picture> pictures,
      Predicate<Frame> isRate) {
    List<Timeline.Part> parts = timeline.parts(window);
    if (parts.isEmpty()) {
      return Optional.empty();
    }
    double length = timeline.length(window);
    Lattice lattice = pictures.apply(parts.get(0).frame()).lattice();
    double[] sums = new double[lattice.size()];
    double[] totals = new double[lattice.size()];
    for (Timeline.Part part : parts) {
      Picture picture = pictures.apply(part.frame());
      if (picture.lattice().size() > lattice.size()) {
        sums = carry(sums, lattice, picture.lattice());
        totals = carry(totals, lattice, picture.lattice());
        lattice = picture.lattice();
      }
      double factor = !summed ? 1 : isRate.test(part.frame()) ? length : length / part.span();
      float[] values = picture.on(lattice);
      for (int node = 0; node < values.length; node++) {
        if (!Float.isNaN(values[node])) {
          sums[node] += part.weight() * factor * values[node];
          totals[node] += part.weight();
        }
      }
    }
    double half = 0.499 * parts.stream().mapToDouble(Timeline.Part::weight).sum();
    float[] values = new float[sums.length];
    boolean any = false;
    for (int node = 0; node < values.length; node++) {
      values[node] = totals[node] < half ? Float.NaN : (float) (sums[node] / totals[node]);
      any |= totals[node] >= half;
    }
    return any ? Optional.of(lattice.slice(values)) : Optional.empty();
  }

  /** Moves sums to a finer lattice. */
  private static double[] carry(double[] sums, Lattice from, Lattice to) {
    float[] values = new float[sums.length];
    for (int node = 0; node < sums.length; node++) {
      values[node] = (float) sums[node];
    }
    float[] moved = new Picture(from, values).on(to);
    return IntStream.range(0, moved.length)
        .mapToDouble(node -> Float.isNaN(moved[node]) ? 0 : moved[node])
        .toArray();
  }
}
