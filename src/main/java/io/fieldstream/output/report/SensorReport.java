package io.fieldstream.output.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.fieldstream.avro.ResidualRecord;
import io.fieldstream.config.Config;
import io.fieldstream.note.Notes;
import io.fieldstream.window.Windows;
import io.fieldstream.wire.Codec;
import io.fieldstream.wire.Output;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Writes a replay's {@link VisitList} as a table. */
public final class SensorReport {
  public static final String FILE = "sensors.csv";

  private final Config config;
  private final Attendance attendance;
  private final SensorRecords records;
  private final Notes notes;

  public SensorReport(Config config, Attendance attendance) {
    this(config, attendance, Notes.NONE);
  }

  public SensorReport(Config config, Attendance attendance, Notes notes) {
    this.notes = notes;
    this.config = config;
    this.attendance = attendance;
    records = new SensorRecords(config, attendance);
  }

  /** Whether a config's sensors have names, and results to be judged by. */
  public static boolean isWanted(Config config) {
    return !config.input().sensor().isEmpty()
        && (config.alerts().isPresent() || Output.of(config).contains(Output.RESIDUALS));
  }

  /** A sentence about the table, and its rows as plain text, the header first. */
  public record Written(String sentence, List<List<String>> rows) {}

  /** Takes a residual, so that it need not be read back from a file. */
  public void add(ResidualRecord residual) {
    Double expected = residual.getExpected();
    if (expected != null) {
      Instant start = residual.getWindowStart();
      records.addError(
          residual.getSensor(),
          residual.getVariable(),
          start == null ? 0 : config.windows().last(start.toEpochMilli()),
          residual.getValue(),
          expected);
    }
  }

  /** Takes the residuals in a folder of results. */
  public void readResiduals(Path folder) throws IOException {
    read(folder, Output.RESIDUALS, residual -> records.addResidual(residual, true));
  }

  /**
   * Takes the alerts, incidents and rejections in a folder of results, and writes the table to a
   * file.
   */
  public Written write(Path folder, Path file) throws IOException {
    read(folder, Output.ALERTS, records::addAlert);
    read(folder, Output.REJECTED, rejection -> records.addRejection(rejection, true));
    Map<String, List<String>> erring = new HashMap<>();
    read(
        folder,
        Output.INCIDENTS,
        incident -> erring.put(incident.path("id").asText(), VisitList.erring(incident).toList()));
    List<Visit> visits =
        new VisitList(
                records,
                Windows.NONE,
                Windows.END,
                notes.inForce(attendance.network().last),
                erring.values().stream().flatMap(List::stream).collect(Collectors.toSet()),
                config.variables().stream()
                    .collect(Collectors.toMap(name -> name, records::usualNoise)))
            .visits();
    try (Writer out = new OutputStreamWriter(Files.newOutputStream(file), UTF_8)) {
      Visit.write(visits, out);
    }
    long suspect =
        visits.stream()
            .filter(visit -> visit.verdict().compareTo(Visit.Verdict.ERRATIC) <= 0)
            .count();
    long lost = visits.stream().filter(visit -> visit.verdict().needsVisit()).count() - suspect;
    return new Written(
        String.format(
            Locale.ROOT,
            "%,d of %,d sensors look faulty%s; %s lists the worst first.",
            suspect,
            visits.size(),
            lost == 0
                ? ""
                : String.format(
                    Locale.ROOT,
                    ", and %,d more %s nothing usable",
                    lost,
                    lost == 1 ? "sends" : "send"),
            file),
        Stream.concat(
                Stream.of(Visit.HEADER), visits.stream().map(visit -> visit.cells(text -> text)))
            .toList());
  }

  private void read(Path folder, Output output, Consumer<JsonNode> action) throws IOException {
    Path file = folder.resolve(output + ".jsonl");
    if (Output.of(config).contains(output) && Files.exists(file)) {
      try (Stream<String> lines = Files.lines(file)) {
        lines.map(line -> Codec.parse(line.getBytes(UTF_8))).forEach(action);
      }
    }
  }
}
