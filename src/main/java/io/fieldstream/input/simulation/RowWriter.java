package io.fieldstream.input.simulation;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import io.fieldstream.config.Config;
import io.fieldstream.config.InputConfig;
import io.fieldstream.config.LocationsConfig;
import io.fieldstream.window.Location;
import io.fieldstream.window.Reading;
import java.io.PrintWriter;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Writes readings as rows that a config's own {@code input} section reads back: CSV, or JSON Lines
 * if it names anything nested.
 */
public final class RowWriter {
  private final Config config;
  private final InputConfig input;
  private final PrintWriter out;
  private final CsvWriter csv;
  private List<String> header;

  public RowWriter(Config config, PrintWriter out) {
    this.config = config;
    this.out = out;
    input = config.input();
    csv = CsvWriter.builder().lineDelimiter(LineDelimiter.LF).bufferSize(0).build(out);
    header = List.of();
  }

  /** Writes a reading, with the truth and the fault in columns of their own. */
  public void write(Network.Simulated simulated) {
    Reading reading = simulated.reading();
    Map<String, String> cells = new LinkedHashMap<>();
    input.sensor().forEach(name -> cells.put(name, reading.sensor()));
    if (!input.time().isEmpty()) {
      String time = input.times().format(reading.time());
      put(cells, input.time(), time.split(time.contains(" ") ? " " : "[-T:]", input.time().size()));
    }
    put(cells, input.position(), reading.position());
    input.weight().ifPresent(name -> cells.put(name, "1"));
    int variables = config.variables().size();
    for (int column = input.pair().isPresent() ? variables : 0;
        column < input.fields().size();
        column++) {
      cells.put(input.fields().get(column), Double.toString(reading.values()[column]));
    }
    nameKind(cells);
    cells.put("fault", simulated.fault());
    for (int v = 0; v < variables; v++) {
      if (input.pair().isPresent()) {
        cells.put(input.pair().get().variable(), input.fields().get(v));
        cells.put(input.pair().get().value(), Double.toString(reading.values()[v]));
        cells.put("true_value", Double.toString(simulated.truth()[v]));
        write(cells, input.columns());
      } else {
        cells.put("true_" + config.variables().get(v), Double.toString(simulated.truth()[v]));
      }
    }
    if (input.pair().isEmpty()) {
      write(cells, input.columns());
    }
  }

  /** Writes a row of a station list. */
  public void write(Location location) {
    LocationsConfig locations = config.locations().orElseThrow();
    Map<String, String> cells = new LinkedHashMap<>();
    locations.sensor().forEach(name -> cells.put(name, location.sensor()));
    locations.since().forEach(name -> cells.put(name, ""));
    put(cells, locations.position(), location.position());
    put(
        cells,
        input.fields().subList(config.variables().size(), input.fields().size()),
        location.covariates());
    nameKind(cells);
    write(cells, List.of());
  }

  /** Puts a word for the mark that tells a reference, if a column holds that. */
  private void nameKind(Map<String, String> cells) {
    if (config.marks().kind().isPresent()) {
      String reference = config.marks().calibration().orElseThrow().kinds().get(0);
      cells.compute(
          input.fields().get(input.fields().size() - 1),
          (column, mark) -> "1.0".equals(mark) ? reference : "not " + reference);
    }
  }

  private static void put(Map<String, String> cells, List<String> names, double[] numbers) {
    put(cells, names, Arrays.stream(numbers).mapToObj(Double::toString).toArray(String[]::new));
  }

  private static void put(Map<String, String> cells, List<String> names, String[] texts) {
    for (int i = 0; i < names.size(); i++) {
      cells.put(names.get(i), i < texts.length ? texts[i] : "");
    }
  }

  private void write(Map<String, String> cells, List<String> fixedColumns) {
    if (cells.keySet().stream().anyMatch(name -> name.startsWith("/"))) {
      ObjectNode json = JsonNodeFactory.instance.objectNode();
      cells.forEach(
          (name, text) -> {
            JsonPointer path =
                name.startsWith("/")
                    ? JsonPointer.compile(name)
                    : JsonPointer.empty().appendProperty(name);
            JsonNode parent = json;
            for (; !path.tail().matches(); path = path.tail()) {
              parent = parent.withObjectProperty(path.getMatchingProperty());
            }
            ((ObjectNode) parent).put(path.getMatchingProperty(), text);
          });
      out.println(json);
      return;
    }
    if (header.isEmpty()) {
      header = fixedColumns.isEmpty() ? List.copyOf(cells.keySet()) : fixedColumns;
      if (fixedColumns.isEmpty()) {
        csv.writeRecord(header);
      }
    }
    csv.writeRecord(header.stream().map(name -> cells.getOrDefault(name, "")).toList());
  }
}
