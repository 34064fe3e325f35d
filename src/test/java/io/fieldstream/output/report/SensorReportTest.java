package io.fieldstream.output.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.fieldstream.Configs;
import io.fieldstream.config.Config;
import io.fieldstream.input.feed.Outcome;
import io.fieldstream.input.simulation.Network;
import io.fieldstream.topology.Driver;
import io.fieldstream.wire.Codec;
import io.fieldstream.wire.InputMessages;
import io.fieldstream.wire.Output;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SensorReportTest {
  @Test
  void theFaultySensorsComeFirstWithTheirOffsetsAndNoNameIsAFormula(@TempDir Path folder)
      throws IOException {
    String yaml = Configs.HOURLY + "field: {grid: none, residuals: true}\nalerts: {}\n";
    Config config = Configs.parse(yaml);
    // s0 sticks, s1 reads 3 too high and s2 falls silent, from the fifth hour.
    List<String> messages =
        Configs.hours(80, 20, new Network.Faults(0, 1, 1, 0, 1, 4)).stream()
            .flatMap(List::stream)
            .map(message -> message.replace("\"s0\"", "\"=s0\""))
            .toList();
    Attendance attendance = new Attendance(config.windows());
    InputMessages decoder = new InputMessages(config, Codec.of(config.output()));
    messages.forEach(
        message ->
            decoder.readings(
                message.getBytes(UTF_8),
                "",
                Long.MAX_VALUE / 2,
                (outcome, source) -> attendance.add(((Outcome.Used) outcome).reading())));
    for (Map.Entry<Output, Map<String, JsonNode>> output :
        Driver.finalsOf(yaml, messages.stream()).entrySet()) {
      Files.write(
          folder.resolve(output.getKey() + ".jsonl"),
          new TreeMap<>(output.getValue()).values().stream().map(JsonNode::toString).toList());
    }

    SensorReport report = new SensorReport(config, attendance);
    report.readResiduals(folder);
    assertThat(report.write(folder, folder.resolve(SensorReport.FILE)).sentence())
        .contains("of 80 sensors look faulty");
    List<List<String>> rows =
        Files.readAllLines(folder.resolve(SensorReport.FILE)).stream()
            .skip(1)
            .map(line -> List.of(line.split(",", -1)))
            .toList();
    assertThat(rows.subList(0, 2))
        .extracting(row -> row.get(0) + " " + row.get(1))
        .containsExactlyInAnyOrder("'=s0 stuck", "s1 biased");
    assertThat(rows)
        .filteredOn(row -> row.get(0).equals("s1"))
        .allSatisfy(row -> assertThat(Double.parseDouble(row.get(6))).isBetween(2.0, 4.0));
    assertThat(rows)
        .filteredOn(row -> row.get(0).equals("s2"))
        .singleElement()
        .matches(row -> row.subList(1, 4).equals(List.of("silent", "0.200", "4")));
    assertThat(rows.get(rows.size() - 1).subList(1, 3)).containsExactly("ok", "1.000");
  }
}
