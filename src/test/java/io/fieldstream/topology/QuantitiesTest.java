package io.fieldstream.topology;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.fieldstream.Configs;
import io.fieldstream.Numbers;
import io.fieldstream.config.Config;
import io.fieldstream.input.simulation.Network;
import io.fieldstream.wire.Output;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What holds under either model, from readings to records. */
class QuantitiesTest {
  private static final int SENSORS = 45;

  private final Random random = new Random(1);
  private final double[] xs = random.doubles(SENSORS, 0, 10).toArray();
  private final double[] ys = random.doubles(SENSORS, 0, 10).toArray();

  private interface Values {
    double[] at(int sensor, int minute);
  }

  private static String yaml(String model, String more) {
    return Configs.HOURLY
        + "basis: {levels: 2, nodes: 4, buffer: 2}\nfield: {model: "
        + model
        + ", grid: [6, 6], residuals: true}\n"
        + more;
  }

  private Map<Output, Map<String, JsonNode>> replay(
      String yaml, int hours, int minutesApart, Values values) throws IOException {
    List<String> readings = new ArrayList<>();
    for (int minute = 0; minute < 60 * hours; minute += minutesApart) {
      for (int i = 0; i < SENSORS; i++) {
        double[] pair = values.at(i, minute);
        readings.add(Configs.reading("s" + i, minute, xs[i], ys[i], pair[0], pair[1]));
      }
    }
    return Driver.finalsOf(yaml, readings.stream());
  }

  private static List<JsonNode> of(String variable, Map<String, JsonNode> records) {
    return records.values().stream()
        .filter(record -> record.path("variable").asText().equals(variable))
        .toList();
  }

  private static List<Double> numbers(Collection<JsonNode> records, String field) {
    return records.stream()
        .flatMapToDouble(record -> Arrays.stream(Numbers.flat(record.path(field))))
        .boxed()
        .toList();
  }

  @ParameterizedTest
  @ValueSource(strings = {"fixed", "learn"})
  void directionsAreAveragedRoundNorthAndRainIsTotalled(String model) throws IOException {
    var finals =
        replay(
            yaml(model, "quantities: {a: {circular: 360}, b: {combine: sum, limits: [0, null]}}\n"),
            1,
            15,
            (i, minute) ->
                new double[] {
                  (355 + xs[i] + (minute % 30 == 0 ? 8 : -8)) % 360, Math.max(0, ys[i] - 5)
                });
    for (JsonNode residual : of("a", finals.get(Output.RESIDUALS))) {
      assertThat(residual.path("value").asDouble())
          .isCloseTo((355 + residual.at("/position/0").asDouble()) % 360, within(1e-6));
    }
    for (JsonNode residual : of("b", finals.get(Output.RESIDUALS))) {
      assertThat(residual.path("value").asDouble())
          .isCloseTo(4 * Math.max(0, residual.at("/position/1").asDouble() - 5), within(1e-9));
    }
    assertThat(numbers(of("a", finals.get(Output.GRID)), "mean"))
        .hasSize(36)
        .allMatch(mean -> (mean >= 0 && mean < 6) || (mean > 354 && mean < 360));
    assertThat(numbers(of("b", finals.get(Output.GRID)), "lower"))
        .hasSize(36)
        .allMatch(lower -> lower >= 0);
    assertThat(of("b", finals.get(Output.GRID)).get(0).path("supported")).hasSize(36);
  }

  @ParameterizedTest
  @ValueSource(strings = {"fixed", "learn"})
  void tiesRaiseNothingAndManyStuckSensorsAreAllNamed(String model) throws IOException {
    var finals =
        replay(
            yaml(model, "alerts: {}\n"),
            16,
            60,
            (i, minute) -> {
              double day = Math.sin(minute / 230.0);
              return new double[] {
                Math.rint(15 + xs[i] / 20 + 2 * day + 0.1 * random.nextGaussian()),
                i < 15 ? 99.9 : 60 + ys[i] / 2 + 15 * day + random.nextGaussian()
              };
            });
    assertThat(of("a", finals.get(Output.ALERTS))).isEmpty();
    assertThat(
            of("b", finals.get(Output.ALERTS)).stream()
                .filter(alert -> alert.path("reason").asText().equals("stuck"))
                .map(alert -> alert.path("sensor").asText()))
        .containsExactlyInAnyOrderElementsOf(
            IntStream.range(0, 15).mapToObj(i -> "s" + i).toList());
  }

  @ParameterizedTest
  @ValueSource(strings = {"fixed", "learn"})
  void eachVariableHasItsThresholdAndEvidenceIsInItsUnit(String model) throws IOException {
    String yaml =
        yaml(model, "alerts: {threshold: {b: 100000}}\nquantities: {a: {unit: mm}}\n")
            .replace("residuals: true", "transform: sqrt");
    var alerts =
        replay(
                yaml,
                1,
                60,
                (i, minute) -> {
                  double value = i == 0 ? 999.9 : 15 + 0.1 * random.nextGaussian();
                  return new double[] {value, i == 0 ? 17 : value};
                })
            .get(Output.ALERTS);
    assertThat(alerts.values())
        .singleElement()
        .satisfies(
            alert -> {
              assertThat(alert.path("value").asDouble()).isEqualTo(999.9);
              assertThat(alert.path("evidence").asText()).contains("985 mm too high");
            });
  }

  @Test
  void theLearnedModelGivesLiveWhatItGivesInAReplay() throws IOException {
    String yaml =
        Configs.EVERYTHING.replace(
            "field: {",
            "field: {model: learn, fill: true, points: src/test/resources/frozen/points.csv, ");
    List<List<String>> hours = Configs.hours(30, 5, Network.Faults.NONE);
    hours.get(4).remove(0);
    var expected = Driver.finalsOf(yaml, hours.stream().flatMap(List::stream));
    assertThat(expected.get(Output.FILLED).values())
        .hasSize(2 * 5 * 30)
        .filteredOn(filled -> !filled.path("measured").asBoolean())
        .hasSize(2);
    try (Driver live = Driver.live(yaml)) {
      for (List<String> hour : hours) {
        hour.subList(0, 12).forEach(live::send);
        live.pass(3);
        hour.subList(12, hour.size()).forEach(live::send);
      }
      live.end();
      for (Output output :
          List.of(Output.FITS, Output.PREDICTIONS, Output.GRID, Output.FILLED, Output.RESIDUALS)) {
        Map<String, JsonNode> got = Driver.byIdentity(live.records(output));
        assertThat(got.keySet()).isEqualTo(expected.get(output).keySet());
        expected
            .get(output)
            .forEach(
                (key, record) -> Numbers.assertMatches(key, got.get(key), record, name -> 1e-9));
      }
    }
  }

  @Test
  void missingMarksAreNoHeights(@TempDir Path folder) throws IOException {
    Files.writeString(
        folder.resolve("terrain.csv"), "id,x,y,height\np,1,1,100\nq,5,5,-9999\nr,9,9,300\n");
    String yaml =
        Configs.HOURLY.replace("input: {", "input: {missing: [-9999], ")
            + "field: {covariates: [height], grid: [5, 5], grid-covariates: terrain.csv}";
    Path file = folder.resolve("config.yaml");
    assertThat(
            Arrays.stream(
                    Config.parse(yaml, file)
                        .field()
                        .orElseThrow()
                        .grid()
                        .orElseThrow()
                        .places()
                        .covariates())
                .boxed())
        .allMatch(height -> height > 99 && height < 301);
    assertThatThrownBy(
            () -> Config.parse(yaml.replace("grid: [5, 5], grid-covariates", "points"), file))
        .hasMessageContaining("'height' has no value");
  }

  @Test
  void kernelsWiderThanTheBoundsAreWarnedOf() {
    assertThat(Configs.parse(Configs.HOURLY).warnings()).isEmpty();
    assertThat(Configs.parse(Configs.HOURLY.replace("[2, 4]", "[2, 50]")).warnings())
        .singleElement()
        .asString()
        .contains("great-circle");
  }

  @ParameterizedTest
  @ValueSource(strings = {"fixed", "learn"})
  void aWellThatStaysCleanIsNotStuck(String model) throws IOException {
    // Both variables hold one value at one sensor while the others rise; only for a is it a
    // non-detect.
    String yaml =
        yaml(model, "alerts: {}\n").replace("[x, y]}", "[x, y], non-detects: {a: {limit: 0.5}}}");
    var finals =
        replay(
            yaml,
            12,
            60,
            (i, minute) -> {
              double value =
                  i == 0 ? 0.25 : 0.6 + minute / 100.0 + xs[i] / 20 + random.nextDouble() / 10;
              return new double[] {value, value};
            });
    assertThat(
            finals.get(Output.ALERTS).values().stream()
                .filter(alert -> alert.path("reason").asText().equals("stuck"))
                .map(alert -> alert.path("variable").asText()))
        .containsOnly("b");
  }
}
