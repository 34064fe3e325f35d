package io.fieldstream.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.sun.net.httpserver.HttpExchange;
import io.fieldstream.config.DashboardConfig;
import io.fieldstream.output.export.Page;
import io.fieldstream.runtime.Timers;
import io.fieldstream.wire.Output;
import io.fieldstream.wire.Topics;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.Semaphore;
import java.util.function.Function;

/** The routes under {@code /api/}. The resource {@code openapi.yaml} describes them. */
final class Api implements AutoCloseable {
  static final Set<String> POSTED = Set.of("readings", "locations", "acknowledge", "test-webhook");

  /** The routes that take both GET and POST. */
  static final Set<String> EDITED = Set.of(Topics.NOTES, Topics.BACKGROUNDS);

  /** The large answers that the page needs at its start. */
  private static final Set<String> ZIPPED = Set.of("windows", "atlas", "bulletin", "outlines");

  /** The routes other than the outputs' that have a choice of format. */
  private static final Set<String> FORMATTED =
      Set.of("course", "period-report", "siting", "notes", "sensors");

  private static final int MAX_STREAMS = 32;
  private static final int WINDOWS_IN_EVENT = 400;
  private static final Duration EVENT_PAUSE = Duration.ofMillis(400);

  /**
   * A stream ends after this many pauses and the browser reconnects, so an abandoned one frees its
   * place.
   */
  private static final int EVENT_ROUNDS = 250;

  /** The routes that take GET. */
  final Map<String, Function<Query, Reply>> routes = new TreeMap<>();

  private final Subscription subscription;
  private final Changes changes;
  private final BackgroundRoutes backgrounds;
  private final ObjectNode about;
  private final Semaphore streams = new Semaphore(MAX_STREAMS);

  Api(Subscription subscription) {
    this.subscription = subscription;
    changes = new Changes(subscription);
    backgrounds = new BackgroundRoutes(subscription);
    about = about(subscription);
    Records records = new Records(subscription);
    Maps maps = new Maps(subscription);
    Predictor predictor = new Predictor(subscription);
    Health health = subscription.health;
    Arrays.stream(Output.values())
        .forEach(output -> routes.put(output.toString(), query -> records.windowed(output, query)));
    routes.put("about", query -> Reply.json(about));
    routes.put(
        "windows",
        query ->
            Reply.json(
                subscription.index.list(query.whole("since", 0), query.limit(Integer.MAX_VALUE))));
    routes.put("status", query -> Reply.json(status()));
    routes.put(
        "rejected",
        query -> {
          subscription.await("rejected");
          Iterator<JsonNode> rows = subscription.rejected.rows(query);
          return records.reply(Output.REJECTED, query, "rejected", rows);
        });
    routes.put(
        "rejected-counts",
        query -> {
          subscription.await("rejected");
          return Reply.json(subscription.rejected.counts(query));
        });
    routes.put(Topics.BACKGROUNDS, backgrounds::list);
    routes.put("notes", new NoteRoutes(subscription)::list);
    routes.put(
        "sensors",
        query -> {
          subscription.await("alerts", "incidents", "fits", "residuals", "rejected", Topics.NOTES);
          return subscription.visits.answer(query);
        });
    routes.put("scores", query -> records.latest(Output.SCORES, query, subscription.scores));
    routes.put(
        "calibration",
        query -> records.latest(Output.CALIBRATION, query, subscription.calibration));
    routes.put("siting", new SitingRoute(subscription)::answer);
    routes.put(
        "alerts",
        query -> {
          subscription.await("alerts");
          return records.listed(Output.ALERTS, query, health.incidents.alerts());
        });
    routes.put(
        "incidents",
        query -> {
          subscription.await("incidents", Topics.ACKNOWLEDGEMENTS);
          return records.listed(Output.INCIDENTS, query, health.incidents.sorted());
        });
    routes.put("predict", query -> Reply.json(predictor.predict(query)));
    routes.put("frame", query -> Reply.json(maps.frame(query)));
    routes.put("course", query -> records.course(query, maps.course(query)));
    routes.put("outlook", query -> Reply.json(maps.outlook(query)));
    PeriodRoutes periods = new PeriodRoutes(subscription);
    routes.put(
        "periods",
        query -> records.reply(Output.PERIODS, query, "periods", periods.find(query).iterator()));
    routes.put("period-report", periods::report);
    Bulletin bulletin = new Bulletin(subscription);
    routes.put("bulletin", query -> Reply.of(200, "application/json", bulletin.latest()));
    routes.put("outlines", query -> Reply.of(200, "application/geo+json", bulletin.outlines()));
    routes.put("complete", new Complete(subscription)::table);
    routes.put("atlas", query -> Reply.of(200, "application/json", maps.atlas().getBytes(UTF_8)));
    routes.put(
        "events",
        query ->
            streams.availablePermits() > 0
                ? new Reply(200, "text/event-stream", this::events).with("X-Accel-Buffering", "no")
                : Reply.error(503, "too many event streams"));
  }

  Reply answer(String route, Query query, HttpExchange exchange) throws IOException {
    if (routes.containsKey(route)) {
      check(route, query);
    }
    if (exchange.getRequestMethod().equals("POST")) {
      return route.equals(Topics.BACKGROUNDS)
          ? backgrounds.post(query, exchange)
          : changes.answer(route, query, exchange);
    }
    Reply reply = routes.getOrDefault(route, any -> Reply.error(404, "no such route")).apply(query);
    String encodings = String.valueOf(exchange.getRequestHeaders().getFirst("Accept-Encoding"));
    return ZIPPED.contains(route) && encodings.matches(".*\\bgzip(,.*)?") ? reply.zipped() : reply;
  }

  /** A parameter that would be ignored gives an answer to another question, so it is refused. */
  private void check(String route, Query query) {
    query.refuseUnknown(
        route.equals(Topics.BACKGROUNDS) ? List.of("name") : subscription.config.covariates());
    Optional<Output> output = Output.named(route);
    for (String place : List.of("point", "area")) {
      if (query.get(place).isPresent()
          && !route.equals("period-report")
          && output.map(known -> known.schema().getField(place)).isEmpty()) {
        throw new Refusal(400, route + " takes no " + place);
      }
    }
    String only = route.equals("complete") ? "csv" : route.equals("outlines") ? "geojson" : "json";
    if (output.isEmpty()
        && !FORMATTED.contains(route)
        && !query.get("format").orElse(only).equals(only)) {
      throw new Refusal(400, route + " comes only as " + only);
    }
  }

  /** Its version tells an open page that the server has come back with other units or bounds. */
  private static ObjectNode about(Subscription subscription) {
    ObjectNode about = Page.about(subscription.config);
    subscription.outputNames().forEach(about.putArray("outputs")::add);
    DashboardConfig dashboard = subscription.config.dashboard();
    about
        .putObject("streets")
        .put("tiles", dashboard.tilesOnRequest())
        .put("credit", dashboard.credit())
        .put("on", dashboard.tiles().isPresent());
    about
        .put("takesNotes", subscription.takesNotes())
        .put("namesSensors", !subscription.config.input().sensor().isEmpty())
        .put("hasWebhook", subscription.config.incidents().webhook().isPresent());
    return about.put("version", about.toString().hashCode());
  }

  private JsonNode status() {
    return subscription
        .health
        .summary()
        .put("aboutVersion", about.path("version").asInt())
        .put("windowsVersion", subscription.index.version())
        .put("notesVersion", subscription.notes.version())
        .put("windowCount", subscription.index.size())
        .put("time", Instant.now().toString())
        .put("indexing", !subscription.isIndexed())
        .set("backgrounds", subscription.backgrounds.summary());
  }

  /**
   * Says what there is, never more than a few times a second, and leaves fetching to the client. So
   * nothing queues behind a slow one.
   */
  private void events(OutputStream out) throws IOException {
    if (!streams.tryAcquire()) {
      return;
    }
    try {
      long told = -1;
      out.write("retry: 1000\n\n".getBytes(UTF_8));
      for (int round = 0; round < EVENT_ROUNDS; round++) {
        long version = subscription.index.version();
        if (version != told) {
          told = version;
          out.write(
              ("event: windows\ndata: " + subscription.index.list(0, WINDOWS_IN_EVENT) + "\n\n")
                  .getBytes(UTF_8));
        }
        if (round % 3 == 0) {
          out.write(("event: status\ndata: " + status() + "\n\n").getBytes(UTF_8));
        }
        out.flush();
        Timers.sleep(EVENT_PAUSE);
      }
    } finally {
      streams.release();
    }
  }

  @Override
  public void close() {
    changes.close();
  }
}
