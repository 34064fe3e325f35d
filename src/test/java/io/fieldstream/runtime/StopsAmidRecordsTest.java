package io.fieldstream.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.fieldstream.Configs;
import io.fieldstream.config.Config;
import io.fieldstream.input.simulation.Network;
import io.fieldstream.runtime.broker.Cluster;
import io.fieldstream.runtime.broker.EmbeddedBroker;
import io.fieldstream.runtime.processor.StreamProcessor;
import io.fieldstream.step.ModelChoice;
import io.fieldstream.step.task.Model;
import io.fieldstream.topology.Driver;
import io.fieldstream.topology.Models;
import io.fieldstream.wire.Output;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.streams.KeyValue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Stops that fall amid a window's records, on a real broker, with enough sensors for the sparse
 * solver.
 */
class StopsAmidRecordsTest {
  private static final int SENSORS = 700;
  private static final String YAML =
      Configs.HOURLY.replace("grace: 5m", "idle: 1d")
          + "basis: {levels: 2, nodes: 6}\nfield: {grid: [8, 8], residuals: true}\n";
  private static final List<String> HOUR = Configs.hours(SENSORS, 1, Network.Faults.NONE).get(0);
  private static final Instant END = Configs.START.plus(Duration.ofHours(1));

  @TempDir private Path folder;

  private static StreamProcessor start(Config config, String servers, Path state, Model model) {
    Cluster cluster =
        new Cluster(
            servers,
            Map.of("session.timeout.ms", "6000", "transaction.timeout.ms", "15000"),
            false);
    return new StreamProcessor(config, model, cluster, state, OptionalInt.of(2), 1, Mode.LIVE);
  }

  /**
   * An instance that never gets to the end of a window's records. Takes the servers and a folder.
   */
  public static void main(String[] arguments) {
    Config config = Configs.parse(YAML);
    start(config, arguments[0], Path.of(arguments[1]), Models.stalling(config));
  }

  private static void sendHour(Client client) {
    HOUR.forEach(message -> client.send(0, message));
    IntStream.range(0, 2)
        .forEach(partition -> client.send(partition, Configs.reading("closer", 70, 5, 5, 0, 0)));
  }

  /** The final residuals so far of the variable that has fewer, and of the one that has more. */
  private static List<Long> residuals(Client client) {
    List<KeyValue<String, JsonNode>> records = client.records(Output.RESIDUALS);
    return Stream.of("/a/", "/b/")
        .map(
            variable ->
                records.stream()
                    .filter(
                        record ->
                            record.value.path("final").asBoolean() && record.key.contains(variable))
                    .count())
        .sorted()
        .toList();
  }

  @Test
  void twoInstancesShareTheVariablesAndKillingOneLosesAndDoublesNothing() throws Exception {
    Config config = Configs.parse(YAML);
    try (EmbeddedBroker broker = new EmbeddedBroker(folder.resolve("kafka"), 0);
        Admin admin = broker.cluster().admin();
        StreamProcessor survivor =
            start(
                config, broker.cluster().servers(), folder.resolve("one"), ModelChoice.of(config));
        Client client = new Client(config, broker.cluster())) {
      try (Jvm victim =
          Jvm.light(
              folder.resolve("log"),
              getClass().getName(),
              broker.cluster().servers(),
              folder.resolve("two").toString())) {
        Jvm.await(
            "a fit task on each instance",
            () -> Client.instancesThatFit("test", broker.cluster(), admin) == 2);
        sendHour(client);
        Jvm.await(
            "one variable to be out, and the other begun",
            () -> residuals(client).get(0) > 0 && residuals(client).get(1) == SENSORS);
        assertThat(victim.isAlive()).isTrue();
      }
      assertThat(residuals(client).get(0)).isLessThan(SENSORS);
      client.assertFinals(END, Driver.finalsOf(YAML, HOUR.stream()));
      survivor.check();
    }
  }

  @Test
  void afterAChangeOfConfigTheWindowsRecordsComeWholeAsARevision() throws Exception {
    Config config = Configs.parse(YAML);
    String changed =
        YAML.replace("field: {", "field: {lambda: 3, ").replace("nodes: 6", "nodes: 5");
    try (EmbeddedBroker broker = new EmbeddedBroker(folder.resolve("kafka"), 0)) {
      String servers = broker.cluster().servers();
      try (StreamProcessor first =
              start(config, servers, folder.resolve("state"), Models.stalling(config));
          Client client = new Client(config, broker.cluster())) {
        sendHour(client);
        Jvm.await("both variables to be begun", () -> residuals(client).get(0) > 0);
        first.check();
      }
      Config later = Configs.parse(changed);
      try (StreamProcessor second =
              start(later, servers, folder.resolve("state"), ModelChoice.of(later));
          Client client = new Client(later, broker.cluster())) {
        client.awaitLastRevisions(Driver.finalsOf(changed, HOUR.stream()));
        assertThat(Driver.compacted(client.records(Output.RESIDUALS)).values())
            .filteredOn(residual -> residual.path("final").asBoolean())
            .allMatch(residual -> residual.path("revision").asInt() == 1);
        second.check();
      }
    }
  }
}
