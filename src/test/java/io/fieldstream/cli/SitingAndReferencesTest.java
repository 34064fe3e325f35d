package io.fieldstream.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import io.fieldstream.input.table.Text;
import io.fieldstream.wire.Codec;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Replays of the bundled ozone network, from which most stations are hidden. */
class SitingAndReferencesTest {
  private static final String HEADER = "id,date,lon,lat,ozone";
  private static final String YAML =
      """
      name: ozone
      variables: [ozone]
      input: {sensor: id, time: date, position: [lon, lat]}
      window: {size: 1d}
      space: {bounds: [[-94, -82.5], [36.5, 45]], distance: great-circle}
      field: {model: learn, points: places.csv, candidates: places.csv}
      """;

  @TempDir Path folder;
  private final StringWriter said = new StringWriter();

  /** Each station's rows in June. */
  private final Map<String, List<String[]>> stations = new TreeMap<>();

  SitingAndReferencesTest() throws IOException {
    Files.readAllLines(Path.of("src/main/resources/examples/ozone.csv")).stream()
        .skip(1)
        .map(line -> line.split(",", -1))
        .filter(row -> row[1].startsWith("1987-06"))
        .forEach(row -> stations.computeIfAbsent(row[0], unused -> new ArrayList<>()).add(row));
    stations.values().removeIf(rows -> rows.size() < 25);
  }

  private int replay(String yaml, List<String> network, List<String> hidden, String... more)
      throws IOException {
    Files.write(
        folder.resolve("places.csv"),
        Stream.concat(
                Stream.of(HEADER), hidden.stream().map(id -> String.join(",", rows(id).get(0))))
            .toList());
    Path readings =
        Files.write(
            folder.resolve("rows.csv"),
            Stream.concat(
                    Stream.of(HEADER),
                    network.stream()
                        .flatMap(id -> rows(id).stream())
                        .map(row -> String.join(",", row)))
                .toList());
    Stream<String> arguments =
        Stream.of(
            "replay",
            "--config",
            Files.writeString(folder.resolve("config.yaml"), yaml).toString(),
            "--out",
            folder.resolve("out").toString(),
            readings.toString());
    return Main.run(
        new PrintWriter(said, true),
        new PrintWriter(said, true),
        Stream.concat(arguments, Stream.of(more)).toArray(String[]::new));
  }

  private List<String[]> rows(String id) {
    return requireNonNull(stations.get(id));
  }

  /** The mean squared error at all hidden stations, once some of them are added. */
  private double errorWith(List<String> network, List<String> hidden, List<String> added)
      throws IOException {
    assertThat(
            replay(
                YAML,
                Stream.concat(network.stream(), added.stream()).toList(),
                hidden,
                "--no-report"))
        .as(said.toString())
        .isZero();
    Map<String, Double> means = new HashMap<>();
    Files.readAllLines(folder.resolve("out/predictions.jsonl")).stream()
        .map(line -> Codec.parse(line.getBytes(UTF_8)))
        .forEach(
            one ->
                means.put(
                    one.path("point").asText() + one.path("windowStart").asText().substring(0, 10),
                    one.path("mean").asDouble()));
    return hidden.stream()
        .flatMap(id -> rows(id).stream())
        .mapToDouble(
            row ->
                Math.pow(
                    requireNonNull(means.get(row[0] + row[1])) - Double.parseDouble(row[4]), 2))
        .average()
        .orElseThrow();
  }

  @Test
  void theFivePicksBeatRandomOnesOnHiddenStations() throws IOException {
    double picked = 0;
    double byChance = 0;
    for (int seed = 0; seed < 4; seed++) {
      Random random = new Random(seed);
      List<String> ids = new ArrayList<>(stations.keySet());
      Collections.shuffle(ids, random);
      List<String> network = ids.subList(0, 20);
      List<String> hidden = ids.subList(20, ids.size());
      assertThat(replay(YAML, network, hidden)).as(said.toString()).isZero();
      List<String> picks =
          Files.readAllLines(folder.resolve("out/siting.csv")).stream()
              .map(line -> line.split(",", -1))
              .filter(row -> row[1].equals("add"))
              .map(row -> row[3])
              .toList();
      assertThat(picks).hasSize(5).doesNotHaveDuplicates();
      picked += errorWith(network, hidden, picks);
      for (int draw = 0; draw < 3; draw++) {
        byChance += errorWith(network, hidden, hidden.subList(5 * draw, 5 * draw + 5)) / 3;
      }
    }

    assertThat(Math.sqrt(picked / byChance)).isLessThan(0.99);
  }

  @Test
  void anUnknownReferenceIsAnErrorThatSuggestsTheNearest() throws IOException {
    List<String> ids = List.copyOf(stations.keySet());
    String yaml = YAML + "calibration: {references: ['" + ids.get(0) + "x']}\n";
    assertThat(replay(yaml, ids.subList(0, 8), ids.subList(8, 9))).isNotZero();
    assertThat(said.toString())
        .contains("calibration.references", "did you mean " + Text.quote(ids.get(0)));
  }
}
