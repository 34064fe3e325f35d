package io.fieldstream.topology;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import io.fieldstream.Configs;
import io.fieldstream.Hamlet;
import io.fieldstream.config.Config;
import io.fieldstream.note.NoteReader;
import io.fieldstream.note.Notes;
import io.fieldstream.step.ModelChoice;
import io.fieldstream.step.task.BackgroundSource;
import io.fieldstream.step.task.SideData;
import io.fieldstream.topology.stage.Wiring;
import io.fieldstream.wire.Output;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Notes on their topic, and what else reaches incidents by another way than readings. */
class NotesTest {
  private static final Hamlet HAMLET = new Hamlet(Configs.START, 1);
  private static final Config CONFIG = Configs.parse(Hamlet.YAML + "alerts: {}");
  private static final Instant NOW = Instant.parse("2026-01-01T00:00:00Z");

  private static String note(String sensor, String action, int from, String more) {
    return "{'sensor': '%s', 'action': '%s', 'from': '%s'%s}"
        .formatted(sensor, action, HAMLET.at(from), more)
        .replace('\'', '"');
  }

  /** From hour 12, s0 reads 40 too high. From hour 14, s5 reads 1 too high, which is believed. */
  private static void send(Driver driver, int from, int to) {
    for (int hour = from; hour < to; hour++) {
      for (int s = 0; s < Hamlet.SENSORS; s++) {
        driver.send(
            HAMLET.reading(
                "s" + s, s, hour, s == 0 && hour >= 12 ? 40 : s == 5 && hour >= 14 ? 1 : 0));
      }
    }
  }

  private static JsonNode filled(Driver driver, String sensor, int hour) {
    return Driver.compacted(driver.records(Output.FILLED)).entrySet().stream()
        .filter(record -> record.getKey().startsWith(HAMLET.at(hour) + "/b/" + sensor + "/"))
        .map(Map.Entry::getValue)
        .findFirst()
        .orElse(NullNode.getInstance());
  }

  @Test
  void notesOnTheTopicGiveWhatAReplayGivesWithThem(@TempDir Path folder) throws IOException {
    List<String> notes =
        List.of(
            note("s0", "mute", 16, ""),
            note("s0", "serviced", 19, ""),
            note("s2", "invalid", 5, ", 'variable': 'a', 'to': '" + HAMLET.at(8) + "'"),
            note("s3", "retired", 10, ""),
            note("s4", "retired", 3, ", 'id': 'slip'"),
            "{\"id\": \"slip\", \"withdrawn\": true}");
    Notes given = NoteReader.read(Files.write(folder.resolve("notes.jsonl"), notes), CONFIG);
    try (Driver live = new Driver(CONFIG, true, NOW);
        Driver replay =
            new Driver(
                CONFIG,
                false,
                NOW,
                ModelChoice.of(CONFIG),
                Wiring.USUAL_SLICE,
                new SideData(given, BackgroundSource.NONE))) {
      notes.forEach(live::note);
      for (Driver driver : List.of(live, replay)) {
        send(driver, 0, 21);
        driver.end();
      }
      for (Output output : List.of(Output.FILLED, Output.RESIDUALS, Output.INCIDENTS)) {
        assertThat(
                Driver.byIdentity(
                    live.records(output).stream()
                        .filter(one -> !one.key.startsWith("no-data"))
                        .toList()))
            .isEqualTo(Driver.byIdentity(replay.records(output)));
      }
      assertThat(
              IntStream.of(15, 16, 18, 19)
                  .mapToObj(hour -> filled(live, "s0", hour).path("flaggedValue").isNumber()))
          .as("the mute lasts until the repair, which has not helped")
          .containsExactly(true, false, false, true);
      assertThat(filled(live, "s3", 12).isNull()).isTrue();
      assertThat(filled(live, "s4", 12).path("measured").asBoolean()).isTrue();
    }
  }

  @Test
  void aNoteAboutThePastRevisesItsWindowsAndSoDoesItsWithdrawal() throws IOException {
    try (Driver live = new Driver(CONFIG, true, NOW)) {
      send(live, 0, 32);
      live.passUntil(() -> filled(live, "s5", 30).path("final").asBoolean());
      JsonNode before = filled(live, "s5", 20);
      assertThat(before.path("measured").asBoolean()).isTrue();
      live.note(note("s5", "invalid", 14, ", 'id': 'n', 'to': '" + HAMLET.at(30) + "'"));
      live.passUntil(() -> filled(live, "s5", 29).path("revision").asInt() > 0);
      assertThat(IntStream.range(14, 30).mapToObj(hour -> filled(live, "s5", hour)))
          .noneMatch(record -> record.path("measured").asBoolean());
      assertThat(
              IntStream.range(14, 30)
                  .mapToDouble(
                      hour ->
                          filled(live, "s5", hour).path("value").asDouble()
                              - HAMLET.values(5, hour)[1])
                  .average()
                  .orElseThrow())
          .as("the fills do not carry the error on")
          .isCloseTo(0, within(0.5));
      assertThat(
              IntStream.of(13, 30)
                  .mapToObj(hour -> filled(live, "s5", hour).path("revision").asInt()))
          .containsOnly(0);
      live.note("{\"id\": \"n\", \"withdrawn\": true}");
      live.passUntil(() -> filled(live, "s5", 20).path("measured").asBoolean());
      assertThat(filled(live, "s5", 20).path("value")).isEqualTo(before.path("value"));
    }
  }

  @Test
  void aBadNoteIsRejectedByItsField() throws IOException {
    try (Driver live = new Driver(CONFIG, true, NOW)) {
      live.note(note("s0", "mend", 1, ""));
      live.note(
          "[" + note("s0", "mute", 1, "") + "," + note("s0", "mute", 1, ", 'variable': 'c'") + "]");
      live.note(note("s0", "mute", 1, ", 'until': 'noon'"));
      live.note(note("s0", "mute", 1, ", 'text': ['x']"));
      live.note("{\"withdrawn\": true}");
      live.note("{");
      assertThat(live.values(Output.REJECTED))
          .allMatch(row -> row.path("reason").asText().equals("bad-note"))
          .map(row -> row.path("detail").asText())
          .zipSatisfy(
              List.of(
                  "action must",
                  "note 2: variable must",
                  "until",
                  "text must",
                  "id is missing",
                  "JSON cannot be read"),
              (detail, part) -> assertThat(detail).contains(part));
    }
  }

  @Test
  void aGatherThatFailsStillTellsOfItsAlerts() throws IOException {
    try (Driver replay =
        new Driver(CONFIG, false, NOW, Models.failingToBlend(CONFIG), Wiring.USUAL_SLICE)) {
      send(replay, 0, 16);
      replay.end();
      assertThat(replay.values(Output.FITS))
          .isNotEmpty()
          .allMatch(fit -> fit.path("status").asText().equals("failed"));
      assertThat(replay.values(Output.INCIDENTS))
          .isNotEmpty()
          .allMatch(incident -> incident.path("id").asText().equals("sensor/s0/" + HAMLET.at(12)));
    }
  }
}
