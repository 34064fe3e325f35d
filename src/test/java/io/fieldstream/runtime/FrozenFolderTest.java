package io.fieldstream.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fieldstream.Configs;
import io.fieldstream.avro.LocationRecord;
import io.fieldstream.avro.ReadingBatch;
import io.fieldstream.avro.ReadingRecord;
import io.fieldstream.config.Config;
import io.fieldstream.input.simulation.Network;
import io.fieldstream.runtime.broker.EmbeddedBroker;
import io.fieldstream.runtime.processor.StreamProcessor;
import io.fieldstream.topology.Driver;
import io.fieldstream.wire.Codec;
import io.fieldstream.wire.Output;
import io.fieldstream.wire.Topics;
import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * A data folder as each format version left it: closed and open windows, held readings, alerts in
 * force, results in Avro, and unread input of every type. Version 2 adds learned sites, incidents
 * and windows kept for revision, and version 3 a network's state in time. Every release must carry
 * on from them. Never replace a file; for a new format, run {@link #main} to add another.
 */
class FrozenFolderTest {
  private static final String YAML =
      Configs.EVERYTHING
              .replace("grace: 5m", "grace: 5m, idle: 1d")
              .replace("field: {", "field: {points: src/test/resources/frozen/points.csv, ")
          + "locations: {sensor: id, position: [x, y]}\noutput: {retention: 36500d}\n";
  private static final String LEARNING =
      YAML.replace("idle: 1d", "idle: 1d, revise: 36500d")
          .replace("field: {", "field: {model: learn, fill: true, ");
  private static final String IN_TIME =
      LEARNING.replace("fill: true, ", "fill: true, forecast: [1h], scores: false, ");

  /** The outputs whose numbers a better model may change. */
  private static final List<Output> LEARNED =
      List.of(Output.FITS, Output.PREDICTIONS, Output.GRID, Output.FILLED, Output.RESIDUALS);

  private static final List<List<String>> HOURS = Configs.hours(20, 4, Network.Faults.NONE);

  /** What version 1 did not write; and of alerts, what it worked out without floors or units. */
  private static final Map<Output, List<String>> LATER_FIELDS =
      Map.of(
          Output.FITS, List.of("description"),
          Output.PREDICTIONS, List.of("supported", "reading"),
          Output.GRID, List.of("supported"),
          Output.ALERTS, List.of("evidence", "score", "bias"));

  private static boolean wasWrittenByVersion1(JsonNode record) {
    return Instant.parse(record.path("windowStart").asText())
        .isBefore(Configs.START.plus(Duration.ofHours(2)));
  }

  private static List<String> liar() {
    return IntStream.range(0, 3)
        .mapToObj(hour -> Configs.reading("liar", 60L * hour + 10, 5, 5, 99, 20))
        .toList();
  }

  private static String withoutPosition(String reading) {
    return ((ObjectNode) Codec.parse(reading.getBytes(UTF_8)))
        .without(List.of("x", "y"))
        .toString();
  }

  static void unzip(String name, Path folder) throws IOException {
    try (java.nio.file.FileSystem zip =
            FileSystems.newFileSystem(Path.of("src/test/resources/frozen", name));
        Stream<Path> entries = Files.walk(zip.getPath("/"))) {
      for (Path entry : entries.skip(1).toList()) {
        Files.copy(entry, folder.resolve(entry.toString().substring(1)));
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"1, true", "1, false", "2, true", "2, false", "3, true", "3, false"})
  void carriesOnWithItsStoresOrFromItsChangelogs(
      int version, boolean keepStores, @TempDir Path folder) throws IOException {
    String name = "version-" + version + ".zip";
    String yaml = version == 1 ? YAML : version == 2 ? LEARNING : IN_TIME;
    unzip(name, folder);
    if (!keepStores) {
      Folder.delete(folder.resolve("state"));
    }
    Config config = Configs.parse(yaml);
    try (EmbeddedBroker broker = new EmbeddedBroker(folder.resolve("kafka"), 0);
        StreamProcessor processor =
            new StreamProcessor(
                config,
                broker.cluster(),
                folder.resolve("state"),
                OptionalInt.of(2),
                1,
                Mode.LIVE);
        Client client = new Client(config, broker.cluster())) {
      HOURS.get(3).forEach(reading -> client.send(1, reading));
      IntStream.range(0, 2)
          .forEach(
              partition -> client.send(partition, Configs.reading("closer", 6000, 5, 5, 0, 0)));
      Stream<String> unread =
          Stream.of(
              Configs.reading("waiter", 130, 1, 2, 10, 20),
              Configs.reading("single", 130, 3, 4, 11, 21),
              Configs.reading("batched", 130, 6, 7, 12, 22));
      Map<Output, Map<String, JsonNode>> expected =
          new EnumMap<>(
              Driver.finalsOf(
                  yaml,
                  Stream.of(HOURS.stream().flatMap(List::stream), liar().stream(), unread)
                      .flatMap(readings -> readings)));
      if (version == 1) {
        // Version 1 made no incidents of its windows.
        expected.remove(Output.INCIDENTS);
        LATER_FIELDS.forEach(
            (output, fields) ->
                expected.get(output).values().stream()
                    .filter(FrozenFolderTest::wasWrittenByVersion1)
                    .forEach(record -> ((ObjectNode) record).remove(fields)));
      }
      Map<Output, Map<String, JsonNode>> relearned = new EnumMap<>(Output.class);
      if (version == 2) {
        LEARNED.forEach(output -> relearned.put(output, expected.remove(output)));
        expected.keySet().removeAll(List.of(Output.ALERTS, Output.INCIDENTS));
      }
      client.assertFinals(Configs.START.plus(Duration.ofHours(4)), expected);
      if (version == 2) {
        assertCarriedOn(client, relearned);
      }
      assertThat(client.records(Output.REJECTED))
          .extracting(record -> record.value.path("content").asText())
          .containsExactly("junk");
      if (version > 1) {
        client.send(0, Configs.reading("straggler", 20, 2, 2, 10, 20));
        Jvm.await(
            "the first window's revision",
            () ->
                client.records(Output.COVARIANCE).stream()
                    .anyMatch(
                        record ->
                            record.value.path("revision").asInt() == 1
                                && record.value.path("n").asInt() == HOURS.get(0).size() + 2));
      }
      assertThat(processor.isAlive()).isTrue();
    }
  }

  /** Version 2's model was another, so the numbers are near today's, and its memory is in use. */
  private static void assertCarriedOn(Client client, Map<Output, Map<String, JsonNode>> today) {
    today.forEach(
        (output, wanted) ->
            assertThat(Driver.byIdentity(client.records(output)).keySet())
                .as(output.toString())
                .containsAll(wanted.keySet()));
    Map<String, JsonNode> predictions = Driver.byIdentity(client.records(Output.PREDICTIONS));
    today
        .get(Output.PREDICTIONS)
        .forEach(
            (key, wanted) ->
                assertThat(predictions.get(key).path("mean").asDouble())
                    .as(key)
                    .isCloseTo(
                        wanted.path("mean").asDouble(),
                        within(3 * wanted.path("standardError").asDouble())));
    assertThat(Driver.byIdentity(client.records(Output.FITS)).values())
        .filteredOn(
            fit ->
                fit.path("windowStart").asText().contains("T02")
                    && fit.path("variable").asText().equals("b"))
        .singleElement()
        .satisfies(
            fit ->
                assertThat(fit.path("remembered").asInt())
                    .isGreaterThanOrEqualTo(HOURS.get(0).size() - 1));
    assertThat(client.records(Output.INCIDENTS))
        .filteredOn(record -> record.key.contains("liar"))
        .extracting(record -> record.key + " " + record.value.path("active").asBoolean())
        .containsOnly("sensor/liar/" + Configs.START + " true");
  }

  /** Writes the data folder to the path given, which is then to be zipped. */
  public static void main(String[] arguments) throws Exception {
    Path folder = Path.of(arguments[0]);
    Config config = Configs.parse(IN_TIME);
    Codec codec = Codec.of(config.output());
    Topics topics = new Topics(config.name());
    try (EmbeddedBroker broker = new EmbeddedBroker(folder.resolve("kafka"), 0)) {
      StreamProcessor processor =
          new StreamProcessor(
              config, broker.cluster(), folder.resolve("state"), OptionalInt.of(2), 1, Mode.LIVE);
      try (Client client = new Client(config, broker.cluster())) {
        client.send(topics.locations(), 0, "{\"id\":\"liar\",\"x\":5,\"y\":5}".getBytes(UTF_8));
        liar().forEach(reading -> client.send(0, withoutPosition(reading)));
        client.send(0, withoutPosition(Configs.reading("waiter", 130, 0, 0, 10, 20)));
        HOURS.subList(0, 3).forEach(hour -> hour.forEach(reading -> client.send(1, reading)));
        client.send(1, "junk");
        Jvm.await(
            "two closed windows",
            () -> Driver.byIdentity(client.records(Output.SOURCES)).size() == 2);
        processor.close();
        Instant time = Configs.START.plusSeconds(130 * 60);
        client.send(
            topics.locations(),
            0,
            codec.toAvro("", new LocationRecord("waiter", null, List.of(1.0, 2.0), Map.of())));
        client.send(
            topics.readings(),
            0,
            codec.toAvro(
                "",
                new ReadingRecord(
                    "single", time, List.of(3.0, 4.0), Map.of("a", 11.0, "b", 21.0), null)));
        client.send(
            topics.readings(),
            0,
            codec.toAvro(
                "",
                new ReadingBatch(
                    List.of("a", "b"),
                    List.of("batched"),
                    List.of(time.toEpochMilli()),
                    List.of(6.0, 7.0),
                    List.of(12.0, 22.0),
                    List.of(),
                    List.of())));
        client.flush();
      }
    }
  }
}
