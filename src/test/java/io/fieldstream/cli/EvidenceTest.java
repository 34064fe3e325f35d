package io.fieldstream.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.fieldstream.wire.Codec;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An incident ends only on evidence, and the list of sensors says what is wrong now. */
class EvidenceTest {
  private static final int SENSORS = 36;
  private static final int HOURS = 150;
  private static final Instant START = Instant.parse("2024-06-01T00:00:00Z");
  private static final String YAML =
      """
      name: evidence
      variables: [z]
      input: {sensor: id, time: time, position: [x, y]}
      window: {size: %s}
      space: {bounds: [[0, 6], [0, 6]]}
      field: {model: learn, grid: none, residuals: true}
      alerts: {}
      """;
  private static final Map<Integer, String> NAMES =
      Map.of(
          0, "spiked", 3, "single", 13, "clock", 16, "noisy", 26, "mended", 29, "biased", 30,
          "moved");

  @TempDir private static Path folder;
  private static Path results;

  /** What a sensor reads in an hour; NaN for nothing. */
  private static double value(String name, int hour, Random noise) {
    double value =
        20
            + 5 * Math.sin((hour - (name.equals("clock") ? 6 : 0)) * Math.PI / 12)
            + Math.sin(hour / 17.0)
            + 0.3 * noise.nextGaussian();
    return switch (name) {
      case "spiked" -> hour == 100 ? value + 30 : hour > 101 ? Double.NaN : value;
      case "single" -> hour == 60 ? value + 30 : Double.NaN;
      case "noisy" -> hour >= 70 ? value + 4 * noise.nextGaussian() : value;
      case "mended" -> hour >= 40 && hour < 60 ? value + 8 : value;
      case "biased" -> hour >= 50 ? value + 2.5 : value;
      case "moved" -> hour >= 50 ? value + 5 : value;
      default -> value;
    };
  }

  private static Path days(String name, double unit) throws IOException {
    Random noise = new Random(1);
    List<String> rows = new ArrayList<>();
    for (int hour = 0; hour < HOURS; hour++) {
      for (int s = 0; s < SENSORS; s++) {
        String id = NAMES.getOrDefault(s, "s" + s);
        double value = value(id, hour, noise);
        if (!Double.isNaN(value)) {
          rows.add(
              id
                  + ","
                  + START.plusSeconds(3600L * hour)
                  + ","
                  + (s % 6 + (id.equals("moved") && hour >= 90 ? 0.2 : 0))
                  + ","
                  + s / 6
                  + ","
                  + unit * value);
        }
      }
    }
    return replay(name, "1h", rows);
  }

  private static Path replay(String name, String window, List<String> rows) throws IOException {
    StringWriter said = new StringWriter();
    Path out = folder.resolve(name);
    int exit =
        Main.run(
            new PrintWriter(said, true),
            new PrintWriter(said, true),
            "replay",
            "--no-report",
            "--config",
            Files.writeString(folder.resolve("config.yaml"), YAML.formatted(window)).toString(),
            "--out",
            out.toString(),
            Files.writeString(
                    folder.resolve("rows.csv"), "id,time,x,y,z\n" + String.join("\n", rows))
                .toString());
    assertThat(exit).as(said.toString()).isZero();
    return out;
  }

  @BeforeAll
  static void replayTheFaults() throws IOException {
    results = days("faults", 1);
  }

  private static List<JsonNode> records(Path out, String output) throws IOException {
    return Files.readAllLines(out.resolve(output + ".jsonl")).stream()
        .map(line -> Codec.parse(line.getBytes(UTF_8)))
        .toList();
  }

  private static List<JsonNode> incidents(Path out, String sensor) throws IOException {
    return records(out, "incidents").stream()
        .filter(one -> one.at("/sensors/0").asText().equals(sensor))
        .toList();
  }

  @ParameterizedTest
  @ValueSource(strings = {"spiked", "single", "clock", "noisy", "biased", "moved"})
  void anIncidentStaysOpenWhileItsSensorIsNotSound(String sensor) throws IOException {
    assertThat(incidents(results, sensor))
        .isNotEmpty()
        .allMatch(one -> one.path("active").asBoolean());
  }

  @Test
  void theListSaysWhatIsWrongNowAndDatesWhatIsOver() throws IOException {
    List<String> lines = Files.readAllLines(results.resolve("sensors.csv"));

    assertThat(
            lines.subList(1, 8).stream()
                .map(line -> line.replaceFirst("^(\\w+),(\\w+),.*", "$1 $2")))
        .containsExactlyInAnyOrder(
            "clock biased",
            "noisy erratic",
            "biased biased",
            "moved biased",
            "spiked silent",
            "single silent",
            "mended recovered")
        .endsWith("spiked silent", "single silent", "mended recovered");
    assertThat(lines)
        .filteredOn(line -> line.startsWith("clock"))
        .singleElement()
        .asString()
        .contains("6 hours after")
        .doesNotContain("correct it");
    assertThat(lines.get(7))
        .contains("lasted from " + START.plusSeconds(3600L * 40))
        .doesNotContain("correct it");
  }

  @Test
  void noAlertDependsOnTheUnit() throws IOException {
    Function<JsonNode, String> gist =
        alert ->
            Stream.of("windowStart", "sensor", "reason", "active")
                .map(field -> alert.path(field).asText())
                .collect(Collectors.joining(" "));

    assertThat(records(days("small", 0x1p-30), "alerts").stream().map(gist))
        .containsExactlyElementsOf(records(results, "alerts").stream().map(gist).toList());
  }

  @Test
  void aDeadSensorIsWaitedForByTheClockAndNotByWindows() throws IOException {
    Random noise = new Random(1);
    List<String> rows = new ArrayList<>();
    for (int minute = 0; minute < 1300; minute++) {
      for (int s = minute < 20 ? 0 : 1; s < 6; s++) {
        rows.add(
            "s"
                + s
                + ","
                + START.plusSeconds(60L * minute)
                + ","
                + s
                + ","
                + s % 3
                + ","
                + (20 + noise.nextDouble()));
      }
    }

    assertThat(incidents(replay("minutes", "1m", rows), "s0"))
        .singleElement()
        .matches(one -> one.path("active").asBoolean());
  }
}
