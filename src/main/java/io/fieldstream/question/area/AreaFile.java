package io.fieldstream.question.area;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.fieldstream.input.table.InputException;
import io.fieldstream.input.table.RowReader;
import io.fieldstream.input.table.Text;
import io.fieldstream.space.Space;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.geom.GeometryFactory;
import org.locationtech.jts.geom.LinearRing;
import org.locationtech.jts.geom.Polygon;
import org.locationtech.jts.geom.util.AffineTransformation;
import org.locationtech.jts.geom.util.GeometryFixer;
import org.locationtech.jts.operation.overlayng.OverlayNGRobust;
import org.locationtech.jts.operation.valid.IsValidOp;
import org.locationtech.jts.operation.valid.TopologyValidationError;

/** Reads areas from GeoJSON. Features with the same name are parts of one area. */
public final class AreaFile {
  private static final GeometryFactory SHAPES = new GeometryFactory();
  private static final int MOST_AREAS = 20_000;
  private static final int LONGEST_NAME = 200;

  /** Published borders often touch themselves. A repair may change this share of a polygon. */
  private static final double SLIGHT = 0.001;

  private final Space space;

  private AreaFile(Space space) {
    this.space = space;
  }

  /**
   * The areas, in the file's order.
   *
   * @param property the one that names them; if empty, {@code name} or the one that clearly does
   * @throws InputException with the feature's name, if one cannot be used
   */
  public static List<Area> read(Path file, String property, Space space) {
    JsonNode root;
    try (InputStream in = Files.newInputStream(file)) {
      root = new ObjectMapper().readTree(in);
    } catch (JsonProcessingException e) {
      throw new InputException(file + " is not GeoJSON: " + Text.printable(e.getOriginalMessage()));
    } catch (IOException e) {
      throw RowReader.failure(file.toString(), e);
    }
    List<JsonNode> features = new ArrayList<>();
    (root.has("geometry") ? List.of(root) : root.path("features")).forEach(features::add);
    if (features.isEmpty() || features.size() > MOST_AREAS) {
      throw new InputException(
          file + " must be a GeoJSON FeatureCollection of 1 to " + MOST_AREAS + " polygons");
    }
    String naming = naming(features, property);
    AreaFile reader = new AreaFile(space);
    Map<String, List<Geometry>> parts = new LinkedHashMap<>();
    for (int i = 0; i < features.size(); i++) {
      String name = name(features.get(i), naming);
      if (name.isEmpty() || name.length() > LONGEST_NAME) {
        throw new InputException(
            "feature "
                + (i + 1)
                + " needs a "
                + Text.quote(naming)
                + " of 1 to "
                + LONGEST_NAME
                + " characters");
      }
      try {
        reader.collect(
            features.get(i).path("geometry"),
            parts.computeIfAbsent(name, unused -> new ArrayList<>()));
      } catch (InputException e) {
        throw new InputException(
            "the area " + Text.quote(name) + " (feature " + (i + 1) + ") " + e.getMessage());
      }
    }
    return parts.entrySet().stream()
        .map(entry -> reader.area(entry.getKey(), entry.getValue()))
        .toList();
  }

  private static String name(JsonNode feature, String property) {
    JsonNode value = feature.path("properties").path(property);
    value = value.isMissingNode() && property.equals("id") ? feature.path("id") : value;
    return value.isNull() ? "" : value.asText().strip();
  }

  private static String naming(List<JsonNode> features, String asked) {
    List<String> known = new ArrayList<>();
    features.get(0).path("properties").fieldNames().forEachRemaining(known::add);
    if (features.get(0).has("id") && !known.contains("id")) {
      known.add("id");
    }
    int given = Text.indexOf(asked.isEmpty() ? "name" : asked, known);
    if (given >= 0) {
      return known.get(given);
    }
    List<String> distinct =
        known.stream()
            .filter(
                property ->
                    features.stream()
                            .map(feature -> name(feature, property))
                            .filter(name -> !name.isEmpty())
                            .distinct()
                            .count()
                        == features.size())
            .toList();
    List<String> named =
        distinct.stream()
            .filter(
                property ->
                    property
                        .toLowerCase(Locale.ROOT)
                        .matches(".*(name|naam|navn|namn|nombre|nome).*|nom|nom_.*"))
            .toList();
    List<String> likely = named.isEmpty() ? distinct : named;
    if (asked.isEmpty() && likely.size() == 1) {
      return likely.get(0);
    }
    throw new InputException(
        "the features have no property "
            + Text.quote(asked.isEmpty() ? "name" : asked)
            + (known.isEmpty()
                ? "; give each one"
                : ". Say which names them, as in areas: {file: ..., name: "
                    + Text.printable((likely.isEmpty() ? known : likely).get(0))
                    + "}. They have "
                    + Text.printable(String.join(", ", known))));
  }

  private void collect(JsonNode geometry, List<Geometry> parts) {
    String type = geometry.path("type").asText("");
    switch (type) {
      case "Polygon" -> parts.add(polygon(geometry.path("coordinates")));
      case "MultiPolygon" ->
          geometry.path("coordinates").forEach(rings -> parts.add(polygon(rings)));
      case "GeometryCollection" ->
          geometry
              .path("geometries")
              .forEach(
                  part -> {
                    if (!part.path("type").asText("").matches("(Multi)?(Point|LineString)")) {
                      collect(part, parts);
                    }
                  });
      default ->
          throw new InputException(
              type.isEmpty() ? "has no geometry" : "is a " + Text.quote(type) + ", not a polygon");
    }
  }

  private Geometry polygon(JsonNode rings) {
    LinearRing shell = ring(rings.path(0), Double.NaN);
    LinearRing[] holes =
        IntStream.range(1, rings.size())
            .mapToObj(i -> ring(rings.path(i), shell.getEnvelopeInternal().centre().x))
            .toArray(LinearRing[]::new);
    Polygon polygon = SHAPES.createPolygon(shell, holes);
    TopologyValidationError fault = new IsValidOp(polygon).getValidationError();
    Geometry valid = fault == null ? polygon : GeometryFixer.fix(polygon);
    if (fault != null
        && !(Math.abs(valid.getArea() - polygon.getArea()) <= SLIGHT * valid.getArea())) {
      throw new InputException(
          "has a broken ring: "
              + fault.getMessage().toLowerCase(Locale.ROOT)
              + " at "
              + fault.getCoordinate().x
              + ", "
              + fault.getCoordinate().y);
    }
    return space.hasLongitude() && !valid.isEmpty() ? wrap(valid) : valid;
  }

  /** A ring that takes the short way over the date line, and starts near a longitude if given. */
  private LinearRing ring(JsonNode positions, double near) {
    Coordinate[] ring = new Coordinate[positions.size()];
    double previous = near;
    for (int i = 0; i < ring.length; i++) {
      JsonNode position = positions.path(i);
      double x = position.path(0).asDouble();
      double y = position.path(1).asDouble();
      if (!position.path(0).isNumber() || !position.path(1).isNumber() || !Double.isFinite(x + y)) {
        throw new InputException(
            "has a broken ring: " + Text.quote(position.toString()) + " is no position");
      }
      if (space.onGlobe() && (Math.abs(x) > 540 || Math.abs(y) > 90.000001)) {
        throw new InputException(
            "has the position "
                + x
                + ", "
                + y
                + ", which is no longitude and latitude. "
                + (Math.abs(x) <= 90 && Math.abs(y) <= 180
                    ? "Longitude comes first"
                    : "It seems projected; convert the file, as with ogr2ogr -t_srs EPSG:4326"));
      }
      // An edge from one side of the world's map to the other is meant as it is drawn.
      double step = i == 0 ? 0 : x - positions.path(i - 1).path(0).asDouble();
      boolean turns = space.hasLongitude() && !Double.isNaN(previous);
      previous =
          turns
              ? x - 360 * Math.rint((x - previous - (Math.abs(step) == 360 ? step : 0)) / 360)
              : x;
      ring[i] = new Coordinate(previous, y);
    }
    if (ring.length < 4 || ring[0].distance(ring[ring.length - 1]) > 1e-9) {
      throw new InputException(
          "has a broken ring: it needs at least four positions, and must end where it starts");
    }
    ring[ring.length - 1] = ring[0];
    return SHAPES.createLinearRing(ring);
  }

  /** Moves each part of a shape into the turn of longitudes that the bounds are in. */
  private Geometry wrap(Geometry shape) {
    double west = space.lower(0) + space.extent(0) / 2 - 180;
    Envelope box = shape.getEnvelopeInternal();
    List<Geometry> parts = new ArrayList<>();
    for (int turn = (int) Math.floor((box.getMinX() - west) / 360);
        west + 360 * turn < box.getMaxX();
        turn++) {
      Geometry moved =
          turn == 0
              ? shape
              : GeometryFixer.fix(
                  AffineTransformation.translationInstance(-360.0 * turn, 0).transform(shape));
      parts.add(Filling.clip(moved, new Envelope(west, west + 360, box.getMinY(), box.getMaxY())));
    }
    return SHAPES.buildGeometry(parts);
  }

  private Area area(String name, List<Geometry> parts) {
    List<Geometry> polygons = parts.stream().flatMap(Filling::polygons).toList();
    Geometry shape =
        polygons.isEmpty()
            ? SHAPES.createPolygon()
            : polygons.size() == 1 ? polygons.get(0) : OverlayNGRobust.union(polygons);
    if (!(shape.getArea() > 0)) {
      throw new InputException("the area " + Text.quote(name) + " encloses nothing");
    }
    Envelope box = shape.getEnvelopeInternal();
    Envelope bounds = new Envelope(space.lower(0), space.upper(0), space.lower(1), space.upper(1));
    if (!(Filling.clip(shape, bounds).getArea() > 0)) {
      boolean swapped =
          bounds.intersects(
              new Envelope(box.getMinY(), box.getMaxY(), box.getMinX(), box.getMaxX()));
      throw new InputException(
          "the area "
              + Text.quote(name)
              + " lies outside space.bounds, at [["
              + box.getMinX()
              + ", "
              + box.getMaxX()
              + "], ["
              + box.getMinY()
              + ", "
              + box.getMaxY()
              + "]]. "
              + (swapped
                  ? "Its coordinates seem to be the wrong way round"
                  : "Widen the bounds, or remove it"));
    }
    return new Area(name, shape);
  }
}
