package io.fieldstream.output.export;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.io.NumberOutput;
import com.fasterxml.jackson.databind.JsonNode;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import de.siegmar.fastcsv.writer.CsvWriter;
import io.fieldstream.avro.FilledReading;
import io.fieldstream.avro.FilledRecord;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Every sensor's series with its gaps filled, as CSV, each value marked as measured, corrected,
 * below-limit, filled or replaced. The long form is written as the records of {@code filled} come.
 * The wide form, whose columns are known only at the end, is made from that.
 */
public final class CompleteTable implements AutoCloseable {
  public static final String LONG_FILE = "complete.csv";
  public static final String WIDE_FILE = "complete-wide.csv";

  /** The columns that both forms start with. In the wide form, they name a row. */
  static final List<String> KEY = List.of("windowStart", "variable", "final");

  private static final List<String> REST =
      List.of("sensor", "value", "mark", "lower", "upper", "reported");

  private final CsvWriter writer;

  /** The cell of each sensor and variable, made safe for a spreadsheet. */
  private final Map<String, String> sensors = new HashMap<>();

  private final Map<String, String> variables = new HashMap<>();
  private @Nullable Instant lastStart;
  private String lastText = "all";
  private boolean closed;

  /** Starts the long form. Closing the table closes the stream. */
  public CompleteTable(OutputStream out) {
    writer = CsvWriter.builder().build(new OutputStreamWriter(out, UTF_8));
    writer.writeRecord(Stream.concat(KEY.stream(), REST.stream()).toList());
  }

  public void add(FilledRecord fill) {
    Instant start = fill.getWindowStart();
    if (start != null && !start.equals(lastStart)) {
      lastStart = start;
      lastText = start.toString();
    }
    FilledReading reading = fill.getReading();
    Double reported = fill.getFlaggedValue();
    add(
        lastText,
        fill.getVariable(),
        fill.getFinal$(),
        fill.getSensor(),
        fill.getMeasured(),
        fill.getBelowLimit(),
        fill.getValue(),
        Objects.requireNonNullElse(fill.getCorrected(), fill.getValue()),
        reading == null ? Double.NaN : reading.getLower(),
        reading == null ? Double.NaN : reading.getUpper(),
        reported == null ? Double.NaN : reported);
  }

  /** The same, for a record as JSON. */
  public void add(JsonNode fill) {
    add(
        fill.path("windowStart").asText("all"),
        fill.path("variable").asText(),
        fill.path("final").asBoolean(),
        fill.path("sensor").asText(),
        fill.path("measured").asBoolean(),
        fill.path("belowLimit").asBoolean(),
        fill.path("value").asDouble(),
        fill.path("corrected").asDouble(fill.path("value").asDouble()),
        fill.path("reading").path("lower").asDouble(Double.NaN),
        fill.path("reading").path("upper").asDouble(Double.NaN),
        fill.path("flaggedValue").asDouble(Double.NaN));
  }

  private void add(
      String window,
      String variable,
      boolean isFinal,
      String sensor,
      boolean measured,
      boolean belowLimit,
      double raw,
      double value,
      double lower,
      double upper,
      double reported) {
    writer.writeRecord(
        window,
        variables.computeIfAbsent(variable, Csv::guarded),
        Boolean.toString(isFinal),
        sensors.computeIfAbsent(sensor, Csv::guarded),
        cell(value),
        measured
            ? (belowLimit ? "below-limit" : raw == value ? "measured" : "corrected")
            : Double.isNaN(reported) ? "filled" : "replaced",
        cell(lower),
        cell(upper),
        cell(raw == value ? reported : raw));
  }

  private static String cell(double value) {
    return Double.isFinite(value) ? NumberOutput.toString(value, true) : "";
  }

  /**
   * Writes the wide form, and leaves the stream open. A sensor that has several values in a window,
   * because it moves, has them in further rows of that window.
   *
   * @param written the file with this table's long form, which must have been closed
   */
  public void widen(Path written, OutputStream out) throws IOException {
    List<String> header = new ArrayList<>(KEY);
    Map<String, Integer> columns = new HashMap<>();
    for (String sensor : new TreeSet<>(sensors.values())) {
      columns.put(sensor, header.size());
      header.addAll(List.of(sensor, sensor + " mark"));
    }
    CsvWriter wide = CsvWriter.builder().build(new OutputStreamWriter(out, UTF_8));
    wide.writeRecord(header);
    List<String[]> rows = new ArrayList<>();
    int[] used = new int[header.size()];
    List<String> key = List.of();
    try (CsvReader<CsvRecord> reader = CsvReader.builder().ofCsvRecord(written)) {
      reader.skipLines(1);
      for (CsvRecord record : reader) {
        List<String> cells = record.getFields();
        if (!cells.subList(0, KEY.size()).equals(key)) {
          rows.forEach(wide::writeRecord);
          rows.clear();
          Arrays.fill(used, 0);
          key = cells.subList(0, KEY.size());
        }
        int column = requireNonNull(columns.get(cells.get(KEY.size())));
        if (used[column] == rows.size()) {
          rows.add(key.toArray(new String[header.size()]));
        }
        String[] row = rows.get(used[column]++);
        row[column] = cells.get(KEY.size() + 1);
        row[column + 1] = cells.get(KEY.size() + 2);
      }
    }
    rows.forEach(wide::writeRecord);
    wide.flush();
  }

  public void flush() throws IOException {
    writer.flush();
  }

  @Override
  public void close() throws IOException {
    if (!closed) {
      closed = true;
      writer.close();
    }
  }
}
