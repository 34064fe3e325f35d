package io.fieldstream.output.report;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import de.siegmar.fastcsv.writer.CsvWriter;
import java.io.IOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.UnaryOperator;

/**
 * One sensor's line in the list of those to visit.
 *
 * @param uptime NaN if it is not known in which windows the sensor reported
 * @param since the start of the window in which its present or latest fault began. For silence,
 *     that of its last reading.
 * @param position where it was at its latest alert; empty if it has had none
 * @param faulty all its variables with which something is wrong now
 */
public record Visit(
    String sensor,
    Verdict verdict,
    double uptime,
    long windows,
    Optional<Instant> lastWindow,
    String variable,
    OptionalDouble offset,
    OptionalDouble noise,
    String unit,
    int alerts,
    long windowsInDoubt,
    String evidence,
    Optional<Instant> since,
    long rejected,
    List<Double> position,
    List<String> faulty) {
  public static final List<String> HEADER =
      List.of(
          "sensor",
          "verdict",
          "uptime",
          "windows",
          "last_window",
          "variable",
          "offset",
          "noise",
          "unit",
          "alerts",
          "windows_in_doubt",
          "evidence",
          "since",
          "rejected");

  /** The verdicts, the worst first. */
  public enum Verdict {
    STUCK,
    BIASED,
    ERRATIC,
    REJECTED,
    SILENT,
    RECOVERED,
    PATCHY,
    OK,
    MUTED,
    RETIRED;

    /** Whether something is wrong now. */
    public boolean needsVisit() {
      return compareTo(SILENT) <= 0;
    }

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** Its cells under {@link #HEADER}, with users' text passed through a guard. */
  List<String> cells(UnaryOperator<String> guard) {
    return List.of(
        guard.apply(sensor),
        verdict.toString(),
        Double.isNaN(uptime) ? "" : String.format(Locale.ROOT, "%.3f", uptime),
        Long.toString(windows),
        lastWindow.map(Instant::toString).orElse(""),
        guard.apply(variable),
        number(offset),
        number(noise),
        guard.apply(unit),
        Integer.toString(alerts),
        Long.toString(windowsInDoubt),
        guard.apply(evidence),
        since.map(Instant::toString).orElse(""),
        Long.toString(rejected));
  }

  public ObjectNode toJson() {
    ObjectNode json =
        JsonNodeFactory.instance
            .objectNode()
            .put("sensor", sensor)
            .put("verdict", verdict.toString())
            .put("needsVisit", verdict.needsVisit())
            .put("variable", variable.isEmpty() ? null : variable)
            .put("since", since.map(Instant::toString).orElse(null))
            .put("evidence", evidence)
            .put("offset", offset.isPresent() ? Double.valueOf(offset.getAsDouble()) : null)
            .put("unit", unit)
            .put("uptime", Double.isNaN(uptime) ? null : Double.valueOf(uptime))
            .put("windows", windows)
            .put("lastWindow", lastWindow.map(Instant::toString).orElse(null))
            .put("alerts", alerts)
            .put("windowsInDoubt", windowsInDoubt)
            .put("rejected", rejected);
    position.forEach(json.putArray("position")::add);
    faulty.forEach(json.putArray("faulty")::add);
    return json;
  }

  /** Writes a table of visits, and leaves the writer open. */
  public static void write(List<Visit> visits, Writer out) throws IOException {
    CsvWriter csv = CsvWriter.builder().build(out);
    csv.writeRecord(HEADER);
    visits.forEach(visit -> csv.writeRecord(visit.cells(Visit::guarded)));
    csv.flush();
  }

  private static String number(OptionalDouble value) {
    return value.isEmpty()
        ? ""
        : new BigDecimal(value.getAsDouble(), new MathContext(3))
            .stripTrailingZeros()
            .toPlainString();
  }

  /** A spreadsheet would run text that starts like a formula. */
  private static String guarded(String text) {
    return text.matches("(?s)\\s*[=+\\-@].*|[\\t\\r].*") ? "'" + text : text;
  }
}
