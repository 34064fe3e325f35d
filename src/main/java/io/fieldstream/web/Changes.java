package io.fieldstream.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.sun.net.httpserver.HttpExchange;
import io.fieldstream.config.ConfigException;
import io.fieldstream.runtime.RunException;
import io.fieldstream.runtime.notify.Webhook;
import io.fieldstream.runtime.publish.Answer;
import io.fieldstream.runtime.publish.Intake;
import io.fieldstream.wire.Topics;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;

/** The routes that change something. Each answers only once the broker has the change. */
final class Changes implements AutoCloseable {
  private static final int PER_SECOND = 200;
  private static final int BURST = 1000;
  private static final int AT_ONCE = 24;
  private static final Duration PATIENCE = Duration.ofSeconds(20);

  private final Subscription subscription;
  private final Intake intake;
  private final Bodies bodies = new Bodies();
  private final Semaphore places = new Semaphore(AT_ONCE);
  private double allowance = BURST;
  private long countedAt = System.nanoTime();

  Changes(Subscription subscription) {
    this.subscription = subscription;
    intake = new Intake(subscription.config, subscription.cluster);
  }

  Reply answer(String route, Query query, HttpExchange exchange) throws IOException {
    try (Bodies.Body body = bodies.open()) {
      // A place is taken only once the body is here, so that a slow sender holds none.
      byte[] bytes = route.equals("acknowledge") ? new byte[0] : body.read(exchange);
      if (!isWithinRate() || !places.tryAcquire(2, TimeUnit.SECONDS)) {
        throw new Refusal(
            429,
            "the limit is "
                + PER_SECOND
                + " requests a second, "
                + AT_ONCE
                + " at once; send more rows in each");
      }
      try {
        return switch (route) {
          case "acknowledge" -> acknowledge(query);
          case "test-webhook" -> testWebhook();
          case Topics.NOTES -> new NoteRoutes(subscription).write(bytes);
          default -> send(route.equals("locations"), query, bytes);
        };
      } finally {
        places.release();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new Refusal(503, "stopping");
    }
  }

  private synchronized boolean isWithinRate() {
    long now = System.nanoTime();
    allowance = Math.min(BURST, allowance + PER_SECOND * 1e-9 * (now - countedAt));
    countedAt = now;
    if (allowance < 1) {
      return false;
    }
    allowance--;
    return true;
  }

  private Reply send(boolean isList, Query query, byte[] body) throws InterruptedException {
    if (isList && subscription.config.locations().isEmpty()) {
      throw new Refusal(409, "the config has no locations section");
    }
    String name = query.get("name").orElse("post");
    Answer answer =
        await(
            intake.submit(
                new Intake.Message(body, Intake.origin(name, body), name, Map.of(), isList),
                Duration.ofSeconds(2)));
    return answer.used() + answer.skipped() > 0
        ? Reply.json(answer.toJson())
        : Reply.json(
            422,
            answer
                .toJson()
                .put(
                    "error",
                    "the body has no usable row; reasons says why. If it was taken for one line,"
                        + " use curl's --data-binary, which keeps line ends"));
  }

  private Reply acknowledge(Query query) throws InterruptedException {
    String id = query.require("id");
    subscription.await("incidents");
    if (!subscription.health.incidents.knows(id)) {
      throw new Refusal(404, "there is no such incident");
    }
    String time =
        query.get("undo").filter("true"::equals).isPresent() ? null : Instant.now().toString();
    byte[] value =
        time == null
            ? null
            : JsonNodeFactory.instance
                .objectNode()
                .put("version", 1)
                .put("time", time)
                .toString()
                .getBytes(UTF_8);
    String topic = new Topics(subscription.config.name()).acknowledgements();
    KafkaProducer<byte[], byte[]> producer = subscription.cluster.producer();
    try {
      await(producer.send(new ProducerRecord<>(topic, id.getBytes(UTF_8), value)));
    } finally {
      producer.close(Duration.ZERO);
    }
    subscription.health.incidents.acknowledge(id, time);
    return Reply.json(
        JsonNodeFactory.instance.objectNode().put("id", id).put("acknowledged", time));
  }

  private Reply testWebhook() throws InterruptedException {
    URI url;
    try {
      url =
          subscription
              .config
              .incidents()
              .webhookUrl(System.getenv())
              .orElseThrow(() -> new Refusal(409, "the config has no alerts.webhook"));
    } catch (ConfigException e) {
      throw new Refusal(409, String.valueOf(e.getMessage()));
    }
    return Webhook.test(subscription.config, url)
        .map(cause -> Reply.error(502, "the webhook did not take it (" + cause + ")"))
        .orElse(Reply.json(JsonNodeFactory.instance.objectNode().put("delivered", true)));
  }

  static <T> T await(Future<T> answer) throws InterruptedException {
    try {
      return answer.get(PATIENCE.toMillis(), TimeUnit.MILLISECONDS);
    } catch (TimeoutException e) {
      throw new Refusal(503, "Kafka has not confirmed it. Send it again; a repeat is harmless");
    } catch (ExecutionException e) {
      throw new RunException("Kafka has not taken it, so send it again", e);
    }
  }

  @Override
  public void close() {
    intake.close();
  }
}
