package io.fieldstream.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpServer;
import io.fieldstream.Configs;
import io.fieldstream.config.Config;
import io.fieldstream.input.feed.Audit;
import io.fieldstream.input.feed.Outcome;
import io.fieldstream.input.feed.Reason;
import io.fieldstream.input.simulation.Network;
import io.fieldstream.runtime.broker.Cluster;
import io.fieldstream.runtime.broker.EmbeddedBroker;
import io.fieldstream.runtime.broker.TopicReader;
import io.fieldstream.runtime.processor.StreamProcessor;
import io.fieldstream.runtime.publish.Feed;
import io.fieldstream.runtime.publish.FileFeed;
import io.fieldstream.runtime.publish.Period;
import io.fieldstream.runtime.publish.Publisher;
import io.fieldstream.runtime.publish.Receipt;
import io.fieldstream.runtime.topics.Reset;
import io.fieldstream.runtime.topics.TopicSetup;
import io.fieldstream.topology.Driver;
import io.fieldstream.wire.Codec;
import io.fieldstream.wire.InputMessages;
import io.fieldstream.wire.Output;
import io.fieldstream.wire.Source;
import io.fieldstream.wire.Topics;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.admin.RemoveMembersFromConsumerGroupOptions;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.streams.KeyValue;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Late feeds, backlogs, resets, forgotten offsets and the webhook, on one real broker. */
class NothingLostOnBrokerTest {
  @TempDir private static Path folder;
  private static EmbeddedBroker broker;
  private static Cluster cluster;

  @BeforeAll
  static void start() {
    broker = new EmbeddedBroker(folder.resolve("kafka"), 0, true);
    cluster = broker.cluster();
  }

  @AfterAll
  static void stop() {
    broker.close();
  }

  private static String yaml(String name, String window) {
    return Configs.HOURLY
        .replace("name: test", "name: " + name)
        .replace("size: 1h, grace: 5m", window);
  }

  private static StreamProcessor processor(Config config) {
    return new StreamProcessor(
        config, cluster, folder.resolve("state"), OptionalInt.empty(), 1, Mode.LIVE);
  }

  private static Client prepare(Config config) {
    try (TopicSetup setup = new TopicSetup(cluster, config)) {
      setup.prepare(OptionalInt.of(1), Mode.LIVE);
    }
    return new Client(config, cluster);
  }

  /** Runs a processor until it has accounted for some messages, and something holds. */
  private static void run(Config config, Client client, long messages, BooleanSupplier done) {
    try (StreamProcessor processor = processor(config)) {
      Jvm.await(
          "the processor",
          () -> {
            processor.check();
            return client.accounted() >= messages && done.getAsBoolean();
          });
    }
  }

  @Test
  void theBrokerHasOnDiskWhatItAcknowledges() {
    try (Admin admin = cluster.admin()) {
      ConfigResource node = new ConfigResource(ConfigResource.Type.BROKER, "1");
      assertThat(
              cluster
                  .await(admin.describeConfigs(List.of(node)).all())
                  .get(node)
                  .get("log.flush.interval.messages")
                  .value())
          .isEqualTo("1");
    }
  }

  @Test
  void aReaderKeepsWhatArrivesWhileItReadsToTheEnd() {
    Config config = Configs.parse(yaml("reader", "size: 1h"));
    String topic = new Topics(config.name()).readings();
    List<Long> offsets = new ArrayList<>();
    try (Client client = prepare(config);
        KafkaProducer<byte[], byte[]> producer = cluster.producer();
        TopicReader reader = new TopicReader(cluster, List.of(topic))) {
      // Each of these fills a fetch, so the last one's brings the small records too.
      byte[] large = new byte[700_000];
      new Random(1).nextBytes(large);
      IntStream.range(0, 4).forEach(i -> producer.send(new ProducerRecord<>(topic, large)));
      producer.flush();
      reader.readToEnd(
          record -> {
            offsets.add(record.offset());
            client.send(0, "small");
            assertThatCode(client::flush).doesNotThrowAnyException();
          });
      assertThat(offsets).hasSize(4);
      reader.readToEnd(record -> offsets.add(record.offset()));
      assertThat(offsets).containsExactly(0L, 1L, 2L, 3L, 4L, 5L, 6L, 7L);
    }
  }

  @Test
  void noLateFeedLosesAReading() {
    assertThat(new LateFeeds(50).run(cluster, folder.resolve("late")))
        .hasSize(7)
        .allMatch(line -> line.contains(": 0 of"));
  }

  @Test
  void inABacklogAFastClockMakesNobodyLate() throws Exception {
    Config config = Configs.parse(yaml("fast", "size: 1s, grace: 1s"));
    try (Client client = prepare(config)) {
      client.send(0, Configs.readingAt("fast", Instant.now().plusSeconds(1800), 1, 1, 1, 1));
      client.flush();
      client.send(0, Configs.readingAt("honest", Instant.now(), 1, 1, 1, 1));
      client.flush();
      Timers.sleep(Duration.ofSeconds(2));
      run(config, client, 2, () -> true);
      assertThat(client.committed(Output.REJECTED)).isEmpty();
    }
  }

  @Test
  void whenOffsetsHaveExpiredNothingIsCountedTwice() throws Exception {
    String yaml = yaml("expired", "size: 1h, idle: 1d");
    Config config = Configs.parse(yaml);
    List<List<String>> hours = Configs.hours(20, 5, Network.Faults.NONE);
    try (Client client = prepare(config);
        Admin admin = cluster.admin()) {
      hours.subList(0, 3).forEach(hour -> hour.forEach(message -> client.send(0, message)));
      run(
          config,
          client,
          60,
          () -> Driver.byIdentity(client.records(Output.COVARIANCE)).size() == 4);
      cluster.awaitUnless(
          admin
              .removeMembersFromConsumerGroup(
                  "expired", new RemoveMembersFromConsumerGroupOptions())
              .all(),
          Exception.class);
      cluster.await(admin.deleteConsumerGroups(List.of("expired")).all());
      hours.subList(3, 5).forEach(hour -> hour.forEach(message -> client.send(0, message)));
      try (StreamProcessor processor = processor(config)) {
        client.assertFinals(
            Configs.START.plus(Duration.ofHours(4)),
            Driver.finalsOf(yaml, hours.subList(0, 4).stream().flatMap(List::stream)));
        Jvm.await("the counts", () -> client.accounted() >= 100);
        assertThat(client.accounted()).isEqualTo(100);
        processor.check();
      }
    }
  }

  @Test
  void aResetRecoversWhatWasLateOrOutOfBoundsAndKeepsWhatOnlyTheSenderSaw() throws Exception {
    String yaml = yaml("again", "size: 1h, idle: 1d");
    Config config = Configs.parse(yaml);
    List<String> messages =
        new ArrayList<>(
            Configs.hours(10, 3, Network.Faults.NONE).stream().flatMap(List::stream).toList());
    messages.addAll(
        List.of(
            Configs.reading("late", 5, 1, 1, 1, 1), Configs.reading("outside", 5, 11, 1, 1, 1)));
    try (Client client = prepare(config)) {
      messages.forEach(message -> client.send(0, message));
      client.send(0, Configs.reading("closer", 190, 1, 1, 1, 1));
      try (Publisher publisher = Publisher.toRunning(config, cluster, Period.ALWAYS)) {
        publisher.accept(
            new Outcome.Rejected(Reason.UNPARSEABLE, "torn"),
            new Source.Lazy(() -> "file:2", () -> "a,\"b", true));
      }
      run(config, client, 33, () -> client.records(Output.REJECTED).size() == 3);
    }
    try (Admin admin = cluster.admin()) {
      cluster.await(
          admin.createPartitions(Map.of("again.readings", NewPartitions.increaseTo(2))).all());
    }
    String wider = yaml.replace("[[0, 10]", "[[0, 12]");
    Config changed = Configs.parse(wider);
    try (TopicSetup setup = new TopicSetup(cluster, changed)) {
      Jvm.await("the new partition", () -> setup.partitions("again.readings") == 2);
      assertThatThrownBy(() -> setup.prepare(OptionalInt.empty(), Mode.LIVE))
          .hasMessageContaining("gained partitions")
          .hasMessageContaining("fieldstream reset");
      new Reset(setup, false).run();
      new Reset(setup, false).run();
    }
    try (StreamProcessor processor = processor(changed);
        Client client = new Client(changed, cluster)) {
      client.send(1, Configs.reading("closer", 190, 1, 1, 1, 1));
      client.assertFinals(
          Configs.START.plus(Duration.ofHours(3)), Driver.finalsOf(wider, messages.stream()));
      assertThat(client.committed(Output.REJECTED))
          .extracting(record -> record.key)
          .containsExactly("file:2");
      processor.check();
    }
  }

  @Test
  void publishKeepsWhatTheConfigDoesNotWantAndTellsWhatTheProcessorDid() throws Exception {
    String yaml = yaml("kept", "size: 1h, idle: 1d");
    Config config = Configs.parse(yaml);
    Path file =
        Files.writeString(
            folder.resolve("rows.csv"),
            """
            id,time,x,y,a,b,NO2 (ppb),note
            p,2024-03-10T00:10Z,1,1,1,1,20,fine
            q,2024-03-10T00:10Z,2,1,,,-999,
            far,2024-03-10T00:10Z,11,1,3,3,40,
            torn,2024-03-10T00:10Z,3,1,n/d,5,60,
            """);
    try (Client client = prepare(config);
        StreamProcessor processor = processor(config)) {
      client.send(0, Configs.reading("closer", 70, 1, 1, 1, 1));
      Jvm.await("the first hour to close", () -> client.accounted() == 1 && processor.isAlive());
      try (Publisher publisher = Publisher.toRunning(config, cluster, Period.ALWAYS);
          Receipt receipt = new Receipt(config, cluster)) {
        new FileFeed(config, List.of(), List.of(file))
            .kept(new Audit(config))
            .read(publisher::accept);
        publisher.finish();
        Jvm.await("the rows", () -> client.accounted() == 4);
        assertThat(receipt.settle(publisher))
            .anyMatch(line -> line.contains("late") && line.contains("window.revise"));
        assertThat(publisher.counts().toString())
            .startsWith("4 rows read: 0 used, 1 skipped, 3 rejected");
      }
      assertThat(client.committed(Output.REJECTED)).hasSize(3);
      Config lenient =
          Configs.parse(
              yaml.replace("[[0, 10]", "[[0, 12]").replace("input: {", "input: {missing: [n/d], "));
      for (KeyValue<String, JsonNode> rejection : client.records(Output.REJECTED)) {
        new InputMessages(lenient, Codec.of(config.output()))
            .readings(
                rejection.value.path("content").asText().getBytes(UTF_8),
                "again",
                System.currentTimeMillis(),
                (outcome, source) ->
                    assertThat(outcome).as(rejection.key).isInstanceOf(Outcome.Used.class));
      }
    }
    Config wider =
        Configs.parse(
            yaml.replace("[[0, 10]", "[[0, 12]")
                .replace("[a, b]", "[no2]")
                .replace("input: {", "input: {missing: [-999], fields: {no2: NO2 (ppb)}, "));
    List<String> recovered = new ArrayList<>();
    Feed.ofTopic(wider, cluster, "kept.readings")
        .read(
            (outcome, source) -> {
              if (outcome instanceof Outcome.Used used) {
                recovered.add(used.reading().sensor() + " " + used.reading().values()[0]);
              }
            });
    assertThat(recovered).containsExactly("p 20.0", "far 40.0");
  }

  @Test
  void aSettingThatTheClusterRefusesIsNamedAndCanBeLeftOut() {
    Config config = Configs.parse(yaml("managed", "size: 1h"));
    try (TopicSetup setup =
        new TopicSetup(
            new Cluster(cluster.servers(), Map.of("topic.segment.bytes", "3"), false), config)) {
      assertThatThrownBy(() -> setup.prepare(OptionalInt.of(1), Mode.LIVE))
          .hasMessageContaining("segment.bytes")
          .hasMessageContaining("topic.NAME=");
    }
    try (TopicSetup setup =
            new TopicSetup(
                new Cluster(cluster.servers(), Map.of("topic.segment.bytes", ""), false), config);
        Admin admin = cluster.admin()) {
      setup.prepare(OptionalInt.of(1), Mode.LIVE);
      ConfigResource topic = new ConfigResource(ConfigResource.Type.TOPIC, "managed.covariance");
      assertThat(
              cluster
                  .await(admin.describeConfigs(List.of(topic)).all())
                  .get(topic)
                  .get("segment.bytes")
                  .source())
          .isNotEqualTo(ConfigEntry.ConfigSource.DYNAMIC_TOPIC_CONFIG);
    }
  }

  @Test
  void aStoppedFeedReachesAWebhookThatWasDownAcrossARestartAndSoDoesItsEnd() throws Exception {
    List<JsonNode> received = new CopyOnWriteArrayList<>();
    AtomicInteger refused = new AtomicInteger();
    AtomicBoolean up = new AtomicBoolean();
    HttpServer server =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          boolean accept = up.get() || !exchange.getRequestURI().getPath().equals("/hook");
          if (accept) {
            received.add(Codec.parse(exchange.getRequestBody().readAllBytes()));
          } else {
            refused.incrementAndGet();
            exchange.getResponseHeaders().add("Location", "/elsewhere");
          }
          exchange.sendResponseHeaders(accept ? 204 : 307, -1);
          exchange.close();
        });
    server.start();
    Config config =
        Configs.parse(
            yaml("paged", "size: 1h")
                + "basis: {levels: 1}\n"
                + "field: {grid: none}\n"
                + "alerts: {no-data: 2s, webhook: 'http://127.0.0.1:"
                + server.getAddress().getPort()
                + "/hook'}");
    try (Client client = prepare(config)) {
      Configs.hours(30, 1, Network.Faults.NONE).get(0).forEach(message -> client.send(0, message));
      client.send(0, Configs.reading("liar", 1, 5, 5, 900, 900));
      client.send(0, Configs.readingAt("p", Instant.now(), 1, 1, 1, 1));
      run(
          config,
          client,
          32,
          () ->
              refused.get() > 0
                  && client.records(Output.INCIDENTS).stream()
                      .anyMatch(record -> record.key.contains("liar")));
      assertThat(received).isEmpty();
      up.set(true);
      client.send(0, Configs.readingAt("p", Instant.now(), 1, 1, 1, 1));
      run(
          config,
          client,
          33,
          () -> received.stream().anyMatch(incident -> !incident.path("active").asBoolean()));
      assertThat(received.subList(0, 2))
          .extracting(incident -> incident.path("id").asText() + " " + incident.path("active"))
          .containsExactly(
              received.get(0).path("id").asText() + " true",
              received.get(0).path("id").asText() + " false");
      assertThat(received)
          .as("history pages nobody")
          .allMatch(incident -> incident.path("reason").asText().equals("no-data"));
    } finally {
      server.stop(0);
    }
  }
}
