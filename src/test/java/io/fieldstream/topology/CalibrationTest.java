package io.fieldstream.topology;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fieldstream.Configs;
import io.fieldstream.input.simulation.Network;
import io.fieldstream.wire.Codec;
import io.fieldstream.wire.Output;
import java.io.IOException;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Cheap sensors that read half as much again, among references that a column marks. */
class CalibrationTest {
  private static final int HOURS = 40;
  private static final String YAML =
      """
      name: test
      variables: [a]
      input: {sensor: id, time: time, position: [x, y]}
      window: {size: 1h, grace: 5m, revise: 7d}
      space: {bounds: [[0, 10], [0, 10]]}
      field: {model: learn, grid: none, fill: true, points: src/test/resources/frozen/points.csv}
      calibration: {references: {column: kind, values: [reference]}}
      periods: {sizes: [1d]}
      alerts: {}
      """;

  private final List<List<String>> sound = Configs.hours(30, HOURS, Network.Faults.NONE);

  /** The first four are references, and s9 sticks from hour 25 on. */
  private List<String> hour(int hour) {
    return IntStream.range(0, 30)
        .mapToObj(
            sensor -> {
              ObjectNode reading =
                  (ObjectNode) Codec.parse(sound.get(hour).get(sensor).getBytes(UTF_8));
              double value = truth(sensor == 9 ? Math.min(25, hour) : hour, sensor);
              return reading
                  .put("kind", sensor < 4 ? "reference" : "cheap")
                  .put("a", sensor < 4 ? value : 1.5 * value)
                  .toString();
            })
        .toList();
  }

  private double truth(int hour, int sensor) {
    return Codec.parse(sound.get(hour).get(sensor).getBytes(UTF_8)).path("a").asDouble();
  }

  @Test
  void liveCorrectsAsAReplayDoesKeepsTheRawValuesAndIgnoresARepeat() throws IOException {
    Map<Output, Map<String, JsonNode>> replayed =
        Driver.finalsOf(
            YAML, IntStream.range(0, HOURS).boxed().flatMap(hour -> hour(hour).stream()));
    try (Driver live = Driver.live(YAML)) {
      for (int hour = 0; hour < HOURS; hour++) {
        hour(hour).forEach(live::send);
        live.pass(1);
      }
      live.passUntil(() -> live.finals(Output.FITS).size() >= HOURS - 2);
      hour(12).forEach(live::send);
      live.pass(2);
      live.end();
      for (Output output : List.of(Output.PREDICTIONS, Output.FILLED)) {
        Driver.assertLastRevisions(
            output, live.records(output), requireNonNull(replayed.get(output)));
      }
      String last = Configs.START.plusSeconds(3600L * (HOURS - 1)).toString();
      Map<String, JsonNode> fills = new HashMap<>();
      live.finals(Output.FILLED).stream()
          .filter(fill -> Instant.parse(fill.path("windowStart").asText()).toString().equals(last))
          .forEach(fill -> fills.put(fill.path("sensor").asText(), fill));
      JsonNode cheap = requireNonNull(fills.get("s7"));
      double truth = truth(HOURS - 1, 7);
      assertThat(cheap.path("value").asDouble()).isEqualTo(1.5 * truth);
      assertThat(cheap.path("corrected").asDouble()).isCloseTo(truth, within(0.07 * truth));
      assertThat(requireNonNull(fills.get("s0")).path("corrected").asDouble())
          .isEqualTo(truth(HOURS - 1, 0));
      JsonNode network =
          requireNonNull(Driver.compacted(live.records(Output.CALIBRATION)).get("a"));
      assertThat(network.path("references")).hasSize(4);
      assertThat(network.path("gain").asDouble()).isCloseTo(1.5, within(0.1));
      assertThat(network.at("/corrected/rmse").asDouble())
          .isLessThan(network.at("/raw/rmse").asDouble() / 3);
      assertThat(live.values(Output.PERIODS))
          .filteredOn(period -> period.path("sensor").asText().matches("s[07]"))
          .isNotEmpty()
          .allMatch(
              period ->
                  period.path("standardError").asDouble() > 0
                      == period.path("sensor").asText().equals("s7"));
      assertThat(live.values(Output.ALERTS))
          .anyMatch(
              alert ->
                  alert.path("reason").asText().equals("stuck")
                      && alert.path("sensor").asText().equals("s9"));
    }
  }
}
