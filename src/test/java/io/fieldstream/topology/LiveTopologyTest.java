package io.fieldstream.topology;

import static io.fieldstream.Configs.EVERYTHING;
import static io.fieldstream.Configs.HOURLY;
import static io.fieldstream.Configs.reading;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.fieldstream.Configs;
import io.fieldstream.Numbers;
import io.fieldstream.avro.ReadingBatch;
import io.fieldstream.avro.ReadingRecord;
import io.fieldstream.config.Config;
import io.fieldstream.input.simulation.Network;
import io.fieldstream.step.ModelChoice;
import io.fieldstream.wire.Codec;
import io.fieldstream.wire.Lists;
import io.fieldstream.wire.Output;
import io.fieldstream.wire.Topics;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LiveTopologyTest {
  private static final String LOCATED =
      HOURLY.replace(
              ", position: [x, y]}", "}\nlocations: {sensor: id, position: [x, y], since: since}")
          + "basis: {levels: 1, emit: true}\n";

  private static List<String> texts(List<JsonNode> records, String field) {
    return records.stream().map(record -> record.path(field).asText()).toList();
  }

  private static JsonNode last(List<JsonNode> records) {
    return records.get(records.size() - 1);
  }

  @Test
  void provisionalResultsComeFirstAndThenExactlyOneFinal() throws IOException {
    try (Driver driver = Driver.live(HOURLY)) {
      driver.send(reading("p", 1, 1, 1, 1, 0));
      driver.send(reading("q", 2, 2, 1, 3, 0));
      driver.send(reading("p", 64, 1, 1, 0, 0));
      driver.pass(2);
      assertThat(driver.values(Output.COVARIANCE))
          .hasSize(4)
          .noneMatch(record -> record.path("final").asBoolean());
      driver.send(reading("q", 2, 2, 1, 5, 0));
      driver.send(reading("p", 65, 1, 1, 0, 0));
      driver.send(reading("r", 59, 1, 2, 9, 9));
      driver.pass(3);
      assertThat(driver.finals(Output.COVARIANCE))
          .hasSize(2)
          .first()
          .matches(
              record ->
                  record.at("/semivariance/0/0").asDouble() == 8 && record.path("n").asInt() == 2);
      assertThat(texts(driver.values(Output.REJECTED), "reason")).containsExactly("late");
    }
  }

  @Test
  void aLateReadingStillCountsInTheHoppingWindowsThatAreOpen() throws IOException {
    try (Driver driver = Driver.live(HOURLY.replace("grace: 5m", "advance: 30m"))) {
      driver.send(reading("p", 61, 1, 1, 1, 1));
      driver.send(reading("q", 45, 1, 1, 1, 1));
      driver.end();
      assertThat(
              driver.finals(Output.COVARIANCE).stream()
                  .filter(record -> record.path("kernel").asInt() == 0)
                  .map(
                      record ->
                          record.path("windowStart").asText().substring(11, 16)
                              + " "
                              + record.path("n")))
          .containsExactly("00:30 2", "01:00 1");
    }
  }

  @Test
  void aQuietNetworksLastWindowClosesAtTheWallClocksPace() throws IOException {
    try (Driver driver = Driver.live(HOURLY.replace("grace: 5m", "idle: 10s"))) {
      driver.send(reading("p", 59, 1, 1, 1, 1));
      driver.pass(55);
      assertThat(driver.finals(Output.COVARIANCE)).isEmpty();
      driver.pass(10);
      assertThat(driver.finals(Output.COVARIANCE)).hasSize(2);
    }
  }

  @Test
  void aFastClockMakesNobodyLate() throws IOException {
    try (Driver driver =
        new Driver(Configs.parse(HOURLY), true, Configs.START.plusSeconds(50 * 60))) {
      driver.send(reading("fast", 100, 1, 1, 1, 1));
      driver.send(reading("too fast", 120, 1, 1, 1, 1));
      driver.pass(2);
      driver.send(reading("honest", 49, 1, 1, 1, 1));
      assertThat(texts(driver.values(Output.REJECTED), "reason")).containsExactly("future");
    }
  }

  @Test
  void badMessagesAreRejectedOnceAndCounted() throws IOException {
    try (Driver driver = Driver.live(HOURLY)) {
      Stream.of(
              "{broken",
              "",
              "[".repeat(5000),
              reading("p", 1, 11, 1, 1, 1),
              reading("p", 1, 1, 1, 1e200, 1),
              reading("p".repeat(201), 1, 1, 1, 1, 1),
              "{\"id\":1,\"time\":0,\"x\":1,\"y\":1}")
          .forEach(driver::send);
      driver.send(new byte[] {(byte) 0xC3, 1, 9, 9, 9, 9, 9, 9, 9, 9});
      driver.send(
          new ReadingBatch(
              List.of("a"), List.of("p"), List.of(), List.of(), List.of(), List.of(), List.of()));
      driver.send(
          new Codec(false, Optional.empty())
              .toAvro(
                  "",
                  new ReadingRecord(
                      "p", Configs.START, List.of(1.0, 1.0), Map.of("a", 1.0, "B", 2.0), null)));
      driver.end();
      assertThat(texts(driver.values(Output.REJECTED), "reason"))
          .containsExactly(
              "unparseable",
              "unparseable",
              "too-large",
              "out-of-bounds",
              "bad-value",
              "too-large",
              "unparseable",
              "unparseable");
      assertThat(texts(driver.values(Output.REJECTED), "content"))
          .contains("{broken", "wwEJCQkJCQkJCQ==");
      JsonNode status =
          last(
              driver.values(Output.STATUS).stream()
                  .filter(record -> record.path("stage").asText().equals("admit"))
                  .toList());
      assertThat(
              List.of(
                  status.path("used").asInt(),
                  status.path("skipped").asInt(),
                  status.at("/rejected/unparseable").asInt()))
          .containsExactly(1, 1, 4);
      assertThat(Numbers.flat(last(driver.finals(Output.COVARIANCE)).path("mean")))
          .containsExactly(1, 2);
    }
  }

  @Test
  void correctingAWildValueLeavesNoTraceInProvisionalResults() throws IOException {
    try (Driver driver = Driver.live(HOURLY)) {
      IntStream.range(0, 5)
          .forEach(i -> driver.send(reading("s" + i, 1, i, 1, i == 0 ? 1e30 : i, 0)));
      driver.pass(2);
      driver.send(reading("s0", 1, 0, 1, 0, 0));
      driver.send(reading("s4", 1, 4, 1, 4, 0));
      driver.pass(2);
      driver.send(reading("s4", 1, 4, 1, 5, 0));
      driver.pass(2);
      assertThat(last(driver.values(Output.COVARIANCE)).at("/semivariance/0/0").asDouble())
          .isCloseTo((9 + 16 + 25) / 6.0, within(1e-12));
    }
  }

  @Test
  void aCrowdedTileAndAFloodingSensorAreWorkedOffInSlices() throws IOException {
    Config config = Configs.parse(HOURLY.replace("{ring: [0, 2]}, {ring: [2, 4]}", "{ball: 1}"));
    int crowd = 15_000;
    List<Double> ones = Collections.nCopies(2 * crowd, 1.0);
    List<Long> times = Lists.view(crowd, i -> Configs.START.toEpochMilli() + i);
    try (Driver driver =
        new Driver(
            config,
            true,
            Instant.parse("2026-01-01T00:00:00Z"),
            ModelChoice.of(config),
            Duration.ZERO)) {
      driver.send(
          new ReadingBatch(
              List.of("a", "b"),
              Lists.view(crowd, i -> "s" + i),
              times,
              ones,
              ones,
              List.of(),
              List.of()));
      // Summed in one piece, it would be out after a tick of the shard and one of the merge.
      driver.tick();
      driver.tick();
      driver.tick();
      assertThat(driver.values(Output.COVARIANCE)).isEmpty();
      driver.passUntil(() -> !driver.values(Output.COVARIANCE).isEmpty());
      for (int flood = 0; flood < 5; flood++) {
        long later = (long) flood * crowd;
        driver.send(
            new ReadingBatch(
                List.of("a", "b"),
                Collections.nCopies(crowd, "s0"),
                Lists.view(crowd, i -> times.get(i) + later),
                ones,
                Collections.nCopies(2 * crowd, 1.0 + crowd),
                List.of(),
                List.of()));
        driver.pass(1);
      }
      driver.end();
      assertThat(driver.finals(Output.COVARIANCE))
          .singleElement()
          .satisfies(
              record -> {
                assertThat(record.path("weight").asDouble()).isEqualTo((double) crowd * crowd);
                assertThat(record.at("/mean/0").asDouble()).isCloseTo(2, within(1e-12));
              });
    }
  }

  @Test
  void thousandsOfCorrectionsGiveWhatTheCorrectedReadingsAloneGive() throws IOException {
    Random random = new Random(5);
    int size = 9000;
    List<String> sensors = Lists.view(size, i -> "Zürich-" + i);
    List<Long> times = Collections.nCopies(size, Configs.START.toEpochMilli());
    List<Double> positions = Lists.of(random.doubles(2 * size, 0, 10).toArray());
    List<ReadingBatch> versions =
        Stream.generate(
                () ->
                    new ReadingBatch(
                        List.of("a", "b"),
                        sensors,
                        times,
                        positions,
                        Lists.of(random.doubles(2 * size).toArray()),
                        List.of(),
                        List.of()))
            .limit(2)
            .toList();
    try (Driver corrected = Driver.live(HOURLY);
        Driver plain = Driver.live(HOURLY)) {
      for (ReadingBatch version : versions) {
        int before = corrected.values(Output.COVARIANCE).size();
        corrected.send(version);
        corrected.passUntil(() -> corrected.values(Output.COVARIANCE).size() > before);
      }
      plain.send(versions.get(1));
      plain.passUntil(() -> !plain.values(Output.COVARIANCE).isEmpty());
      Numbers.assertMatches(
          "provisional",
          last(corrected.values(Output.COVARIANCE)),
          last(plain.values(Output.COVARIANCE)),
          name -> 1e-9);
    }
  }

  @Test
  void aReadingTakesThePositionOfItsTimeWhicheverArrivesFirst() throws IOException {
    List<String> events =
        List.of(
            "{\"id\":\"p\",\"x\":1,\"y\":1}",
            "{\"id\":\"p\",\"x\":7,\"y\":7,\"since\":\"2024-03-10T00:30Z\"}",
            reading("p", 10, 0, 0, 1, 1),
            reading("p", 40, 0, 0, 5, 5),
            reading("lost", 10, 0, 0, 1, 1));
    for (int seed = 0; seed < 8; seed++) {
      List<String> shuffled = new ArrayList<>(events);
      Collections.shuffle(shuffled, new Random(seed * 7919L));
      try (Driver driver = Driver.live(LOCATED)) {
        for (String event : shuffled) {
          if (event.contains("time")) {
            driver.send(event);
          } else {
            driver.locate(event.getBytes(UTF_8));
          }
          driver.pass(1);
        }
        assertThat(driver.values(Output.REJECTED)).isEmpty();
        driver.send(reading("p", 70, 0, 0, 1, 1));
        driver.pass(3);
        assertThat(driver.finals(Output.BASIS))
            .extracting(record -> record.path("position").toString())
            .containsExactlyInAnyOrder("[1.0,1.0]", "[7.0,7.0]");
        assertThat(last(driver.finals(Output.COVARIANCE)).at("/mean/0").asDouble()).isEqualTo(3);
        assertThat(texts(driver.values(Output.REJECTED), "reason")).containsExactly("no-location");
        driver.end();
        assertThat(driver.storedTags(Topics.ADMIT)).containsExactly('L', 'O', 'S');
      }
    }
  }

  @Test
  void liveInAnyOrderGivesWhatReplayGivesAndLeavesNoWindowState() throws IOException {
    List<List<String>> hours = Configs.hours(40, 4, Network.Faults.NONE);
    Map<Output, Map<String, JsonNode>> replayed =
        Driver.finalsOf(EVERYTHING, hours.stream().flatMap(List::stream));
    try (Driver driver = Driver.live(EVERYTHING)) {
      for (List<String> hour : hours) {
        Collections.shuffle(hour, new Random(1));
        for (int i = 0; i < hour.size(); i++) {
          driver.send(hour.get(i));
          driver.pass(i % 13 == 0 ? 2 : 0);
        }
      }
      driver.end();
      replayed.forEach(
          (output, expected) -> {
            Map<String, JsonNode> live = Driver.byIdentity(driver.records(output));
            assertThat(live.keySet()).isEqualTo(expected.keySet());
            expected.forEach(
                (key, record) ->
                    Numbers.assertMatches(output + key, live.get(key), record, name -> 1e-9));
          });
      assertThat(texts(driver.values(Output.GRID), "final")).contains("false", "true");
      assertThat(driver.storedTags(Topics.TILE)).containsExactly('C', 'O', 'P');
      assertThat(driver.storedTags(Topics.MERGE))
          .containsExactly('#', 'C', 'N', 'O', 'P', 'T', 'm');
      assertThat(driver.storedTags(Topics.FIT)).containsExactly('O', 'P', 'm');
      assertThat(driver.storedTags(Topics.GATHER)).isSubsetOf('O', 'P', 'f', 'm');
    }
  }

  @Test
  void eachInjectedFaultIsRaisedOnceAndClearedOnce() throws IOException {
    List<List<String>> hours =
        new ArrayList<>(
            Configs.hours(150, 24, new Network.Faults(0, 1, 1, 1, 1, 4)).subList(0, 18));
    hours.addAll(Configs.hours(150, 26, Network.Faults.NONE).subList(18, 26));
    Map<String, List<Boolean>> changes = new TreeMap<>();
    new TreeMap<>(
            Driver.finalsOf(
                    HOURLY + "field: {grid: none}\nalerts: {}\n",
                    hours.stream().flatMap(List::stream))
                .get(Output.ALERTS))
        .values()
        .forEach(
            alert ->
                changes
                    .computeIfAbsent(
                        alert.path("sensor").asText()
                            + " "
                            + alert.path("variable").asText()
                            + " "
                            + alert.path("reason").asText(),
                        unused -> new ArrayList<>())
                    .add(alert.path("active").asBoolean()));
    Stream.of("s0 a stuck", "s1 a bias", "s2 a bias", "s2 a outlier", "s3 a silent")
        .forEach(alert -> assertThat(changes).containsEntry(alert, List.of(true, false)));
    assertThat(changes.keySet().stream().filter(alert -> !alert.matches("s[0-3] .*")))
        .hasSizeLessThan(3);
  }

  @Test
  void flaggedSamplesCanBeLeftOutOfTheMapAndLargeGridsComeInBlocks() throws IOException {
    Stream<String> messages =
        Stream.concat(
            Configs.hours(100, 1, Network.Faults.NONE).get(0).stream(),
            Stream.of(reading("liar", 1, 5, 5, 500, -1)));
    Map<Output, Map<String, JsonNode>> finals =
        Driver.finalsOf(
            HOURLY
                + "field: {grid: [200, 150], exclude-flagged: true, transform: {b: log}}\n"
                + "output: {format: json}\n",
            messages);
    assertThat(finals.get(Output.FITS).values())
        .extracting(fit -> fit.path("n") + " " + fit.path("excluded") + " " + fit.path("unusable"))
        .containsExactlyInAnyOrder("100 1 0", "100 0 1");
    assertThat(
            finals.get(Output.GRID).values().stream()
                .flatMapToDouble(block -> Arrays.stream(Numbers.flat(block.path("mean"))))
                .summaryStatistics())
        .matches(cells -> cells.getCount() == 60_000 && cells.getMax() < 50);
  }
}
