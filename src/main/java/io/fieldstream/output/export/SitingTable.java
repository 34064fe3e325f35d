package io.fieldstream.output.export;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fieldstream.space.Space;
import java.io.IOException;
import java.io.OutputStream;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/** Where sensors should be added and which are spare, from the latest window that can tell. */
public final class SitingTable {
  public static final String FILE = "siting.csv";
  static final List<String> KEY = List.of("variable", "kind", "rank", "id");

  /** A window in which all sensors agree, as on a dry day, tells nothing. So many are tried. */
  public static final int TRIED = 200;

  private SitingTable() {}

  /** The sensors that some records of {@code calibration} call references. They are never spare. */
  public static Set<String> references(Iterable<JsonNode> calibration) {
    Set<String> references = new HashSet<>();
    calibration.forEach(
        record -> record.path("references").forEach(id -> references.add(id.asText())));
    return references;
  }

  /** A variable's rows, given some windows in order and the rows that one gives. */
  public static ArrayNode latest(List<String> windows, Function<String, ArrayNode> rowsOf) {
    for (int k = windows.size() - 1; k >= Math.max(0, windows.size() - TRIED); k--) {
      String window = windows.get(k);
      ArrayNode rows = rowsOf.apply(window);
      if (!rows.isEmpty()) {
        rows.forEach(row -> ((ObjectNode) row).put("window", window));
        return rows;
      }
    }
    return JsonNodeFactory.instance.arrayNode();
  }

  /** Writes rows as CSV, and leaves the stream open. */
  public static void write(Space space, JsonNode rows, OutputStream out) throws IOException {
    List<String> axes =
        space.onGlobe() && space.dimensions() == 2
            ? List.of("longitude", "latitude")
            : List.of("x", "y", "z").subList(0, space.dimensions());
    ArrayNode flat = JsonNodeFactory.instance.arrayNode();
    for (JsonNode row : rows) {
      ObjectNode copy = row.deepCopy();
      for (int axis = 0; axis < axes.size(); axis++) {
        copy.set(axes.get(axis), row.path("position").path(axis));
      }
      flat.add(copy);
    }
    Csv.write(
        Stream.of(KEY, axes, List.of("change", "over", "window")).flatMap(List::stream).toList(),
        flat,
        out);
  }
}
