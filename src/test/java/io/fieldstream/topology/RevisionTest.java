package io.fieldstream.topology;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.fieldstream.Configs;
import io.fieldstream.input.simulation.Network;
import io.fieldstream.wire.Output;
import io.fieldstream.wire.Topics;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Late readings, under {@code window.revise} and {@code grace: auto}. */
class RevisionTest {
  private static final String REVISING = "size: 1h, grace: auto, revise: 10m";
  private static final String HOURLY = Configs.HOURLY.replace("size: 1h, grace: 5m", REVISING);

  private static List<String> history(Driver driver, Output output, String key) {
    return driver.records(output).stream()
        .filter(
            record ->
                record.key.equals(key)
                    && (record.value.isNull() || record.value.path("final").asBoolean()))
        .map(
            record ->
                record.value.isNull()
                    ? "withdrawn"
                    : record.value.path("revision") + ":" + record.value.path("n"))
        .toList();
  }

  /** Sends readings for the first hour, and one for the second that closes it. */
  private static void closeFirstHour(Driver driver) {
    driver.send(Configs.reading("p", 1, 1, 1, 1, 1));
    driver.send(Configs.reading("q", 2, 2, 1, 3, 1));
    driver.send(Configs.reading("p", 70, 1, 1, 1, 1));
    driver.passUntil(() -> !driver.finals(Output.COVARIANCE).isEmpty());
  }

  @ParameterizedTest
  @CsvSource({"1, ''", "2, ''", "3, ', advance: 20m'"})
  void inAnyOrderTheLastRevisionsEqualAReplay(long seed, String advance) throws IOException {
    String yaml =
        Configs.WITHOUT_MEMORY.replace(
            "size: 1h, grace: 5m", "size: 1h, grace: auto, revise: 7d" + advance);
    Random random = new Random(seed);
    List<String> messages =
        new ArrayList<>(
            Configs.hours(14, 4, Network.Faults.NONE).stream().flatMap(List::stream).toList());
    messages.addAll(
        messages.subList(0, 10).stream()
            .map(message -> message.replaceFirst("\"a\":[^,]*", "\"a\":" + random.nextInt(20)))
            .toList());
    Collections.shuffle(messages, random);
    try (Driver driver = Driver.live(yaml)) {
      for (String message : messages) {
        driver.send(message);
        driver.pass(random.nextInt(6) == 0 ? random.nextInt(9) : 0);
      }
      driver.end();
      assertThat(driver.values(Output.REJECTED)).isEmpty();
      assertThat(driver.finals(Output.FITS)).anyMatch(fit -> fit.path("revision").asInt() > 0);
      Driver.finalsOf(yaml, messages.stream())
          .forEach(
              (output, expected) ->
                  Driver.assertLastRevisions(output, driver.records(output), expected));
    }
  }

  @Test
  void aBurstOfLateReadingsCostsOneRevision() throws IOException {
    try (Driver driver =
        Driver.live(HOURLY.replace("10m", "1d, idle: 1d") + "field: {grid: none}")) {
      closeFirstHour(driver);
      driver.passUntil(() -> !driver.finals(Output.FITS).isEmpty());
      for (int i = 0; i < 200; i++) {
        driver.send(Configs.reading("late" + i, 5, i % 10, i / 20.0, i, 0));
        driver.pass(i % 40 == 0 ? 1 : 0);
      }
      driver.end();
      assertThat(history(driver, Output.COVARIANCE, "2024-03-10T00:00:00Z/0"))
          .containsExactly("0:2", "1:202");
      assertThat(history(driver, Output.FITS, "2024-03-10T00:00:00Z/a"))
          .containsExactly("0:2", "1:202");
    }
  }

  @Test
  void aWindowIsSealedOnTheClockAndOneThatNeverHadResultsIsNot() throws IOException {
    try (Driver driver = Driver.live(HOURLY.replace("10m", "1m, idle: 1d"))) {
      closeFirstHour(driver);
      driver.pass(50);
      driver.send(Configs.reading("r", 3, 3, 1, 0, 0));
      driver.pass(20);
      driver.send(Configs.reading("s", 3, 4, 1, 0, 0));
      driver.send(Configs.reading("old", -60 * 24 * 365, 4, 1, 0, 0));
      driver.pass(80);

      assertThat(history(driver, Output.COVARIANCE, "2024-03-10T00:00:00Z/0"))
          .containsExactly("0:2", "1:3");
      assertThat(history(driver, Output.COVARIANCE, "2023-03-11T00:00:00Z/0"))
          .containsExactly("0:1");
      assertThat(driver.values(Output.REJECTED))
          .singleElement()
          .matches(rejection -> rejection.path("reason").asText().equals("late"));
      assertThat(driver.storedKeys(Topics.TILE, 'R'))
          .as("batches kept: the open window's")
          .isEqualTo(1);
      assertThat(driver.storedKeys(Topics.MERGE, 'W')).isEqualTo(1);
    }
  }

  @Test
  void aRevisionChangesNeitherMemoryNorAlerts() throws IOException {
    try (Driver driver =
        Driver.live(
            HOURLY.replace("10m", "1d, idle: 1d")
                + "field: {grid: none, residuals: true}\nalerts: {}")) {
      Configs.hours(40, 2, Network.Faults.NONE).forEach(hour -> hour.forEach(driver::send));
      driver.passUntil(() -> driver.finals(Output.FITS).size() == 2);
      driver.pass(1);
      int remembered = driver.storedKeys(Topics.FIT, 'm');
      driver.send(Configs.reading("liar", 5, 5, 5, 900, 900));
      driver.passUntil(() -> driver.finals(Output.FITS).size() == 4);
      driver.pass(2);
      assertThat(driver.finals(Output.RESIDUALS))
          .anyMatch(
              residual ->
                  residual.path("sensor").asText().equals("liar")
                      && residual.path("flagged").asBoolean());
      assertThat(driver.values(Output.ALERTS))
          .noneMatch(alert -> alert.path("sensor").asText().equals("liar"));
      assertThat(driver.storedKeys(Topics.FIT, 'm'))
          .isEqualTo(remembered)
          .isGreaterThanOrEqualTo(80);
    }
  }

  @Test
  void theGraceFollowsAFeedsDelaysSoThatWindowsCloseOnce() throws IOException {
    try (Driver driver =
        new Driver(Configs.parse(HOURLY.replace("1h", "10s")), true, Configs.START)) {
      for (int second = 0; second < 300; second += 5) {
        driver.send(Configs.readingAt("prompt", Configs.START.plusSeconds(second), 1, 1, 1, 1));
        driver.send(Configs.readingAt("slow", Configs.START.plusSeconds(second - 20), 2, 1, 1, 1));
        driver.pass(5);
      }
      List<JsonNode> settled =
          driver.finals(Output.COVARIANCE).stream()
              .filter(
                  record ->
                      Instant.parse(record.path("windowStart").asText())
                          .isAfter(Configs.START.plusSeconds(30)))
              .toList();
      assertThat(settled)
          .hasSizeGreaterThan(40)
          .allMatch(
              record -> record.path("revision").asInt() == 0 && record.path("n").asInt() == 2);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {30, 200})
  void oneBacklogHoldsUpNoWindow(int loadedAt) throws IOException {
    try (Driver driver =
        new Driver(Configs.parse(HOURLY.replace("1h", "10s")), true, Configs.START)) {
      for (int second = 0; second <= loadedAt + 65; second += 5) {
        driver.send(Configs.readingAt("prompt", Configs.START.plusSeconds(second), 1, 1, 1, 1));
        if (second == loadedAt - 5 || second == loadedAt) {
          driver.send(
              Configs.readingAt("old", Configs.START.plusSeconds(second - 500), 2, 1, 1, 1));
        }
        driver.pass(5);
      }
      assertThat(driver.finals(Output.COVARIANCE))
          .extracting(record -> Instant.parse(record.path("windowStart").asText()))
          .contains(Configs.START.plusSeconds(loadedAt + 50));
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theRecordsOfASampleThatMovesAreWithdrawn(boolean afterClosing) throws IOException {
    String yaml =
        Configs.WITHOUT_MEMORY
            .replace("size: 1h, grace: 5m", afterClosing ? REVISING : "size: 1h")
            .replace(", position: [x, y]}", "}\nlocations: {sensor: id, position: [x, y]}");
    List<String> hour = Configs.hours(12, 1, Network.Faults.NONE).get(0);
    try (Driver driver = Driver.live(yaml)) {
      hour.forEach(message -> driver.locate(message.getBytes(UTF_8)));
      hour.forEach(driver::send);
      if (afterClosing) {
        driver.send(Configs.reading("s1", 70, 0, 0, 1, 1));
      }
      driver.passUntil(
          () ->
              driver.values(Output.RESIDUALS).stream()
                      .filter(residual -> residual.path("final").asBoolean() == afterClosing)
                      .count()
                  >= 24);
      driver.locate("{\"id\":\"s0\",\"x\":9.5,\"y\":0.5}".getBytes(UTF_8));
      driver.pass(1);
      driver.end();
      for (Output output :
          List.of(Output.BASIS, Output.RESIDUALS, Output.SOURCE_VALUES, Output.TILE_COVARIANCE)) {
        Map<String, JsonNode> compacted = Driver.compacted(driver.records(output));
        assertThat(compacted.values())
            .as(output.toString())
            .isNotEmpty()
            .allMatch(record -> record.path("final").asBoolean());
        assertThat(compacted.keySet())
            .filteredOn(key -> key.contains("/s0/"))
            .allMatch(key -> key.endsWith("9.5,0.5"));
      }
      assertThat(driver.records(Output.RESIDUALS))
          .filteredOn(record -> record.value.isNull())
          .hasSize(2);
    }
  }

  @Test
  void aPartitionWithOnlyAFrozenClockAndRejectedMessagesCountsAsIdle() throws IOException {
    try (Driver driver = Driver.live(Configs.HOURLY.replace("grace: 5m", "idle: 10s"))) {
      for (int second = 0; second < 70; second++) {
        driver.send(Configs.reading("frozen", 59, 1, 1, second, 1));
        driver.send("junk");
        driver.pass(1);
      }
      assertThat(driver.finals(Output.COVARIANCE)).hasSize(2);
    }
  }

  @Test
  void atRestOnlyAHeartbeatIsWritten() throws IOException {
    try (Driver driver = Driver.live(HOURLY + "field: {grid: none}\nalerts: {no-data: 1d}")) {
      closeFirstHour(driver);
      driver.passUntil(() -> driver.finals(Output.FITS).size() == 4);
      driver.pass(90);
      int before = driver.values(Output.STATUS).size();
      driver.drain("test.control");
      driver.pass(120);
      assertThat(driver.values(Output.STATUS).size() - before).isBetween(6, 10);
      assertThat(driver.drain("test.control")).isZero();
    }
  }

  @Test
  void aCountersLateReadingTakesItsShareFromTheNext() throws IOException {
    String yaml =
        HOURLY.replace("10m", "1d, idle: 1d").replace("[x, y]}", "[x, y], counters: {a: total}}")
            + "quantities: {a: {combine: sum}}\n";
    try (Driver driver = Driver.live(yaml)) {
      int[][] minutesAndTotals = {
        {10, 100}, {30, 101}, {70, 108}, {90, 2}, {130, 5}, {190, 5}, {50, 105}, {30, 101}
      };
      for (int[] one : minutesAndTotals) {
        driver.send(Configs.reading("p", one[0], 1, 1, one[1], 1));
        if (one[0] == 190) {
          driver.passUntil(() -> driver.finals(Output.COVARIANCE).size() >= 4);
        }
      }
      driver.end();
      Map<String, Double> rain = new TreeMap<>();
      driver
          .finals(Output.COVARIANCE)
          .forEach(
              record ->
                  rain.put(record.path("windowStart").asText(), record.at("/mean/0").asDouble()));
      assertThat(rain.values()).containsExactly(5.0, 5.0, 3.0, 0.0);
    }
  }
}
