package io.fieldstream.runtime.notify;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fieldstream.avro.IncidentRecord;
import io.fieldstream.config.Config;
import io.fieldstream.runtime.RunException;
import io.fieldstream.runtime.Timers;
import io.fieldstream.runtime.broker.Cluster;
import io.fieldstream.runtime.broker.TopicReader;
import io.fieldstream.runtime.monitor.StallWatch;
import io.fieldstream.wire.Codec;
import io.fieldstream.wire.Output;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Tells the log, the webhook and the incidents topic of each stall. None waits for another, and the
 * webhook is called directly, since Kafka may be what has stalled.
 */
public final class StallReporter implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(StallReporter.class);
  private static final Codec JSON = new Codec(true, Optional.empty());
  private static final int LONGEST_PAUSE_SECONDS = 30;

  private final Config config;
  private final StallWatch watch;
  private final Optional<Webhook> webhook;
  private final String topic;
  private final boolean hasTopic;
  private final CompletableFuture<Cluster> cluster = new CompletableFuture<>();
  private final ExecutorService toWebhook = queue();
  private final ExecutorService toTopic = queue();
  private final ExecutorService reading = queue();

  public StallReporter(Config config, StallWatch watch) {
    this.config = config;
    this.watch = watch;
    webhook =
        config
            .incidents()
            .webhookUrl(System.getenv())
            .map(url -> new Webhook(url, config.incidents().link()));
    topic = Output.INCIDENTS.topic(config.name());
    hasTopic = Output.of(config).contains(Output.INCIDENTS);
    watch.listen(this::report);
  }

  private static ExecutorService queue() {
    return Executors.newSingleThreadExecutor(Timers.daemons("fieldstream-stall-news"));
  }

  /** An incident as the page and the webhook get it. */
  public static ObjectNode json(IncidentRecord incident) {
    return (ObjectNode) Codec.parse(JSON.encode("", incident));
  }

  /** Until this is called, records for the topic wait. */
  public void publishTo(Cluster known) {
    cluster.complete(known);
  }

  /**
   * Ends the stalls that earlier processes reported, and did not live to see the end of, and the
   * failure of a webhook that is gone.
   */
  public void endEarlierStalls() {
    if (hasTopic) {
      insist(
          reading,
          () -> {
            earlierStalls()
                .forEach(
                    (id, since) -> {
                      if (id.startsWith(Notifier.REASON)) {
                        insist(
                            toTopic,
                            () ->
                                publish(
                                    Notifier.incident(
                                        since, false, "The config no longer has a webhook.")));
                      } else {
                        report(StallWatch.ended(id, since, "Processing has started again."));
                      }
                    });
            return true;
          });
    }
  }

  private Map<String, Instant> earlierStalls() {
    Codec codec = Codec.of(config.output());
    Map<String, Instant> open = new HashMap<>();
    try (TopicReader reader = new TopicReader(cluster.join(), List.of(topic))) {
      reader.readToEnd(
          record -> {
            String id = record.key() == null ? "" : new String(record.key(), UTF_8);
            if ((id.startsWith(StallWatch.REASON + "/") && !watch.raised(id))
                || (id.startsWith(Notifier.REASON + "/") && webhook.isEmpty())) {
              open.remove(id);
              if (record.value() != null) {
                JsonNode incident = Codec.parse(TopicReader.json(record, codec));
                if (incident.path("active").asBoolean()) {
                  open.put(id, Instant.parse(incident.path("since").asText()));
                }
              }
            }
          });
    }
    return open;
  }

  private void report(IncidentRecord incident) {
    if (incident.getActive()) {
      LOG.warn("{}", incident.getText());
    } else {
      LOG.info("{}", incident.getText());
    }
    webhook.ifPresent(
        receiver -> insist(toWebhook, () -> isDoneWith(receiver.post(json(incident)))));
    if (hasTopic) {
      insist(toTopic, () -> publish(incident));
    }
  }

  private static boolean isDoneWith(Optional<Webhook.Failure> failure) {
    failure.ifPresent(one -> LOG.warn("The webhook did not take news of a stall: {}", one.cause()));
    return failure.isEmpty();
  }

  /** The record lacks the header that would have the webhook called a second time. */
  private boolean publish(IncidentRecord incident) throws Exception {
    byte[] value = Codec.of(config.output()).encode(topic, incident);
    KafkaProducer<byte[], byte[]> producer = cluster.get().producer();
    try {
      producer.send(new ProducerRecord<>(topic, incident.getId().getBytes(UTF_8), value)).get();
      return true;
    } finally {
      producer.close(Duration.ZERO);
    }
  }

  /** Repeats an attempt until it returns true, after those that were queued before it. */
  private static void insist(ExecutorService queue, Callable<Boolean> attempt) {
    queue.execute(
        () -> {
          for (int pause = 1;
              !queue.isShutdown();
              pause = Math.min(2 * pause, LONGEST_PAUSE_SECONDS)) {
            try {
              if (attempt.call()) {
                return;
              }
            } catch (Exception e) {
              LOG.debug("{}", new RunException("News of a stall must wait", e).getMessage());
            }
            try {
              Thread.sleep(queue.isShutdown() ? 0 : 1000L * pause);
            } catch (InterruptedException e) {
              return;
            }
          }
        });
  }

  @Override
  public void close() {
    List.of(reading, toWebhook, toTopic).forEach(ExecutorService::shutdownNow);
  }
}
