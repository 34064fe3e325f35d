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
import io.fieldstream.wire.Codec;
import io.fieldstream.wire.Output;
import io.fieldstream.wire.Topics;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Hands each marked incident to the webhook, in order and at least once.
 *
 * <p>It reads the incidents topic as a consumer group of its own, and commits after each delivery.
 * So one instance sends at a time, a restart goes on where it stopped, and a receiver that is down
 * holds up nothing else. No incident is ever passed over.
 *
 * <p>A receiver that keeps failing is itself an incident on that topic. It lies behind all that was
 * waiting when it began, so it ends when the reading gets there.
 */
public final class Notifier implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Notifier.class);
  private static final Duration FIRST_PAUSE = Duration.ofSeconds(1);
  private static final Duration LONGEST_PAUSE = Duration.ofMinutes(1);
  static final String REASON = "webhook";

  /**
   * After this many failures in a row it is an incident, and a refused message is also tried short.
   */
  private static final int PATIENCE = 3;

  /** A cluster forgets a stopped group's place after a week, and what is older was sent before. */
  private static final Duration OLDEST = Duration.ofDays(7);

  private final Topics topics;
  private final String topic;
  private final Cluster cluster;
  private final Codec codec;
  private final Webhook webhook;
  private final Thread thread;
  private volatile boolean running = true;
  private volatile int failures;

  public Notifier(Config config, Cluster cluster, URI url) {
    this.cluster = cluster;
    topics = new Topics(config.name());
    topic = Output.INCIDENTS.topic(config.name());
    codec = Codec.of(config.output());
    webhook = new Webhook(url, config.incidents().link());
    thread = Timers.daemons("fieldstream-webhook").newThread(this::follow);
    thread.start();
  }

  /** Gives messages a link to the dashboard at an address, unless the config has one. */
  public void linkTo(String dashboard) {
    webhook.linkTo(dashboard);
  }

  /** The tries in a row that have failed. */
  public int failures() {
    return failures;
  }

  private void follow() {
    try {
      while (running) {
        try (KafkaConsumer<byte[], byte[]> consumer = cluster.member(topics.webhookGroup())) {
          consumer.subscribe(List.of(topic));
          while (running) {
            deliverNext(consumer);
          }
        } catch (KafkaException | RunException | CancellationException e) {
          if (running) {
            LOG.warn("The webhook lost its topic, and will try again: {}", e.getMessage());
            Thread.sleep(2 * FIRST_PAUSE.toMillis());
          }
        }
      }
    } catch (InterruptedException e) {
      LOG.debug("The webhook stops", e);
    }
  }

  /**
   * After a failure it goes back to the record, so that it keeps polling and stays in its group.
   */
  private void deliverNext(KafkaConsumer<byte[], byte[]> consumer) throws InterruptedException {
    ConsumerRecords<byte[], byte[]> records = consumer.poll(FIRST_PAUSE);
    for (ConsumerRecord<byte[], byte[]> record : records) {
      TopicPartition partition = new TopicPartition(topic, record.partition());
      if (isDue(record)) {
        if (!deliver(record)) {
          consumer.seek(partition, record.offset());
          Thread.sleep(
              Math.min(
                  LONGEST_PAUSE.toMillis(), FIRST_PAUSE.toMillis() << Math.min(failures - 1, 10)));
          return;
        }
        consumer.commitSync(Map.of(partition, new OffsetAndMetadata(record.offset() + 1)));
      } else if (record.key() != null
          && record.value() != null
          && new String(record.key(), UTF_8).startsWith(REASON + "/")) {
        JsonNode trouble = Codec.parse(TopicReader.json(record, codec));
        if (trouble.path("active").asBoolean()) {
          publish(
              incident(
                  Instant.parse(trouble.path("since").asText()),
                  false,
                  "The webhook takes incidents again, and is sent those that waited."));
          consumer.commitSync(Map.of(partition, new OffsetAndMetadata(record.offset() + 1)));
        }
      }
    }
  }

  private boolean isDue(ConsumerRecord<byte[], byte[]> record) {
    return record.headers().lastHeader(Topics.NOTIFY_HEADER) != null
        && (cluster.embedded()
            || failures > 0
            || System.currentTimeMillis() - record.timestamp() < OLDEST.toMillis());
  }

  /** Returns whether the incident is done with. */
  private boolean deliver(ConsumerRecord<byte[], byte[]> record) throws InterruptedException {
    ObjectNode incident = (ObjectNode) Codec.parse(TopicReader.json(record, codec));
    Optional<Webhook.Failure> failure = webhook.post(incident);
    if (failure.filter(Webhook.Failure::isRefusal).isPresent() && failures >= PATIENCE) {
      failure = webhook.post(Webhook.brief(incident));
    }
    int inRow = failure.isEmpty() ? 0 : failures + 1;
    if (inRow % 10 == 1) {
      LOG.warn("The webhook fails, and will be tried again: {}", failure.orElseThrow().cause());
    }
    if (inRow == PATIENCE) {
      publish(
          incident(
              Instant.ofEpochMilli(record.timestamp()),
              true,
              "The webhook keeps failing ("
                  + failure.orElseThrow().cause()
                  + "), so nobody is being told of incidents. They are kept, and go out in order"
                  + " once it works. Check alerts.webhook."));
    }
    failures = inRow;
    return inRow == 0;
  }

  /** The start or end of the webhook's own trouble, which began when some incident was due. */
  static IncidentRecord incident(Instant since, boolean active, String text) {
    return new IncidentRecord(
        REASON + "/" + since, active, REASON, List.of(), text, 150.0, since, null, null, true);
  }

  private void publish(IncidentRecord incident) {
    KafkaProducer<byte[], byte[]> producer = cluster.producer();
    try {
      cluster.await(
          producer.send(
              new ProducerRecord<>(
                  topic, incident.getId().getBytes(UTF_8), codec.encode(topic, incident))));
    } finally {
      producer.close(Duration.ZERO);
    }
  }

  @Override
  public void close() {
    running = false;
    thread.interrupt();
    try {
      thread.join(3000);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
