package io.fieldstream.topology;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import io.fieldstream.Configs;
import io.fieldstream.Hamlet;
import io.fieldstream.config.Config;
import io.fieldstream.input.background.Backgrounds;
import io.fieldstream.input.background.RunFile;
import io.fieldstream.step.ModelChoice;
import io.fieldstream.step.task.SideData;
import io.fieldstream.topology.stage.Wiring;
import io.fieldstream.wire.Output;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A model's runs on their topic. Each has a picture every second hour, and overlaps the next. */
class LiveBackgroundsTest {
  private static final Hamlet HAMLET = new Hamlet(Configs.START, 1);
  private static final Instant NOW = Instant.parse("2026-01-01T00:00:00Z");

  @TempDir private Path folder;
  private Config config;

  @BeforeEach
  void writeConfig() throws IOException {
    Files.createDirectory(folder.resolve("runs"));
    Files.writeString(folder.resolve("points.csv"), "id,x,y\nhill,1.5,1.5\n");
    config =
        Configs.parse(
            Hamlet.YAML.replace(
                "fill: true, residuals: true",
                "forecast: [4h], points: '%s', background: {b: '%s'}"
                    .formatted(folder.resolve("points.csv"), folder.resolve("runs"))));
  }

  /** A pattern that changes with time, and that no sensor could tell from its neighbours. */
  private static double pattern(int sensor, int hour) {
    return 4 * Math.sin(7.3 * sensor + hour / 5.0 * (1 + sensor % 3));
  }

  /** The snapshots of a run. The hill, between the sensors, has a value of its own. */
  private List<byte[]> run(int from, int to, double hill) throws IOException {
    StringBuilder table = new StringBuilder("time,x,y,b\n");
    for (int hour = from; hour <= to; hour += 2) {
      for (int i = 0; i <= 6; i++) {
        for (int j = 0; j <= 6; j++) {
          double value = i == 3 && j == 3 ? hill : pattern(i / 2 + 4 * (j / 2), hour);
          table.append(HAMLET.at(hour) + "," + i / 2.0 + "," + j / 2.0 + "," + value + "\n");
        }
      }
    }
    Path path = Files.writeString(folder.resolve("runs/" + from + ".csv"), table);
    List<byte[]> snapshots = new ArrayList<>();
    try (RunFile file = new RunFile(config, config.backgrounds().get(0), path, from + ".csv")) {
      file.read(snapshot -> snapshots.add(snapshot.toBytes()));
    }
    return snapshots;
  }

  private static void send(Driver driver, int from, int to) {
    for (int hour = from; hour < to; hour++) {
      for (int s = 0; s < Hamlet.SENSORS; s++) {
        driver.send(HAMLET.reading("s" + s, s, hour, pattern(s, hour)));
      }
    }
  }

  private static JsonNode last(Driver driver, Output output, int hour, String rest) {
    return Driver.compacted(driver.records(output))
        .getOrDefault(HAMLET.at(hour) + "/b" + rest, NullNode.getInstance());
  }

  @Test
  void runsOnTheTopicInAnyOrderGiveWhatAReplayOfTheirFilesGives() throws IOException {
    List<byte[]> snapshots = new ArrayList<>(run(0, 12, 10));
    snapshots.addAll(run(8, 16, 20));
    snapshots.addAll(run(24, 36, 30));
    snapshots.addAll(snapshots.subList(3, 9).stream().toList());
    snapshots.add("no snapshot".getBytes(UTF_8));
    Collections.shuffle(snapshots, new Random(1));
    try (Backgrounds files = Backgrounds.open(config);
        Driver live = new Driver(config, true, NOW);
        Driver replay =
            new Driver(
                config,
                false,
                NOW,
                ModelChoice.of(config),
                Wiring.USUAL_SLICE,
                SideData.NONE.over(files))) {
      snapshots.forEach(live::background);
      for (Driver driver : List.of(live, replay)) {
        send(driver, 0, 30);
        driver.end();
      }

      for (Output output : List.of(Output.FITS, Output.PREDICTIONS, Output.FORECASTS)) {
        assertThat(Driver.byIdentity(live.records(output)))
            .isNotEmpty()
            .isEqualTo(Driver.byIdentity(replay.records(output)));
      }
      assertThat(
              IntStream.of(7, 15, 20, 25)
                  .mapToObj(hour -> last(live, Output.FITS, hour, "").path("background").asText()))
          .containsExactly("used", "used", "missing", "used");
    }
  }

  @Test
  void aLateRunRevisesItsWindowsAndTheLatestForecastAndARepeatRevisesNothing() throws IOException {
    try (Driver live = new Driver(config, true, NOW)) {
      List<byte[]> first = run(0, 40, 0);
      first.forEach(live::background);
      send(live, 0, 31);
      live.passUntil(() -> last(live, Output.FITS, 30, "").path("final").asBoolean());
      double mapped = last(live, Output.PREDICTIONS, 22, "/hill").path("mean").asDouble();
      double forecast =
          last(live, Output.FORECASTS, 30, "/hill/point/4").at("/reading/mean").asDouble();

      first.forEach(live::background);
      run(20, 24, 20).forEach(live::background);
      run(34, 38, 20).forEach(live::background);
      first.forEach(live::background);
      live.passUntil(
          () ->
              last(live, Output.FITS, 25, "").path("revision").asInt() > 0
                  && last(live, Output.FITS, 30, "").path("revision").asInt() > 0);

      assertThat(
              IntStream.rangeClosed(0, 30)
                  .filter(hour -> last(live, Output.FITS, hour, "").path("revision").asInt() > 0))
          .containsExactly(19, 20, 21, 22, 23, 24, 25, 30);
      assertThat(last(live, Output.PREDICTIONS, 22, "/hill").path("mean").asDouble() - mapped)
          .isCloseTo(20, within(4.0));
      assertThat(
              last(live, Output.FORECASTS, 30, "/hill/point/4").at("/reading/mean").asDouble()
                  - forecast)
          .isCloseTo(20, within(4.0));
    }
  }

  /** A radar's picture comes some minutes after its window has closed, every time. */
  @Test
  void aBackgroundThatIsAlwaysLateStillMakesTheMap() throws IOException {
    try (Driver live = new Driver(config, true, NOW)) {
      send(live, 0, 31);
      live.passUntil(() -> last(live, Output.FITS, 30, "").path("final").asBoolean());
      double alone = last(live, Output.PREDICTIONS, 28, "/hill").path("mean").asDouble();

      run(26, 30, 20).forEach(live::background);
      live.passUntil(() -> last(live, Output.FITS, 28, "").path("revision").asInt() > 0);

      assertThat(last(live, Output.FITS, 28, "").path("background").asText()).isEqualTo("used");
      assertThat(last(live, Output.PREDICTIONS, 28, "/hill").path("mean").asDouble() - alone)
          .isGreaterThan(10);
    }
  }
}
