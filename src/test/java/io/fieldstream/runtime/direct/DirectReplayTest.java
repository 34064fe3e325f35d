package io.fieldstream.runtime.direct;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.fieldstream.Configs;
import io.fieldstream.Numbers;
import io.fieldstream.config.Config;
import io.fieldstream.input.files.Parts;
import io.fieldstream.input.simulation.Network;
import io.fieldstream.input.table.Expectation;
import io.fieldstream.output.export.ReportSource;
import io.fieldstream.output.export.ResultFolder;
import io.fieldstream.runtime.publish.Period;
import io.fieldstream.step.task.SideData;
import io.fieldstream.topology.Driver;
import io.fieldstream.wire.Codec;
import io.fieldstream.wire.InputMessages;
import io.fieldstream.wire.KeyOrder;
import io.fieldstream.wire.Output;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A replay without a broker, against the live topology and its own Parquet files. */
class DirectReplayTest {
  private static final String YAML =
      Configs.HOURLY.replace("grace: 5m", "grace: 5m, revise: 7d")
          + """
          field: {model: learn, grid: [8, 8], grids: on-demand, residuals: true, hindsight: true,
                  forecast: [1h, 3h], points: src/test/resources/frozen/points.csv}
          alerts: {}
          """;

  private final Config config = Configs.parse(YAML);
  private final List<List<String>> hours =
      new ArrayList<>(Configs.hours(16, 30, Network.Faults.NONE));

  @TempDir Path folder;

  DirectReplayTest() {
    IntStream.range(12, 18).forEach(hour -> hours.get(hour).remove(3));
    hours.get(22).clear();
    hours.get(23).clear();
  }

  private <T> T replay(boolean parquet, Function<ReportSource, T> look) throws IOException {
    InputMessages messages = new InputMessages(config, Codec.of(config.output()));
    List<String> shuffled = new ArrayList<>(hours.stream().flatMap(List::stream).toList());
    Collections.shuffle(shuffled, new Random(1));
    try (ResultWriter writer =
            new ResultWriter(
                config,
                folder,
                output ->
                    Optional.of(folder.resolve(output + ".parquet"))
                        .filter(unused -> parquet && output != Output.GRID),
                residual -> {});
        DirectReplay replay =
            new DirectReplay(config, Period.ALWAYS, folder, writer, 2, SideData.NONE)) {
      replay.read(
          sink ->
              shuffled.forEach(
                  json ->
                      messages.readings(
                          json.getBytes(UTF_8), "test", System.currentTimeMillis(), sink)));
      replay.compute(Integer.MAX_VALUE);
      writer.finish();
      return look.apply(replay.withMaps(new ResultFolder(config, folder)));
    }
  }

  private List<JsonNode> lines(Output output) throws IOException {
    return Files.readAllLines(folder.resolve(output + ".jsonl")).stream()
        .map(line -> Codec.parse(line.getBytes(UTF_8)))
        .toList();
  }

  private static List<JsonNode> grids(ReportSource source) {
    List<JsonNode> blocks = new ArrayList<>();
    try {
      for (String window : source.windows()) {
        source.forEach(Output.GRID, window, blocks::add);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return blocks;
  }

  private static List<JsonNode> inOrder(Map<String, JsonNode> byKey) {
    return byKey.entrySet().stream()
        .sorted(Comparator.comparing(entry -> KeyOrder.of(entry.getKey())))
        .map(Map.Entry::getValue)
        .toList();
  }

  @Test
  void itGivesWhatTheLiveTopologyGivesAndDrawsTheSameMaps() throws IOException {
    List<JsonNode> drawn = replay(false, DirectReplayTest::grids);
    assertThat(lines(Output.FILLED))
        .hasSize(2 * 16 * 30)
        .filteredOn(fill -> fill.path("revision").asInt() > 0)
        .hasSizeGreaterThan(2 * 16 * 2);
    assertThat(lines(Output.FITS))
        .filteredOn(fit -> fit.path("status").asText().equals("no-readings"))
        .hasSize(4);
    assertThat(lines(Output.GRID)).hasSize(2);
    assertThat(drawn).hasSize(2 * 30);
    try (Driver live = Driver.live(YAML.replace("grids: on-demand, ", ""))) {
      for (List<String> hour : hours) {
        hour.forEach(live::send);
        live.pass(1);
      }
      live.end();
      for (Output output :
          List.of(
              Output.COVARIANCE,
              Output.FITS,
              Output.PREDICTIONS,
              Output.FILLED,
              Output.RESIDUALS,
              Output.FORECASTS,
              Output.SCORES,
              Output.GRID)) {
        List<JsonNode> published = inOrder(Driver.compacted(live.records(output)));
        List<JsonNode> replayed = output == Output.GRID ? drawn : lines(output);
        assertThat(published).as(output.toString()).hasSameSizeAs(replayed);
        for (int i = 0; i < replayed.size(); i++) {
          Numbers.assertMatches(output + " " + i, published.get(i), replayed.get(i), name -> 1e-12);
        }
      }
    }
  }

  @Test
  void lateReadingsForAnEmptyWindowReviseIt() throws IOException {
    List<List<String>> whole = Configs.hours(16, 30, Network.Faults.NONE);
    try (Driver live = Driver.live(YAML)) {
      hours.forEach(hour -> hour.forEach(live::send));
      live.passUntil(() -> live.finals(Output.FITS).size() >= 2 * 28);
      whole.get(22).forEach(live::send);
      live.passUntil(
          () ->
              live.finals(Output.FITS).stream().anyMatch(fit -> fit.path("revision").asInt() == 1));
      live.end();
      assertThat(Driver.compacted(live.records(Output.FILLED)).values())
          .hasSize(2 * 16 * 30)
          .filteredOn(fill -> fill.path("windowStart").asText().contains("T22"))
          .hasSize(2 * 16)
          .allMatch(
              fill -> fill.path("measured").asBoolean() && fill.path("revision").asInt() == 3);
    }
  }

  @Test
  void parquetHasTheSameRecords() throws IOException {
    replay(true, source -> source);
    for (Output output : List.of(Output.FILLED, Output.FORECASTS)) {
      List<String> names = List.of("variable", "windowStart", "reading.mean");
      List<List<String>> read = new ArrayList<>();
      Parts.of(List.of(folder.resolve(output + ".parquet")))
          .get(0)
          .read(
              Expectation.NOTHING,
              Long.MAX_VALUE,
              count -> {},
              row ->
                  read.add(
                      names.stream()
                          .map(name -> plain(Objects.toString(row.get(name), "")))
                          .toList()));
      assertThat(read)
          .isEqualTo(
              lines(output).stream()
                  .map(
                      record ->
                          names.stream()
                              .map(name -> plain(record.at("/" + name.replace('.', '/')).asText()))
                              .toList())
                  .toList());
    }
  }

  /** A number in one spelling, and any other text as it is. */
  private static String plain(String text) {
    return text.matches("-?[\\d.]+(E-?\\d+)?") ? Double.toString(Double.parseDouble(text)) : text;
  }
}
