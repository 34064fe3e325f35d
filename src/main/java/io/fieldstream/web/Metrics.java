package io.fieldstream.web;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.DoubleNode;
import io.fieldstream.input.feed.Reason;
import io.fieldstream.runtime.processor.StreamProcessor;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmThreadMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.time.Instant;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The Prometheus metrics: the network's, from the status topic, and this process's own. Label
 * values are the product's own words and numbers, never users' text.
 */
final class Metrics implements AutoCloseable {
  private final PrometheusMeterRegistry process =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private final Optional<StreamProcessor> processor;
  private boolean bound;

  Metrics(Optional<StreamProcessor> processor) {
    this.processor = processor;
  }

  synchronized String render(JsonNode health) {
    // Bound at the first scrape, so that a process that nobody measures pays nothing.
    if (!bound) {
      bound = true;
      Stream.of(
              new JvmMemoryMetrics(),
              new JvmThreadMetrics(),
              new ProcessorMetrics(),
              new UptimeMetrics())
          .forEach(binder -> binder.bindTo(process));
      processor.ifPresent(running -> running.bindTo(process));
    }
    PrometheusMeterRegistry network = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    try {
      describe(network, health);
      return network.scrape() + process.scrape();
    } finally {
      network.close();
    }
  }

  private static void describe(MeterRegistry registry, JsonNode health) {
    for (JsonNode status : health.path("partitions")) {
      Tags partition = Tags.of("partition", status.path("partition").asText());
      counter(registry, "readings.used", "Readings passed on.", partition, status.path("used"));
      counter(
          registry,
          "readings.reopening",
          "Readings used that came for a closed window.",
          partition,
          status.path("reopening"));
      counter(
          registry,
          "readings.skipped",
          "Readings with no wanted value.",
          partition,
          status.path("skipped"));
      gauge(
          registry,
          "readings.awaiting.location",
          "Readings that wait for their sensor's location.",
          partition,
          status.path("waiting"));
      gauge(
          registry, "input.lag.messages", "Messages not yet read.", partition, status.path("lag"));
      gauge(
          registry,
          "input.grace.seconds",
          "The grace, as set or as learned.",
          partition,
          status.path("graceSeconds"));
      gauge(
          registry,
          "input.watermark.delay.seconds",
          "How far the partition's promise is behind the wall clock.",
          partition,
          age(status.path("watermark")));
    }
    // A counter that is absent until its first event would hide that event from rate().
    for (Reason reason : Reason.values()) {
      counter(
          registry,
          "rejected",
          "Records on the rejected topic.",
          Tags.of("reason", reason.toString()),
          DoubleNode.valueOf(health.path("rejected").path(reason.toString()).asDouble()));
    }
    for (JsonNode recent : health.path("rejecting")) {
      gauge(
          registry,
          "rejecting",
          "Rejections in the last five minutes, with the setting that would help.",
          Tags.of(
              "reason", recent.path("reason").asText(), "advice", recent.path("advice").asText()),
          recent.path("count"));
    }
    health
        .path("activeIncidents")
        .properties()
        .forEach(
            reason ->
                gauge(
                    registry,
                    "active.incidents",
                    "Incidents that have started and not ended.",
                    Tags.of("reason", reason.getKey()),
                    reason.getValue()));
    Tags none = Tags.empty();
    gauge(
        registry,
        "readings.per.second",
        "Readings passed on, over the last ten seconds.",
        none,
        health.path("readingsPerSecond"));
    gauge(
        registry,
        "last.reading.age.seconds",
        "How long ago the broker took the last usable reading.",
        none,
        age(health.path("lastReading")));
    gauge(
        registry,
        "watermark.delay.seconds",
        "How far the last closed window's end is behind the wall clock.",
        none,
        age(health.at("/merge/watermark")));
    gauge(
        registry,
        "windows.awaiting.fit",
        "Closed windows whose fits are not yet out.",
        none,
        health.at("/merge/waiting"));
    gauge(
        registry,
        "active.alerts",
        "Alerts raised and not cleared.",
        none,
        health.path("activeAlerts"));
  }

  private static JsonNode age(JsonNode time) {
    return time.isTextual()
        ? DoubleNode.valueOf(
            (System.currentTimeMillis() - Instant.parse(time.asText()).toEpochMilli()) / 1000.0)
        : time;
  }

  private static void counter(
      MeterRegistry registry, String name, String help, Tags tags, JsonNode value) {
    Counter.builder("fieldstream." + name)
        .description(help)
        .tags(tags)
        .register(registry)
        .increment(value.asDouble());
  }

  /** What is unknown is left out. */
  private static void gauge(
      MeterRegistry registry, String name, String help, Tags tags, JsonNode value) {
    if (value.isNumber()) {
      Gauge.builder("fieldstream." + name, value::asDouble)
          .description(help)
          .tags(tags)
          .register(registry);
    }
  }

  @Override
  public void close() {
    process.close();
  }
}
