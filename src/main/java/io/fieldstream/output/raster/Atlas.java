package io.fieldstream.output.raster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fieldstream.space.Space;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPInputStream;

/**
 * The bundled coasts, lakes, rivers, borders and towns: in full detail near a network, and ever
 * coarser away from it. The resource's first lines give its sources and its format.
 */
public final class Atlas {
  private static final int TOWNS_NEARBY = 1500;
  private static final int CITIES = 300;
  private static final double UNITS_PER_DEGREE = 1000;

  /** The region and the country's code may be empty. */
  record Town(
      double longitude, double latitude, int people, String name, String region, String country) {}

  /** By kind. A shape is longitudes and latitudes in turn. */
  final Map<String, List<double[]>> shapes = new LinkedHashMap<>();

  /** The largest first. */
  final List<Town> towns = new ArrayList<>();

  private final Space space;

  private Atlas(Space space) {
    this.space = space;
  }

  /** Whether a space's first two axes are a place on the Earth. */
  public static boolean covers(Space space) {
    return space.hasLongitude() && space.lower(1) >= -90 && space.upper(1) <= 90;
  }

  /** Empty unless it {@link #covers} the space. */
  public static Atlas around(Space space) {
    Atlas atlas = new Atlas(space);
    if (covers(space)) {
      try (BufferedReader lines =
          new BufferedReader(
              new InputStreamReader(
                  new GZIPInputStream(
                      requireNonNull(Atlas.class.getResourceAsStream("/atlas.tsv.gz")), 1 << 16),
                  UTF_8))) {
        lines.lines().filter(line -> !line.startsWith("#")).forEach(atlas::take);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    return atlas;
  }

  private void take(String line) {
    String[] cells = line.split("\t", -1);
    if (!cells[0].equals("town")) {
      takeShape(cells[0], cells[1]);
      return;
    }
    double longitude = Integer.parseInt(cells[1]) / UNITS_PER_DEGREE;
    double latitude = Integer.parseInt(cells[2]) / UNITS_PER_DEGREE;
    if (towns.size() < CITIES
        || (towns.size() < CITIES + TOWNS_NEARBY
            && degreesAway(longitude, latitude) < Math.max(0.5, size() / 2))) {
      towns.add(
          new Town(longitude, latitude, Integer.parseInt(cells[3]), cells[4], cells[5], cells[6]));
    }
  }

  private void takeShape(String kind, String text) {
    int[] steps = Arrays.stream(text.split(" ", -1)).mapToInt(Integer::parseInt).toArray();
    boolean minor = kind.equals("regions") || kind.equals("rivers");
    double[] kept = new double[steps.length];
    int count = 0;
    boolean near = false;
    long east = 0;
    long north = 0;
    for (int i = 0; i < steps.length; i += 2) {
      east += steps[i];
      north += steps[i + 1];
      double x = east / UNITS_PER_DEGREE;
      double y = north / UNITS_PER_DEGREE;
      double beyond = Math.max(0, degreesAway(x, y) - Math.max(0.5, size() / 2));
      near |= beyond < size();
      double spacing = Math.min(0.7, size() / 800 + beyond / 25);
      // Where a shape is cut at the date line, its corners must stay.
      if (count == 0
          || i == steps.length - 2
          || Math.abs(x) > 179.99
          || Math.abs(x - kept[count - 2]) + Math.abs(y - kept[count - 1]) >= spacing) {
        kept[count++] = x;
        kept[count++] = y;
      }
    }
    boolean closed = kind.equals("land") || kind.equals("lakes");
    if (count >= (closed ? 8 : 4) && (!minor || (near && size() < 80))) {
      shapes.computeIfAbsent(kind, unused -> new ArrayList<>()).add(Arrays.copyOf(kept, count));
    }
  }

  private double size() {
    return Math.max(space.extent(0), space.extent(1));
  }

  private double degreesAway(double longitude, double latitude) {
    double east = Math.abs(longitude - (space.lower(0) + space.upper(0)) / 2) % 360;
    return Math.max(
        Math.min(east, 360 - east) - space.extent(0) / 2,
        Math.max(space.lower(1) - latitude, latitude - space.upper(1)));
  }

  /** A shape is its first point and then steps, in thousandths of a degree. */
  public ObjectNode toJson() {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    shapes.forEach(
        (kind, all) -> {
          ArrayNode list = json.putArray(kind);
          for (double[] shape : all) {
            ArrayNode steps = list.addArray();
            for (int i = 0; i < shape.length; i++) {
              steps.add(Math.round(UNITS_PER_DEGREE * (shape[i] - (i < 2 ? 0 : shape[i - 2]))));
            }
          }
        });
    ArrayNode list = json.putArray("towns");
    towns.forEach(
        town ->
            list.addArray()
                .add(town.longitude)
                .add(town.latitude)
                .add(town.people)
                .add(town.name)
                .add(town.region)
                .add(town.country));
    return json;
  }
}
