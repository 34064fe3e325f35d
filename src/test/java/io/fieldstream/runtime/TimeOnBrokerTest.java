package io.fieldstream.runtime;

import static io.fieldstream.Configs.reading;
import static org.assertj.core.api.Assertions.assertThat;

import io.fieldstream.Configs;
import io.fieldstream.cli.Main;
import io.fieldstream.config.Config;
import io.fieldstream.input.simulation.Network;
import io.fieldstream.runtime.broker.Cluster;
import io.fieldstream.runtime.broker.EmbeddedBroker;
import io.fieldstream.runtime.processor.StreamProcessor;
import io.fieldstream.topology.Driver;
import io.fieldstream.wire.Output;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Partitions, time and recovery, on a real broker. */
class TimeOnBrokerTest {
  @TempDir private Path folder;

  @Test
  void finalsSurviveAPartitionFarAheadASilentOneAndAKill() throws Exception {
    String yaml = Configs.EVERYTHING.replace("grace: 5m", "grace: 5m, idle: 1d");
    Config config = Configs.parse(yaml);
    List<List<String>> hours = Configs.hours(45, 12, new Network.Faults(0.02, 1, 1, 0, 1, 2));
    int port = Jvm.freePort();
    Cluster cluster = new Cluster("127.0.0.1:" + port, Map.of(), true);
    String[] run = {
      "run",
      "--config",
      Files.writeString(folder.resolve("c.yaml"), yaml).toString(),
      "--data-dir",
      folder.resolve("data").toString(),
      "--kafka-port",
      "" + port,
      "--http-port",
      "0",
      "--partitions",
      "4"
    };
    Path log = Files.createFile(folder.resolve("log"));
    try (Jvm first = Jvm.light(log, Main.class.getName(), run)) {
      Jvm.await("the start", () -> contents(log).contains("Running") || !first.isAlive());
      try (Client client = new Client(config, cluster)) {
        send(client, hours, 0);
        Jvm.await(
            "the partition that runs ahead", () -> !client.records(Output.COVARIANCE).isEmpty());
        send(client, hours.subList(0, 6), 1);
        send(client, hours.subList(0, 6), 2);
        int sent = client.flush();
        Jvm.await("the first half", () -> client.accounted() == sent);
        assertThat(Driver.byIdentity(client.records(Output.COVARIANCE)))
            .as("finals while a partition is silent")
            .isEmpty();
        client.send(3, reading("closer", 6000, 5, 5, 0, 0));
        Jvm.await("a first final", () -> !Driver.byIdentity(client.records(Output.FITS)).isEmpty());
        send(client, hours.subList(6, 12), 1);
        client.flush();
      }
    }
    try (Jvm second = Jvm.light(log, Main.class.getName(), run)) {
      Jvm.await(
          "the restart", () -> contents(log).split("Running", -1).length == 3 || !second.isAlive());
      try (Client client = new Client(config, cluster)) {
        send(client, hours.subList(6, 12), 2);
        IntStream.range(0, 3)
            .forEach(partition -> client.send(partition, reading("closer", 6000, 5, 5, 0, 0)));
        client.assertFinals(
            Configs.START.plus(Duration.ofHours(12)),
            Driver.finalsOf(yaml, hours.stream().flatMap(List::stream)));
        assertThat(client.records(Output.REJECTED)).isEmpty();
      }
      second.stop();
      assertThat(contents(log)).doesNotContain("Exception");
    }
  }

  /** Sends the third of the readings that belongs to a partition. */
  private static void send(Client client, List<List<String>> hours, int partition) {
    hours.forEach(
        hour ->
            IntStream.range(0, hour.size())
                .filter(i -> i % 3 == partition)
                .forEach(i -> client.send(partition, hour.get(i))));
  }

  private static String contents(Path log) {
    try {
      return Files.readString(log);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Test
  void silentPartitionsFollowAnActiveOneAndTheLastWindowStillCloses() {
    Config config =
        Configs.parse(Configs.HOURLY.replace("size: 1h, grace: 5m", "size: 1s, idle: 4s"));
    try (EmbeddedBroker broker = new EmbeddedBroker(folder.resolve("kafka"), 0);
        StreamProcessor processor =
            new StreamProcessor(
                config,
                broker.cluster(),
                folder.resolve("state"),
                OptionalInt.of(3),
                2,
                Mode.LIVE);
        Client client = new Client(config, broker.cluster());
        // A transaction's closing marker takes an offset, which must not pass for lag.
        KafkaProducer<String, String> producer =
            new KafkaProducer<>(
                broker.cluster().with(Map.of("transactional.id", "feed")),
                new StringSerializer(),
                new StringSerializer())) {
      producer.initTransactions();
      AtomicInteger windows = new AtomicInteger();
      Jvm.await(
          "a final while readings flow",
          () -> {
            processor.check();
            producer.beginTransaction();
            producer.send(
                new ProducerRecord<>(
                    "test.readings", 0, null, reading("p", windows.getAndIncrement(), 1, 1, 1, 1)));
            producer.commitTransaction();
            return !Driver.byIdentity(client.records(Output.COVARIANCE)).isEmpty();
          });
      Jvm.await(
          "the last window",
          () -> Driver.byIdentity(client.records(Output.COVARIANCE)).size() == 2 * windows.get());
      assertThat(client.records(Output.REJECTED)).isEmpty();
    }
  }
}
