package io.fieldstream.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.fieldstream.wire.Codec;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Replays of a small network with faults, and with an operator's notes. */
class NotesAndFaultsTest {
  private static final int SENSORS = 25;
  private static final Instant START = Instant.parse("2024-06-01T00:00:00Z");
  private static final String YAML =
      """
      name: faults
      variables: [z]
      input: {sensor: id, time: time, position: [x, y]}
      window: {size: 1h}
      space: {bounds: [[0, 4], [0, 4]]}
      field: {model: learn, grid: none, fill: true}
      alerts: {}
      """;

  @TempDir Path folder;
  private final StringWriter said = new StringWriter();
  private final List<String> rows = new ArrayList<>(List.of("id,time,x,y,z"));
  private final double[] weather = new Random(1).doubles(200, 0, 3).toArray();

  private static Instant at(int hour) {
    return START.plusSeconds(3600L * hour);
  }

  private void read(String name, int site, int from, int to, int ahead, DoubleUnaryOperator fault) {
    Random noise = new Random(1000L * site + from);
    for (int hour = from; hour < to; hour++) {
      double value = 50 + site % 5 + weather[hour + ahead] + 0.3 * noise.nextGaussian();
      rows.add(
          name
              + ","
              + at(hour)
              + ","
              + site % 5
              + ","
              + site / 5
              + ","
              + fault.applyAsDouble(value));
    }
  }

  private void sound(int firstSite, int from, int to) {
    IntStream.range(firstSite, SENSORS).forEach(i -> read("s" + i, i, from, to, 0, z -> z));
  }

  private int replay(String... notes) throws IOException {
    Path notesFile =
        Files.writeString(
            folder.resolve("notes.csv"),
            "sensor,action,from,to,successor\n" + String.join("\n", notes));
    return Main.run(
        new PrintWriter(said, true),
        new PrintWriter(said, true),
        "replay",
        "--no-report",
        "--config",
        Files.writeString(folder.resolve("config.yaml"), YAML).toString(),
        "--out",
        folder.resolve("out").toString(),
        "--notes",
        notesFile.toString(),
        Files.write(folder.resolve("rows.csv"), rows).toString());
  }

  private List<JsonNode> records(String output) throws IOException {
    return Files.readAllLines(folder.resolve("out/" + output + ".jsonl")).stream()
        .map(line -> Codec.parse(line.getBytes(UTF_8)))
        .toList();
  }

  private List<String> told() throws IOException {
    return records("incidents").stream().map(one -> one.path("text").asText()).toList();
  }

  @Test
  void notesDecideWhatIsBelievedAndRaiseNoIncident() throws IOException {
    sound(0, 0, 40);
    sound(5, 40, 50);
    read("s0", 0, 40, 50, 0, z -> 0);
    read("s1", 1, 40, 50, 0, z -> 300);
    read("s2", 2, 40, 50, 0, z -> z);
    read("new", 4, 40, 50, 0, z -> z);
    String from = "," + at(40) + ",";
    assertThat(
            replay(
                "s0,mute" + from + at(50),
                "s1,real" + from,
                "s2,invalid" + from + at(46),
                "s3,retired" + from,
                "s4,replaced" + from + ",new",
                "typo,mute" + from))
        .as(said.toString())
        .isZero();
    assertThat(told()).isEmpty();
    assertThat(said.toString()).contains("typo");
    Map<String, JsonNode> filled = new HashMap<>();
    records("filled").stream()
        .filter(one -> Instant.parse(one.path("windowStart").asText()).equals(at(45)))
        .forEach(one -> filled.put(one.path("sensor").asText(), one));
    assertThat(filled).containsKey("new").doesNotContainKeys("s3", "s4");
    assertThat(requireNonNull(filled.get("s0")).path("value").asDouble())
        .isCloseTo(50 + weather[45], within(2.0));
    assertThat(requireNonNull(filled.get("s1")).path("value").asDouble()).isEqualTo(300);
    assertThat(requireNonNull(filled.get("s2")).path("measured").asBoolean()).isFalse();
    assertThat(Files.readString(folder.resolve("out/sensors.csv"))).contains("s3,retired");
  }

  @Test
  void anotherUnitIsNamedAndARepairEndsItsIncident() throws IOException {
    sound(1, 0, 60);
    read("s0", 0, 0, 30, 0, z -> z);
    read("s0", 0, 30, 45, 0, z -> 1000 * z);
    read("s0", 0, 45, 60, 0, z -> z);
    assertThat(replay("s0,serviced," + at(45))).as(said.toString()).isZero();
    assertThat(told())
        .anyMatch(text -> text.contains("1,000 times too large"))
        .noneMatch(text -> text.contains("Subtracting"));
    assertThat(told()).last().asString().contains("s0", "serviced");
  }

  @Test
  void aClockThatIsHoursOffIsNamed() throws IOException {
    sound(1, 0, 130);
    read("s0", 0, 0, 130, 5, z -> z);
    assertThat(replay()).as(said.toString()).isZero();
    assertThat(told())
        .filteredOn(text -> text.contains("clock"))
        .isNotEmpty()
        .allMatch(text -> text.contains("s0 ") && text.contains("5 hours before"));
  }

  @Test
  void weatherThatReachesEachSiteAtAnotherHourBlamesNoClock() throws IOException {
    IntStream.range(0, SENSORS)
        .forEach(i -> read("s" + i, i, 0, 130, 2 * (i % 5) + 3 * (i / 5), z -> z));
    assertThat(replay()).as(said.toString()).isZero();
    assertThat(records("filled")).hasSize(130 * SENSORS);
    assertThat(told()).noneMatch(text -> text.contains("clock"));
  }

  @Test
  void aBadNoteIsRefusedByItsLineAndField() throws IOException {
    sound(0, 0, 1);
    assertThat(replay("s0,mute," + at(2) + "," + at(1))).isNotZero();
    assertThat(replay("s0,mute," + at(2), "s0,mend," + at(2))).isNotZero();
    assertThat(replay("s0,mute,soon")).isNotZero();
    assertThat(replay("s0,replaced," + at(2))).isNotZero();
    assertThat(said.toString())
        .contains(
            "line 2: to must be after",
            "line 3: action must",
            "from must be a time",
            "successor is missing");
  }
}
