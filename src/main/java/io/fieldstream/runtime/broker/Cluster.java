package io.fieldstream.runtime.broker;

import io.fieldstream.config.ConfigException;
import io.fieldstream.input.table.RowReader;
import io.fieldstream.runtime.RunException;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeClusterOptions;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/**
 * A Kafka cluster, and how to talk to it.
 *
 * @param settings client settings from the user, which may hold secrets
 * @param embedded whether it is this process's own broker, which no other processor shares
 */
public record Cluster(String servers, Map<String, String> settings, boolean embedded) {
  private static final Pattern VARIABLE = Pattern.compile("\\$\\{(?:env:)?(\\w+)}");
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  /**
   * Reads client settings from a properties file, in which {@code ${NAME}} stands for an
   * environment variable.
   */
  public static Map<String, String> readSettings(Path file, Map<String, String> environment) {
    Properties properties = new Properties();
    try (Reader reader = Files.newBufferedReader(file)) {
      properties.load(reader);
    } catch (IOException e) {
      throw new ConfigException(String.valueOf(RowReader.failure(file.toString(), e).getMessage()));
    }
    return properties.stringPropertyNames().stream()
        .collect(
            Collectors.toMap(
                key -> key,
                key ->
                    VARIABLE
                        .matcher(properties.getProperty(key))
                        .replaceAll(
                            variable -> {
                              String value = environment.get(variable.group(1));
                              if (value == null) {
                                throw new ConfigException(
                                    file
                                        + ": "
                                        + key
                                        + " needs the environment variable "
                                        + variable.group(1)
                                        + ", which is not set");
                              }
                              return Matcher.quoteReplacement(value);
                            })));
  }

  /** Some defaults, overridden by the user's settings. */
  public Map<String, Object> with(Map<String, ?> defaults) {
    Map<String, Object> all = new HashMap<>(defaults);
    all.put("enable.metrics.push", false);
    all.putAll(settings);
    all.put("bootstrap.servers", servers);
    return all;
  }

  public Admin admin() {
    return create(() -> Admin.create(with(Map.of("retry.backoff.ms", 20))));
  }

  /**
   * One request at a time: a topic that is just coming up can refuse a first batch and take the
   * second, after which the first is out of order for ever.
   */
  public KafkaProducer<byte[], byte[]> producer() {
    return producer(Map.of());
  }

  /** The same, which waits for a broker that is away for as long as it takes. */
  public KafkaProducer<byte[], byte[]> patientProducer() {
    return producer(
        Map.of("delivery.timeout.ms", Integer.MAX_VALUE, "max.block.ms", Long.MAX_VALUE));
  }

  private KafkaProducer<byte[], byte[]> producer(Map<String, Object> patience) {
    Map<String, Object> defaults = new HashMap<>(patience);
    defaults.putAll(
        Map.of(
            "max.in.flight.requests.per.connection",
            1,
            "linger.ms",
            5,
            "batch.size",
            131_072,
            "retry.backoff.ms",
            20));
    return create(
        () ->
            new KafkaProducer<>(
                with(defaults), new ByteArraySerializer(), new ByteArraySerializer()));
  }

  /** A consumer of committed records, in no group. */
  public KafkaConsumer<byte[], byte[]> consumer() {
    return consumer(Map.of());
  }

  /**
   * The same in a group. After a kill, the embedded broker's member takes its own place at once.
   */
  public KafkaConsumer<byte[], byte[]> member(String group) {
    return consumer(
        embedded
            ? Map.of("group.id", group, "group.instance.id", "embedded")
            : Map.of("group.id", group));
  }

  private KafkaConsumer<byte[], byte[]> consumer(Map<String, String> membership) {
    Map<String, Object> all = with(Map.of("fetch.max.wait.ms", 500, "max.poll.records", 5000));
    all.putAll(
        Map.of(
            "isolation.level",
            "read_committed",
            "auto.offset.reset",
            "earliest",
            "enable.auto.commit",
            false,
            "allow.auto.create.topics",
            false));
    all.remove("group.id");
    all.remove("group.instance.id");
    all.putAll(membership);
    return create(
        () -> new KafkaConsumer<>(all, new ByteArrayDeserializer(), new ByteArrayDeserializer()));
  }

  private <T> T create(Supplier<T> client) {
    try {
      return client.get();
    } catch (KafkaException e) {
      throw new RunException(
          withoutSecrets(
              String.valueOf(
                  new RunException("cannot connect to Kafka at " + servers, e).getMessage())));
    }
  }

  /** Kafka's complaints about a login setting may quote part of it. */
  private String withoutSecrets(String message) {
    String jaas = settings.getOrDefault("sasl.jaas.config", "");
    return !jaas.isEmpty()
            && Pattern.compile("'[^']+'")
                .matcher(message)
                .results()
                .anyMatch(quoted -> jaas.contains(quoted.group().replace("'", "")))
        ? "cannot connect to Kafka at " + servers + ": sasl.jaas.config is malformed"
        : message;
  }

  /** The number of brokers. It fails within seconds if there is none. */
  public int brokers(Admin admin) {
    return await(
            admin
                .describeCluster(
                    new DescribeClusterOptions()
                        .timeoutMs((int) PATIENCE.toMillis() * (embedded ? 6 : 1)))
                .nodes())
        .size();
  }

  /** Waits for an answer, and explains a failure. */
  public <T> T await(Future<T> answer) {
    try {
      return answer.get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException();
    } catch (ExecutionException e) {
      if (e.getCause() instanceof org.apache.kafka.common.errors.TimeoutException) {
        throw new RunException(
            "no Kafka broker answers at "
                + servers
                + ". Start `fieldstream run`, or check --bootstrap-servers and --kafka-config");
      }
      throw new RunException("Kafka at " + servers + " refuses", e);
    }
  }

  /** Waits for an answer; empty if there is none, or if the failure is of an expected kind. */
  public <T> Optional<T> awaitUnless(Future<T> answer, Class<? extends Exception> expected) {
    try {
      return Optional.ofNullable(await(answer));
    } catch (RunException e) {
      if (isCausedBy(e, expected)) {
        return Optional.empty();
      }
      throw e;
    }
  }

  public static boolean isCausedBy(Throwable failure, Class<? extends Exception> kind) {
    return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
        .anyMatch(kind::isInstance);
  }

  /** Leaves the settings out, so that no secret reaches a log. */
  @Override
  public String toString() {
    return servers;
  }
}
