package io.fieldstream.output.export;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fieldstream.config.Config;
import io.fieldstream.config.Durations;
import io.fieldstream.config.FieldConfig;
import io.fieldstream.config.Following;
import io.fieldstream.config.Grid;
import io.fieldstream.config.LocationsConfig;
import io.fieldstream.kriging.Quantity;
import io.fieldstream.output.raster.Atlas;
import io.fieldstream.output.raster.Packing;
import io.fieldstream.space.Space;
import io.fieldstream.window.Windows;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** What the dashboard and the report share: their files, and what they are told of the network. */
public final class Page {
  private static final String WEBJARS = "/META-INF/resources/webjars/";
  private static final Map<String, String> LIBRARIES =
      Map.of(
          "d3.min.js", WEBJARS + "d3/7.9.0/dist/d3.min.js",
          "d3-licence.txt", WEBJARS + "d3/7.9.0/LICENSE",
          "leaflet.js", WEBJARS + "leaflet/1.9.4/dist/leaflet.js",
          "leaflet.css", WEBJARS + "leaflet/1.9.4/dist/leaflet.css",
          "leaflet-licence.txt", WEBJARS + "leaflet/1.9.4/LICENSE");

  private Page() {}

  /** A file of the page, by its plain name. */
  public static Optional<String> file(String name) {
    if (!name.matches("[a-z0-9-]+(\\.[a-z]+)+")) {
      return Optional.empty();
    }
    try (InputStream in =
        Page.class.getResourceAsStream(LIBRARIES.getOrDefault(name, "/dashboard/" + name))) {
      return in == null ? Optional.empty() : Optional.of(new String(in.readAllBytes(), UTF_8));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /**
   * What lies under every window's map: the atlas, the points, and the covariates of the grid's
   * cells.
   */
  public static ObjectNode ground(Config config, Atlas atlas, int mostCells) {
    ObjectNode ground = atlas.toJson();
    config
        .field()
        .ifPresent(
            field -> {
              for (int i = 0; i < Math.min(field.pointIds().size(), mostCells); i++) {
                ObjectNode point =
                    ground
                        .withArrayProperty("points")
                        .addObject()
                        .put("name", field.pointIds().get(i));
                Arrays.stream(field.points().position(i)).forEach(point.putArray("position")::add);
              }
            });
    List<String> names = config.covariates();
    Optional<Grid> grid = config.field().flatMap(FieldConfig::grid);
    if (grid.isPresent() && !names.isEmpty()) {
      Packing packing = new Packing(grid.get().shape(), mostCells);
      ObjectNode covariates = packing.describe(ground.putObject("covariates"));
      double[] all = grid.get().places().covariates();
      for (int c = 0; c < names.size(); c++) {
        int column = c;
        covariates
            .withArrayProperty("layers")
            .add(packing.layer(cell -> all[cell * names.size() + column]));
      }
    }
    return ground;
  }

  public static ObjectNode about(Config config) {
    Space space = config.space();
    ObjectNode about =
        JsonNodeFactory.instance
            .objectNode()
            .put("name", config.name())
            .put("geometry", space.geometry().toString())
            .put("geographic", Atlas.covers(space))
            .put("distance", space.distance().toString())
            .put(
                "distanceUnit",
                space.onGlobe() && space.metric().equals(space.metric(Space.EARTH_RADIUS_KM))
                    ? "km"
                    : "");
    config.variables().forEach(about.putArray("variables")::add);
    config.covariates().forEach(about.putArray("covariates")::add);
    ArrayNode axes = about.putArray("axes");
    config
        .locations()
        .map(LocationsConfig::position)
        .filter(names -> !names.isEmpty())
        .orElse(config.input().position())
        .forEach(axes::add);
    config
        .field()
        .flatMap(FieldConfig::grid)
        .ifPresent(grid -> Arrays.stream(grid.shape()).forEach(about.putArray("grid")::add));
    ArrayNode bounds = about.putArray("bounds");
    IntStream.range(0, space.dimensions())
        .forEach(axis -> bounds.addArray().add(space.lower(axis)).add(space.upper(axis)));
    ArrayNode quantities = about.putArray("quantities");
    for (String variable : config.variables()) {
      Quantity quantity = config.quantities().get(quantities.size());
      ObjectNode own =
          quantities.addObject().put("unit", quantity.unit()).put("circular", quantity.period());
      Arrays.stream(config.questions().thresholds(variable))
          .forEach(threshold -> own.withArrayProperty("thresholds").add(threshold));
    }
    about.put("zone", zone(config));
    about.put(
        "hasPlaces",
        config.questions().periods().isPresent()
            || config.questions().areas().isPresent()
            || config.field().filter(field -> field.points().count() > 0).isPresent());
    about.put("learns", config.field().filter(FieldConfig::learns).isPresent());
    config.variables().stream()
        .filter(config.marks()::corrects)
        .forEach(about.putArray("calibrated")::add);
    about.put("onDemand", config.following().onDemand());
    ArrayNode leads = about.putArray("leads");
    for (int lead : config.following().leads()) {
      leads.addObject().put("lead", lead).put("name", nameOf(lead, config.windows()));
    }
    return about;
  }

  /** The name of the network's zone. */
  public static String zone(Config config) {
    ZoneId zone = config.questions().zone();
    return zone.equals(ZoneOffset.UTC) ? "UTC" : zone.getId();
  }

  private static String nameOf(int lead, Windows windows) {
    return windows instanceof Windows.Calendar calendar && calendar.months()
        ? lead * calendar.advance() + "mo"
        : Durations.spell(lead * Following.cadence(windows).millis());
  }

  /** The start of the window that lies so many after the one with this start. */
  public static String ahead(Config config, String start, int lead) {
    Windows windows = config.windows();
    return lead == 0 || start.equals("all")
        ? start
        : String.valueOf(windows.start(windows.last(Instant.parse(start).toEpochMilli()) + lead));
  }
}
