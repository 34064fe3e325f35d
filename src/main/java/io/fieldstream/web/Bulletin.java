package io.fieldstream.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fieldstream.config.AreasConfig;
import io.fieldstream.config.Config;
import io.fieldstream.incident.LimitIncidents;
import io.fieldstream.model.Columns;
import io.fieldstream.output.export.Page;
import io.fieldstream.output.results.WindowLabel;
import io.fieldstream.question.area.Area;
import io.fieldstream.question.band.Bands;
import io.fieldstream.space.NearestNeighbours;
import java.time.Duration;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * What the pages of places show: the latest closed window at each area and point, the next hours,
 * and the warnings. It names no sensor. It is made at most every few seconds, however many ask.
 */
final class Bulletin {
  /** What anybody may get, if the config opens the public page. */
  static final Set<String> PUBLIC =
      Set.of(
          "/public.html",
          "/public.js",
          "/places.js",
          "/places.css",
          "/api/bulletin",
          "/api/outlines");

  private static final long FRESH_NANOS = Duration.ofSeconds(3).toNanos();

  /** The latest windows may still be open. */
  private static final int WINDOWS_BACK = 12;

  /** An outline keeps the bends that are this share of the bounds. */
  private static final double DETAIL = 1.0 / 4000;

  private final Subscription subscription;
  private final Config config;
  private final ReentrantLock making = new ReentrantLock();
  private volatile byte[] latest = {};
  private byte[] outlines = {};
  private long madeAt;
  private long version;

  Bulletin(Subscription subscription) {
    this.subscription = subscription;
    config = subscription.config;
  }

  synchronized byte[] outlines() {
    if (outlines.length == 0) {
      ObjectNode all = JsonNodeFactory.instance.objectNode().put("type", "FeatureCollection");
      ArrayNode features = all.putArray("features");
      ObjectMapper json = new ObjectMapper();
      for (Area area : config.questions().areas().map(AreasConfig::areas).orElse(List.of())) {
        ObjectNode feature = features.addObject().put("type", "Feature");
        feature.putObject("properties").put("name", area.name());
        feature
            .putObject("geometry")
            .put("type", "MultiPolygon")
            .set("coordinates", json.valueToTree(area.outline(DETAIL * config.space().extent(1))));
      }
      outlines = all.toString().getBytes(UTF_8);
    }
    return outlines;
  }

  /** While one request makes it afresh, the others get the last. */
  byte[] latest() {
    subscription.await("incidents");
    if (latest.length == 0) {
      making.lock();
    } else if (!making.tryLock()) {
      return latest;
    }
    try {
      if (latest.length == 0 || System.nanoTime() - madeAt > FRESH_NANOS) {
        long now = subscription.index.version() + subscription.health.incidents.version();
        latest = now == version && latest.length > 0 ? latest : make().toString().getBytes(UTF_8);
        version = now;
        madeAt = System.nanoTime();
      }
      return latest;
    } finally {
      making.unlock();
    }
  }

  private ObjectNode make() {
    ObjectNode bulletin =
        JsonNodeFactory.instance
            .objectNode()
            .put("name", config.name())
            .put("zone", Page.zone(config))
            .put("geographic", config.space().onGlobe());
    ArrayNode sizes = bulletin.putArray("sizes");
    config
        .questions()
        .periods()
        .ifPresent(periods -> periods.sizes().forEach(size -> sizes.add(size.toString())));
    ArrayNode warnings = bulletin.putArray("warnings");
    for (JsonNode incident : subscription.health.incidents.sorted()) {
      if (incident.path("active").asBoolean()
          && incident.path("reason").asText().equals(LimitIncidents.REASON)) {
        warnings.add(((ObjectNode) incident).retain("text", "places", "since"));
      }
    }
    List<String> starts =
        subscription.index.starts(
            "fits", WindowIndex.ALL, subscription.index.present("fits"), WINDOWS_BACK);
    ArrayNode variables = bulletin.putArray("variables");
    for (int v = 0; v < config.variables().size(); v++) {
      String variable = config.variables().get(v);
      ObjectNode own =
          variables
              .addObject()
              .put("name", variable)
              .put("unit", config.quantities().get(v).unit());
      Optional<Bands> bands = Optional.ofNullable(config.questions().bands().get(variable));
      List<Bands.Label> labels = bands.map(Bands::labels).orElse(List.of());
      ArrayNode legend = own.putArray("bands");
      labels.forEach(
          label ->
              legend
                  .addObject()
                  .put("name", label.name())
                  .put("colour", Bands.safeColour(legend.size() - 1, labels.size())));
      Arrays.stream(config.questions().thresholds(variable))
          .forEach(own.putArray("thresholds")::add);
      own.putArray("places");
      starts.stream()
          .filter(
              start ->
                  records("fits", start, variable)
                      .anyMatch(
                          fit -> fit.path("final").asBoolean() || start.equals(WindowIndex.ALL)))
          .reduce((earlier, later) -> later)
          .ifPresent(start -> describe(own, start, variable, bands));
    }
    return bulletin;
  }

  private Stream<JsonNode> records(String output, String start, String variable) {
    return subscription.history.find(output, start, WindowLabel.escape(variable)).stream()
        .map(subscription::json);
  }

  private void describe(ObjectNode own, String start, String variable, Optional<Bands> bands) {
    List<List<JsonNode>> forecasts =
        List.copyOf(
            records("forecasts", start, variable)
                .sorted(Comparator.comparingInt(forecast -> forecast.path("lead").asInt()))
                .collect(
                    Collectors.groupingBy(
                        forecast -> forecast.path("point") + " " + forecast.path("sensor"),
                        TreeMap::new,
                        Collectors.toList()))
                .values());
    NearestNeighbours sites =
        forecasts.isEmpty()
            ? null
            : new NearestNeighbours(
                config.space(),
                forecasts.stream().flatMapToDouble(leads -> position(leads.get(0))).toArray());
    Stream.concat(records("areas", start, variable), records("predictions", start, variable))
        .forEach(
            record -> {
              own.set("windowStart", record.path("windowStart"));
              own.set("windowEnd", record.path("windowEnd"));
              String kind = record.has("area") ? "area" : "point";
              ObjectNode place =
                  own.withArrayProperty("places")
                      .addObject()
                      .put("kind", kind)
                      .put("name", record.path(kind).asText())
                      .put("supported", record.path("supported").asDouble() >= 0.5);
              ArrayNode next = place.putArray("next");
              for (JsonNode forecast :
                  sites == null
                      ? List.<JsonNode>of()
                      : forecasts.get(sites.to(position(record).toArray(), 1)[0])) {
                double mean = forecast.at("/reading/mean").asDouble();
                ObjectNode ahead =
                    next.addObject()
                        .put("windowStart", forecast.path("windowStart").asText())
                        .put("mean", mean);
                bands
                    .flatMap(scale -> scale.of(Columns.filled(Math.max(1, scale.hours()), mean)))
                    .ifPresent(band -> ahead.put("level", band.level()));
              }
              place.setAll(
                  ((ObjectNode) record)
                      .retain("position", "mean", "lower", "upper", "band", "above"));
            });
  }

  private static DoubleStream position(JsonNode record) {
    return record.path("position").valueStream().mapToDouble(JsonNode::asDouble);
  }
}
