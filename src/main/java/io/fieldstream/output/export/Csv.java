package io.fieldstream.output.export;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import de.siegmar.fastcsv.writer.CsvWriter;
import io.fieldstream.space.Space;
import io.fieldstream.wire.Output;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Pattern;

/** Records as CSV. A list or a matrix is one cell of JSON. */
public final class Csv {
  private static final Pattern FORMULA = Pattern.compile("\\s*[=+@-]|[\t\r]");

  private Csv() {}

  /** Writes the header and the rows, and leaves the stream open. */
  public static void write(Output output, Space space, Iterator<JsonNode> records, OutputStream out)
      throws IOException {
    Table table = new Table(output, space);
    CsvWriter writer = CsvWriter.builder().build(new OutputStreamWriter(out, UTF_8));
    writer.writeRecord(table.columns());
    records.forEachRemaining(
        record ->
            table
                .rows(record)
                .forEach(
                    row -> writer.writeRecord(table.cells(row).stream().map(Csv::text).toList())));
    writer.flush();
  }

  /** The same for plain rows, of which some fields are the columns. */
  public static void write(List<String> columns, JsonNode rows, OutputStream out)
      throws IOException {
    CsvWriter writer = CsvWriter.builder().build(new OutputStreamWriter(out, UTF_8));
    writer.writeRecord(columns);
    rows.forEach(
        row -> writer.writeRecord(columns.stream().map(name -> text(row.path(name))).toList()));
    writer.flush();
  }

  private static String text(JsonNode cell) {
    if (!cell.isTextual()) {
      return cell.isNull() ? "" : cell.toString();
    }
    return guarded(cell.asText());
  }

  /** A spreadsheet would run some texts as formulas, so those get an apostrophe first. */
  static String guarded(String text) {
    return FORMULA.matcher(text).lookingAt() ? "'" + text : text;
  }
}
