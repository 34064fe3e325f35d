package io.fieldstream.output.export;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fieldstream.space.Space;
import io.fieldstream.wire.Output;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Iterator;
import java.util.List;

/**
 * Records as a GeoJSON feature collection, with the columns of their CSV as properties. A grid's
 * cell is a polygon, a record with a position is a point, and any other has no geometry.
 */
public final class GeoJson {
  /** Counter-clockwise and closed, as RFC 7946 asks. */
  private static final int[][] CORNERS = {{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}};

  /** A cell that only rounding takes over the date line is not cut. */
  private static final double SLIVER = 1e-9;

  private GeoJson() {}

  public static void write(Output output, Space space, Iterator<JsonNode> records, OutputStream out)
      throws IOException {
    Table table = new Table(output, space);
    List<String> columns = table.columns();
    String separator = "\n";
    out.write("{\"type\":\"FeatureCollection\",\"features\":[".getBytes(UTF_8));
    while (records.hasNext()) {
      for (JsonNode row : table.rows(records.next()).toList()) {
        ObjectNode feature = JsonNodeFactory.instance.objectNode().put("type", "Feature");
        feature.set("geometry", geometry(row, space));
        ObjectNode properties = feature.putObject("properties");
        List<JsonNode> cells = table.cells(row);
        for (int i = 0; i < cells.size(); i++) {
          properties.set(columns.get(i), cells.get(i));
        }
        out.write((separator + feature).getBytes(UTF_8));
        separator = ",\n";
      }
    }
    out.write("\n]}\n".getBytes(UTF_8));
  }

  private static JsonNode geometry(JsonNode row, Space space) {
    JsonNode position = row.path("position");
    if (position.isEmpty()) {
      return NullNode.getInstance();
    }
    double first = position.path(0).asDouble();
    double x = space.hasLongitude() ? Math.IEEEremainder(first, 360) : first;
    double y = position.path(1).asDouble();
    ObjectNode geometry = JsonNodeFactory.instance.objectNode();
    JsonNode size = row.path("size");
    if (size.size() == 2) {
      double halfHeight = size.path(1).asDouble() / 2;
      double pole = space.onGlobe() ? 90 : Double.MAX_VALUE;
      double[] ys = {Math.max(-pole, y - halfHeight), Math.min(pole, y + halfHeight)};
      List<double[]> parts =
          sides(
              x - size.path(0).asDouble() / 2,
              x + size.path(0).asDouble() / 2,
              space.hasLongitude());
      ArrayNode coordinates =
          geometry
              .put("type", parts.size() == 1 ? "Polygon" : "MultiPolygon")
              .putArray("coordinates");
      for (double[] xs : parts) {
        ArrayNode ring = (parts.size() == 1 ? coordinates : coordinates.addArray()).addArray();
        for (int[] corner : CORNERS) {
          ring.addArray().add(xs[corner[0]]).add(ys[corner[1]]);
        }
      }
    } else {
      ArrayNode point = geometry.put("type", "Point").putArray("coordinates").add(x).add(y);
      if (position.size() > 2) {
        point.add(position.get(2));
      }
    }
    return geometry;
  }

  /** A cell's west and east sides. RFC 7946 has one that crosses the date line cut in two there. */
  private static List<double[]> sides(double west, double east, boolean longitudes) {
    if (!longitudes) {
      return List.of(new double[] {west, east});
    }
    if (east > 180 + SLIVER) {
      return List.of(new double[] {west, 180}, new double[] {-180, east - 360});
    }
    if (west < -180 - SLIVER) {
      return List.of(new double[] {west + 360, 180}, new double[] {-180, east});
    }
    return List.of(new double[] {Math.max(-180, west), Math.min(180, east)});
  }
}
