package io.fieldstream.question.area;

import io.fieldstream.model.Columns;
import io.fieldstream.space.Space;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.locationtech.jts.algorithm.locate.IndexedPointInAreaLocator;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.geom.Location;
import org.locationtech.jts.geom.Polygon;
import org.locationtech.jts.index.strtree.STRtree;
import org.locationtech.jts.operation.overlayng.OverlayNG;
import org.locationtech.jts.operation.overlayng.OverlayNGRobust;

/**
 * The nodes that stand for some areas. Each area is halved along its longer side until the pieces
 * are small, and each piece's centre is a node that counts as much as the piece's true surface.
 *
 * @param starts where each area's nodes start, and where the last one's end
 * @param positions two coordinates for each node
 * @param shares each node's share of its area
 */
public record Filling(List<Area> areas, int[] starts, double[] positions, double[] shares) {
  /** The nodes that are shared out by surface. They bound the cost of a window. */
  private static final int NODES = 2000;

  private static final int MOST_EACH = 1024;

  private record Piece(Geometry shape, double surface) {}

  public static Filling of(List<Area> areas, Space space) {
    double whole = areas.stream().mapToDouble(area -> piece(area.shape(), space).surface).sum();
    int fewest = Math.max(4, Math.min(32, 2 * NODES / areas.size()));
    int[] starts = new int[areas.size() + 1];
    DoubleStream.Builder positions = DoubleStream.builder();
    DoubleStream.Builder shares = DoubleStream.builder();
    for (int a = 0; a < areas.size(); a++) {
      Piece all = piece(areas.get(a).shape(), space);
      List<Piece> pieces =
          cut(
              all,
              Math.max(
                  fewest,
                  Math.min(
                      MOST_EACH, Integer.highestOneBit((int) (1.5 * NODES * all.surface / whole)))),
              space);
      double surface = pieces.stream().mapToDouble(Piece::surface).sum();
      for (Piece piece : pieces) {
        Coordinate centre = piece.shape.getCentroid().getCoordinate();
        positions.add(centre.x).add(centre.y);
        shares.add(piece.surface / surface);
      }
      starts[a + 1] = starts[a] + pieces.size();
    }
    return new Filling(areas, starts, positions.build().toArray(), shares.build().toArray());
  }

  private static double narrowing(double latitude, Space space) {
    return space.onGlobe() ? Math.max(1e-9, Math.cos(Math.toRadians(latitude))) : 1;
  }

  private static Piece piece(Geometry shape, Space space) {
    return new Piece(
        shape,
        shape.isEmpty() ? 0 : shape.getArea() * narrowing(shape.getCentroid().getY(), space));
  }

  /** Cuts first what is both large and spread out, so that islands get nodes of their own. */
  private static List<Piece> cut(Piece all, int count, Space space) {
    PriorityQueue<Piece> pieces =
        new PriorityQueue<>(
            Comparator.comparingDouble(
                piece -> -piece.surface * piece.shape.getEnvelopeInternal().getDiameter()));
    pieces.add(all);
    for (int tries = 0; pieces.size() < count && tries < 4 * count; tries++) {
      Piece largest = pieces.remove();
      Envelope box = largest.shape.getEnvelopeInternal();
      Coordinate middle = box.centre();
      boolean wide = box.getWidth() * narrowing(middle.y, space) > box.getHeight();
      List<Piece> halves =
          Stream.of(
                  new Envelope(
                      box.getMinX(),
                      wide ? middle.x : box.getMaxX(),
                      box.getMinY(),
                      wide ? box.getMaxY() : middle.y),
                  new Envelope(
                      wide ? middle.x : box.getMinX(),
                      box.getMaxX(),
                      wide ? box.getMinY() : middle.y,
                      box.getMaxY()))
              .map(half -> piece(clip(largest.shape, half), space))
              .filter(half -> half.surface > 0)
              .toList();
      pieces.addAll(halves.isEmpty() ? List.of(largest) : halves);
    }
    return List.copyOf(pieces);
  }

  /** The polygons of a shape that lie in a box. */
  static Geometry clip(Geometry shape, Envelope box) {
    if (box.covers(shape.getEnvelopeInternal())) {
      return shape;
    }
    Geometry inside =
        OverlayNGRobust.overlay(shape, shape.getFactory().toGeometry(box), OverlayNG.INTERSECTION);
    return shape.getFactory().createMultiPolygon(polygons(inside).toArray(Polygon[]::new));
  }

  static Stream<Geometry> polygons(Geometry shape) {
    return shape instanceof Polygon
        ? Stream.of(shape).filter(polygon -> !polygon.isEmpty())
        : IntStream.range(0, shape.getNumGeometries())
            .mapToObj(shape::getGeometryN)
            .filter(part -> !part.getGeometryType().matches("Point|LineString"))
            .flatMap(Filling::polygons);
  }

  /** The area of each node. */
  public int[] areaOfNodes() {
    return IntStream.range(0, areas.size())
        .flatMap(a -> IntStream.range(starts[a], starts[a + 1]).map(node -> a))
        .toArray();
  }

  /**
   * How many people each node stands for. They count in every area that holds them, but those on a
   * border only if no area has them inside, and then in one.
   *
   * @param homes each with two coordinates and a count
   */
  public double[] people(List<double[]> homes) {
    double[] people = new double[shares.length];
    STRtree tree = new STRtree();
    IntStream.range(0, areas.size())
        .forEach(a -> tree.insert(areas.get(a).shape().getEnvelopeInternal(), a));
    List<IndexedPointInAreaLocator> locators =
        areas.stream().map(area -> new IndexedPointInAreaLocator(area.shape())).toList();
    for (double[] home : homes) {
      Coordinate at = new Coordinate(home[0], home[1]);
      List<Integer> inside = new ArrayList<>();
      List<Integer> bordering = new ArrayList<>();
      tree.query(
          new Envelope(at),
          item -> {
            int where = locators.get((Integer) item).locate(at);
            if (where != Location.EXTERIOR) {
              (where == Location.INTERIOR ? inside : bordering).add((Integer) item);
            }
          });
      (inside.isEmpty() ? bordering.stream().sorted().limit(1).toList() : inside)
          .forEach(a -> people[nearest(a, at)] += home[2]);
    }
    return people;
  }

  private int nearest(int area, Coordinate to) {
    int best = starts[area];
    double least = Double.POSITIVE_INFINITY;
    for (int node = starts[area]; node < starts[area + 1]; node++) {
      double separation =
          Columns.square(positions[2 * node] - to.x)
              + Columns.square(positions[2 * node + 1] - to.y);
      if (separation < least) {
        least = separation;
        best = node;
      }
    }
    return best;
  }
}
