package io.fieldstream.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.fieldstream.Configs;
import io.fieldstream.cli.Main;
import io.fieldstream.config.Config;
import io.fieldstream.input.simulation.Network;
import io.fieldstream.runtime.broker.Cluster;
import io.fieldstream.runtime.broker.EmbeddedBroker;
import io.fieldstream.runtime.topics.TopicSetup;
import io.fieldstream.topology.Driver;
import io.fieldstream.wire.Output;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.EnumMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.common.Uuid;

/**
 * Three brokers and two or three processors as real processes on loopback, with every output on,
 * disturbed at random during a stream. The committed finals must equal an undisturbed run's. The
 * stream also brings history, late and in pieces, which no memory takes; its last revisions must
 * equal a replay's.
 */
public final class FaultRun implements AutoCloseable {
  private static final String YAML =
      Configs.EVERYTHING
          .replace("grace: 5m", "grace: 5m, idle: 1d, revise: 1d")
          .replace("field: {", "field: {points: POINTS, model: MODEL, ");
  private static final int PARTITIONS = 3;
  private static final int HOURS_PER_FAULT = 3;
  private static final int SESSION_SECONDS = 6;

  /** The disturbances. They come in shuffled rounds, so that a short run has each once. */
  private enum Disturbance {
    KILL_PROCESSOR,
    KILL_BROKER,
    PAUSE_PROCESSOR,
    ADD_OR_REMOVE,
    WIPE_STATE
  }

  private final Path folder;
  private final String yaml;
  private final Cluster cluster;
  private final Random random;
  private final Map<Integer, Jvm> brokers = new TreeMap<>();
  private final Map<Integer, Jvm> processors = new TreeMap<>();

  FaultRun(Path folder, long seed, String model) throws Exception {
    this.folder = folder;
    random = new Random(seed);
    yaml =
        YAML.replace("MODEL", model)
            .replace(
                "POINTS",
                Files.writeString(folder.resolve("points.csv"), "id,x,y\ncentre,5,5\n").toString());
    Files.writeString(folder.resolve("config.yaml"), yaml);
    Files.writeString(
        folder.resolve("client.properties"),
        "session.timeout.ms="
            + 1000 * SESSION_SECONDS
            + "\ntransaction.timeout.ms=15000\nreplication.factor=3\n");
    Set<Integer> distinct = new LinkedHashSet<>();
    while (distinct.size() < 6) {
      distinct.add(Jvm.freePort());
    }
    List<Integer> ports = List.copyOf(distinct);
    String clusterId = Uuid.randomUuid().toString();
    for (int node = 0; node < 3; node++) {
      EmbeddedBroker.format(folder.resolve("broker" + node), node, clusterId);
      Files.write(
          folder.resolve("broker" + node + ".properties"),
          List.of(
              "process.roles=broker,controller",
              "node.id=" + node,
              "log.dirs=" + folder.resolve("broker" + node),
              "controller.listener.names=CONTROLLER",
              "listeners=PLAINTEXT://127.0.0.1:"
                  + ports.get(node)
                  + ",CONTROLLER://127.0.0.1:"
                  + ports.get(3 + node),
              "controller.quorum.voters="
                  + IntStream.range(0, 3)
                      .mapToObj(voter -> voter + "@127.0.0.1:" + ports.get(3 + voter))
                      .collect(Collectors.joining(",")),
              "offsets.topic.num.partitions=1",
              "transaction.state.log.num.partitions=1",
              "group.initial.rebalance.delay.ms=0",
              "auto.create.topics.enable=false",
              "transaction.abort.timed.out.transaction.cleanup.interval.ms=2000",
              "log.cleaner.dedupe.buffer.size=16777216",
              "log.index.size.max.bytes=1048576"));
    }
    cluster =
        new Cluster(
            ports.stream()
                .limit(3)
                .map(port -> "127.0.0.1:" + port)
                .collect(Collectors.joining(",")),
            Map.of(),
            true);
  }

  /**
   * Takes the number of faults, a seed and a model. A failed run leaves its folder, with the logs.
   */
  public static void main(String[] arguments) throws Exception {
    Path folder = Files.createTempDirectory("fieldstream-faults");
    System.out.println("Working in " + folder);
    try (FaultRun run = new FaultRun(folder, Long.parseLong(arguments[1]), arguments[2])) {
      System.out.println(run.run(Integer.parseInt(arguments[0])));
    }
    Folder.delete(folder);
  }

  String run(int faults) throws Exception {
    for (int node = 0; node < 3; node++) {
      startBroker(node);
    }
    awaitBrokers();
    Config config = Configs.parse(yaml);
    try (TopicSetup setup = new TopicSetup(cluster, config)) {
      setup.prepare(OptionalInt.of(PARTITIONS), Mode.LIVE);
    }
    startProcessor(0);
    startProcessor(1);
    List<List<String>> hours =
        Configs.hours(40, HOURS_PER_FAULT * faults + 1, new Network.Faults(0.02, 1, 1, 1, 1, 3));

    List<String> past =
        new ArrayList<>(
            Configs.hours(40, 2, Network.Faults.NONE).stream()
                .flatMap(List::stream)
                .map(message -> message.replace("2024-", "2023-"))
                .toList());
    Collections.shuffle(past, random);
    Deque<String> unsent = new ArrayDeque<>(past);
    List<Disturbance> round = Arrays.asList(Disturbance.values());
    try (Client client = new Client(config, cluster)) {
      for (int hour = 0; hour < hours.size(); hour++) {
        int before = client.flush();
        send(client, hours.get(hour));
        if (hour % HOURS_PER_FAULT == 1) {
          int fault = hour / HOURS_PER_FAULT;
          // Strike once the stream flows again, while the newest readings and their fits are under
          // way.
          Jvm.await("the stream to flow", () -> client.accounted() >= before);
          Timers.sleep(Duration.ofMillis(random.nextInt(400)));
          if (fault % round.size() == 0) {
            Collections.shuffle(round, random);
          }
          send(client, hours.get(++hour));
          if (isPastClosed(client)) {
            sendSome(client, unsent, past.size() / faults + 1);
          }
          Timers.sleep(Duration.ofMillis(random.nextInt(700)));
          System.out.println(
              LocalTime.now(ZoneOffset.UTC).withNano(0)
                  + " fault "
                  + (fault + 1)
                  + ": "
                  + round.get(fault % round.size()));
          disturb(round.get(fault % round.size()));
        }
      }
      IntStream.range(0, PARTITIONS)
          .forEach(
              partition ->
                  client.send(
                      partition, Configs.reading("closer", 60L * hours.size() + 10, 5, 5, 0, 0)));
      Jvm.await("a first final", () -> isPastClosed(client));
      sendSome(client, unsent, past.size());
      int sent = client.flush();
      Map<Output, Map<String, JsonNode>> expected =
          Driver.finalsOf(yaml, hours.stream().flatMap(List::stream));
      client.assertFinals(
          Configs.START.plus(Duration.ofHours(hours.size())),
          expected,
          key -> !key.startsWith("2023-"));
      Map<Output, Map<String, JsonNode>> revised =
          new EnumMap<>(Driver.finalsOf(yaml, past.stream()));
      revised
          .keySet()
          .retainAll(
              Set.of(Output.BASIS, Output.COVARIANCE, Output.TILE_COVARIANCE, Output.SOURCES));
      client.awaitLastRevisions(revised, key -> key.startsWith("2023-"));
      Jvm.await("the counts", () -> client.accounted() >= sent);
      assertThat(client.accounted()).isEqualTo(sent);
      assertThat(client.records(Output.REJECTED)).hasSize(hours.size());
      assertThat(processors.values()).allMatch(Jvm::isAlive);
      return "After "
          + faults
          + " faults, "
          + expected.values().stream().mapToInt(Map::size).sum()
          + " finals equal the undisturbed run's, "
          + revised.values().stream().mapToInt(Map::size).sum()
          + " last revisions equal a replay's, and all "
          + sent
          + " messages are accounted for.";
    }
  }

  /** Once memory has taken a window, it takes no earlier one. */
  private static boolean isPastClosed(Client client) {
    return client.records(Output.SOURCES).stream()
        .anyMatch(record -> record.value.path("final").asBoolean());
  }

  private void sendSome(Client client, Deque<String> unsent, int count) {
    for (int left = count; left > 0 && !unsent.isEmpty(); left--) {
      client.send(random.nextInt(PARTITIONS), unsent.remove());
    }
  }

  /** Adds one message to reject and one to skip. */
  private void send(Client client, List<String> hour) {
    hour.forEach(message -> client.send(random.nextInt(PARTITIONS), message));
    client.send(random.nextInt(PARTITIONS), "not JSON");
    client.send(random.nextInt(PARTITIONS), "{\"id\":1,\"time\":0,\"x\":1,\"y\":1}");
  }

  private void disturb(Disturbance disturbance) throws IOException {
    assertThat(processors.values()).as("every processor is still running").allMatch(Jvm::isAlive);
    int chosen = random.nextInt(processors.size());
    switch (disturbance) {
      case KILL_BROKER -> {
        // A second broker goes only when the last is back in step; two at once may lose what Kafka
        // has acknowledged.
        awaitBrokers();
        int node = random.nextInt(3);
        brokers.get(node).close();
        startBroker(node);
      }
      case PAUSE_PROCESSOR -> {
        processors.get(chosen).signal("STOP");
        Timers.sleep(Duration.ofSeconds(SESSION_SECONDS + 3));
        processors.get(chosen).signal("CONT");
      }
      case ADD_OR_REMOVE -> {
        if (processors.size() == 2) {
          startProcessor(2);
        } else {
          processors.remove(2).stop();
        }
      }
      default -> {
        processors.get(chosen).close();
        if (disturbance == Disturbance.WIPE_STATE) {
          Folder.delete(folder.resolve("processor" + chosen));
        }
        startProcessor(chosen);
      }
    }
  }

  private void awaitBrokers() {
    try (Admin admin = cluster.admin()) {
      Jvm.await(
          "three brokers in step",
          () -> {
            try {
              return cluster.brokers(admin) == 3
                  && cluster
                      .await(
                          admin
                              .describeTopics(
                                  cluster.await(
                                      admin
                                          .listTopics(new ListTopicsOptions().listInternal(true))
                                          .names()))
                              .allTopicNames())
                      .values()
                      .stream()
                      .flatMap(topic -> topic.partitions().stream())
                      .allMatch(partition -> partition.isr().size() == 3);
            } catch (RunException notYet) {
              return false;
            }
          });
    }
  }

  private void startBroker(int node) throws IOException {
    brokers.put(
        node,
        Jvm.light(
            folder.resolve("broker" + node + ".log"),
            "kafka.Kafka",
            folder.resolve("broker" + node + ".properties").toString()));
  }

  private void startProcessor(int number) throws IOException {
    processors.put(
        number,
        Jvm.light(
            folder.resolve("processor" + number + ".log"),
            Main.class.getName(),
            "run",
            "--config",
            folder.resolve("config.yaml").toString(),
            "--bootstrap-servers",
            cluster.servers(),
            "--kafka-config",
            folder.resolve("client.properties").toString(),
            "--data-dir",
            folder.resolve("processor" + number).toString(),
            "--http-port",
            "0",
            "--threads",
            "1"));
  }

  @Override
  public void close() {
    processors.values().forEach(Jvm::close);
    brokers.values().forEach(Jvm::close);
  }
}
