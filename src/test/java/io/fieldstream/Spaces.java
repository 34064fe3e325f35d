package io.fieldstream;

import io.fieldstream.space.Geometry;
import io.fieldstream.space.Space;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** Every geometry with every distance, and positions that crowd where mistakes hide. */
public final class Spaces {
  private Spaces() {}

  public static Space square(double side) {
    return Space.of(Geometry.RECTANGLE, new double[] {0, side}, new double[] {0, side});
  }

  public static Stream<Space> all() {
    return Arrays.stream(Geometry.values())
        .flatMap(
            geometry ->
                geometry.distances().stream()
                    .map(
                        distance -> {
                          double[][] bounds =
                              switch (geometry) {
                                case SPHERE -> new double[][] {{-180, 180}, {-90, 90}};
                                case RING, CYLINDER ->
                                    new double[][] {{0, 360}, {-40, 40}, {0, 60}};
                                default -> new double[][] {{150, 210}, {50, 90}, {0, 30}};
                              };
                          return new Space(
                              geometry,
                              Arrays.copyOf(bounds, geometry.dimensions()),
                              distance,
                              180 / Math.PI);
                        }));
  }

  /** Positions, half of whose coordinates are on or beside a bound or a multiple of ten. */
  public static double[][] crowded(Space space, int count, Random random) {
    double[][] positions = new double[count][space.dimensions()];
    for (double[] position : positions) {
      Arrays.setAll(
          position,
          axis -> {
            double anywhere = space.lower(axis) + space.extent(axis) * random.nextDouble();
            double special =
                random.nextBoolean()
                    ? 10 * Math.rint(anywhere / 10)
                    : random.nextBoolean() ? space.lower(axis) : space.upper(axis);
            return random.nextBoolean()
                ? anywhere
                : Math.max(
                    space.lower(axis),
                    Math.min(
                        space.upper(axis),
                        special + (random.nextBoolean() ? 0 : random.nextGaussian())));
          });
      space.normalize(position);
    }
    return positions;
  }

  public static double[] flat(double[][] rows) {
    return Arrays.stream(rows).flatMapToDouble(Arrays::stream).toArray();
  }

  public static double[] normals(Random random, int count) {
    return DoubleStream.generate(random::nextGaussian).limit(count).toArray();
  }
}
