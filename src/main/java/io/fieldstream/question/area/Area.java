package io.fieldstream.question.area;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.locationtech.jts.algorithm.Orientation;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.geom.LinearRing;
import org.locationtech.jts.geom.Polygon;
import org.locationtech.jts.simplify.TopologyPreservingSimplifier;

/**
 * A named part of the space.
 *
 * @param shape valid polygons, with longitudes as the bounds spell them
 */
public record Area(String name, Geometry shape) {
  /** A position inside it. */
  public double[] position() {
    Coordinate inside = shape.getInteriorPoint().getCoordinate();
    return new double[] {inside.x, inside.y};
  }

  /** Its polygons as GeoJSON nests them, without the bends that are smaller than a tolerance. */
  public List<List<List<double[]>>> outline(double tolerance) {
    Geometry simple = TopologyPreservingSimplifier.simplify(shape, tolerance);
    return IntStream.range(0, simple.getNumGeometries())
        .mapToObj(i -> (Polygon) simple.getGeometryN(i))
        .map(
            polygon ->
                IntStream.rangeClosed(0, polygon.getNumInteriorRing())
                    .mapToObj(
                        i ->
                            ring(
                                i == 0
                                    ? polygon.getExteriorRing()
                                    : polygon.getInteriorRingN(i - 1),
                                i == 0))
                    .toList())
        .toList();
  }

  private static List<double[]> ring(LinearRing ring, boolean outer) {
    LinearRing wound = Orientation.isCCW(ring.getCoordinates()) == outer ? ring : ring.reverse();
    return Arrays.stream(wound.getCoordinates()).map(at -> new double[] {at.x, at.y}).toList();
  }
}
