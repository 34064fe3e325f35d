package io.fieldstream.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.fieldstream.config.Config;
import io.fieldstream.config.FieldConfig;
import io.fieldstream.output.export.Csv;
import io.fieldstream.output.export.GeoJson;
import io.fieldstream.output.raster.Frame;
import io.fieldstream.output.raster.MapFiles;
import io.fieldstream.output.raster.NetcdfMaps;
import io.fieldstream.output.raster.Raster;
import io.fieldstream.space.Space;
import io.fieldstream.wire.Output;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** An output's records, in the format that is asked for. */
final class Records {
  private final Subscription subscription;

  Records(Subscription subscription) {
    this.subscription = subscription;
  }

  Reply windowed(Output output, Query query) {
    if (output == Output.GRID && query.get("format").filter("geotiff"::equals).isPresent()) {
      return geoTiff(query);
    }
    if (output == Output.GRID && query.get("format").filter("netcdf"::equals).isPresent()) {
      return netcdf(query);
    }
    if (query.get("sensor").isPresent()
        && (output == Output.RESIDUALS || output == Output.FILLED || output == Output.FORECASTS)) {
      query.require("variable");
    }
    List<String> windows =
        query.windows(
            output == Output.GRID ? subscription.grids.indexedBy() : output.toString(),
            subscription);
    String name =
        Stream.of(
                Optional.of(output.toString()),
                query.get("variable"),
                query.get("sensor"),
                query.get("lead").map(lead -> "lead" + lead),
                windows.stream()
                    .findFirst()
                    .filter(only -> windows.size() == 1)
                    .map(start -> start.replace(":", "")))
            .flatMap(Optional::stream)
            .collect(Collectors.joining("-"));
    return reply(output, query, name, new Reader(output, windows.iterator(), query));
  }

  /** Records that are at hand, such as the alerts. */
  Reply listed(Output output, Query query, JsonNode records) {
    return reply(
        output,
        query,
        output.toString(),
        records.valueStream().limit(query.limit(Integer.MAX_VALUE)).iterator());
  }

  /** The latest record under each key, for the variable that is asked for. */
  Reply latest(Output output, Query query, Map<String, JsonNode> byKey) {
    return listed(
        output,
        query,
        JsonNodeFactory.instance
            .arrayNode()
            .addAll(
                byKey.values().stream()
                    .filter(
                        one ->
                            query.get("variable").stream()
                                .allMatch(one.path("variable").asText()::equals))
                    .toList()));
  }

  /** A place's values, window by window. */
  Reply course(Query query, JsonNode course) {
    return switch (query.get("format").orElse("json")) {
      case "json" -> Reply.json(course);
      case "csv" ->
          Reply.csv(
                  out ->
                      Csv.write(
                          List.of(
                              "windowStart",
                              "windowEnd",
                              "final",
                              "mean",
                              "standardError",
                              "lower",
                              "upper",
                              "supported"),
                          course,
                          out))
              .asFile(subscription.config.name() + "-course.csv");
      default -> throw new Refusal(400, "format must be json or csv");
    };
  }

  Reply reply(Output output, Query query, String name, Iterator<JsonNode> records) {
    Space space = subscription.config.space();
    String file = subscription.config.name() + "-" + name;
    return switch (query.get("format").orElse("json")) {
      case "json" -> new Reply(200, "application/json", out -> writeList(records, out));
      case "csv" -> Reply.csv(out -> Csv.write(output, space, records, out)).asFile(file + ".csv");
      case "geojson" ->
          new Reply(200, "application/geo+json", out -> GeoJson.write(output, space, records, out))
              .asFile(file + ".geojson");
      default ->
          throw new Refusal(
              400, "format must be json, csv or geojson, or for grid geotiff or netcdf");
    };
  }

  private static void writeList(Iterator<JsonNode> records, OutputStream out) throws IOException {
    out.write('[');
    while (records.hasNext()) {
      out.write(records.next().toString().getBytes(UTF_8));
      if (records.hasNext()) {
        out.write(',');
      }
    }
    out.write(']');
  }

  private Reply netcdf(Query query) {
    Config config = subscription.config;
    List<String> windows = query.windows(subscription.grids.indexedBy(), subscription);
    if (windows.isEmpty() || config.field().flatMap(FieldConfig::grid).isEmpty()) {
      throw new Refusal(404, "there is no grid for that time");
    }
    List<String> variables = query.get("variable").map(List::of).orElse(config.variables());
    if (!config.variables().containsAll(variables)
        && subscription.grids.blocks(windows.get(0), variables.get(0), 0).isEmpty()) {
      throw new Refusal(404, "the variables are " + String.join(", ", config.variables()));
    }
    int lead = query.lead(config);
    NetcdfMaps.Maps maps =
        window -> {
          Map<String, Raster> found = new HashMap<>();
          for (String variable : variables) {
            Frame frame = new Frame(window, variable);
            subscription.grids.blocks(window, variable, lead).forEach(frame::addBlock);
            frame.raster().ifPresent(raster -> found.put(variable, raster));
          }
          return found;
        };
    return new Reply(
            200,
            "application/x-netcdf",
            out -> new NetcdfMaps(config, variables, lead).write(windows, maps, out))
        .asFile(config.name() + "-" + NetcdfMaps.FILE);
  }

  private Reply geoTiff(Query query) {
    String variable = query.require("variable");
    String window =
        query.window(subscription.grids.indexedBy(), subscription).orElse(WindowIndex.ALL);
    int lead = query.lead(subscription.config);
    Raster raster = Maps.raster(subscription, window, variable, lead);
    long slice = query.whole("slice", 0);
    if (slice >= raster.slices()) {
      throw new Refusal(400, "slice must be under " + raster.slices());
    }
    return Reply.of(200, "image/tiff", raster.toGeoTiff((int) slice, subscription.config, variable))
        .asFile(
            MapFiles.name(variable, window)
                + (lead > 0 ? "-lead" + lead : "")
                + (raster.slices() > 1 ? "-slice" + slice : "")
                + ".tif");
  }

  /**
   * Holds one window at a time. It reads the first at once, while a failure can still be told by a
   * status.
   */
  private final class Reader implements Iterator<JsonNode> {
    private final Output output;
    private final Iterator<String> windows;
    private final Query query;
    private final int lead;
    private Iterator<JsonNode> records = Collections.emptyIterator();

    Reader(Output output, Iterator<String> windows, Query query) {
      this.output = output;
      this.windows = windows;
      this.query = query;
      lead = query.lead(subscription.config);
      fill();
    }

    private void fill() {
      while (!records.hasNext() && windows.hasNext()) {
        records =
            output == Output.GRID && (lead > 0 || subscription.config.following().onDemand())
                ? subscription.grids.blocks(windows.next(), query.get("variable"), lead).iterator()
                : subscription
                    .history
                    .find(output.toString(), windows.next(), query.prefix())
                    .stream()
                    .map(subscription::json)
                    .filter(record -> lead == 0 || record.path("lead").asInt() == lead)
                    .filter(
                        record ->
                            Stream.of("point", "area")
                                .allMatch(
                                    kind ->
                                        query.get(kind).stream()
                                            .allMatch(
                                                name ->
                                                    name.equals(record.path(kind).textValue()))))
                    .iterator();
      }
    }

    @Override
    public boolean hasNext() {
      return records.hasNext();
    }

    @Override
    public JsonNode next() {
      JsonNode record = records.next();
      fill();
      return record;
    }
  }
}
