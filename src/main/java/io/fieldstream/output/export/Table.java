package io.fieldstream.output.export;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fieldstream.output.raster.Atlas;
import io.fieldstream.output.raster.Raster;
import io.fieldstream.space.Space;
import io.fieldstream.wire.Output;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.avro.Schema;

/** An output as flat rows: one for each record, or for each cell of a grid. */
final class Table {
  private static final List<String> OF_BLOCK =
      List.of("windowStart", "windowEnd", "final", "revision", "variable");
  private static final List<String> OF_CELL =
      List.of("mean", "standardError", "lower", "upper", "supported");

  private final Output output;

  /** Where each column is in a row, as a JSON pointer. */
  private final Map<String, String> pointers = new LinkedHashMap<>();

  Table(Output output, Space space) {
    this.output = output;
    List<String> axes =
        (Atlas.covers(space) ? List.of("longitude", "latitude", "z") : List.of("x", "y", "z"))
            .subList(0, space.dimensions());
    if (output == Output.GRID) {
      OF_BLOCK.forEach(this::addColumn);
      addAxes(axes);
      OF_CELL.forEach(this::addColumn);
      return;
    }
    for (Schema.Field field : output.schema().getFields()) {
      Schema type = field.schema().isUnion() ? field.schema().getTypes().get(1) : field.schema();
      if (field.name().equals("position")) {
        addAxes(axes);
      } else if (type.getType() == Schema.Type.RECORD) {
        type.getFields().forEach(inner -> addColumn(field.name() + "." + inner.name()));
      } else {
        addColumn(field.name());
      }
    }
  }

  private void addColumn(String name) {
    pointers.put(name, "/" + name.replace('.', '/'));
  }

  private void addAxes(List<String> axes) {
    axes.forEach(axis -> pointers.put(axis, "/position/" + axes.indexOf(axis)));
  }

  List<String> columns() {
    return List.copyOf(pointers.keySet());
  }

  List<JsonNode> cells(JsonNode row) {
    List<JsonNode> cells = new ArrayList<>();
    for (String pointer : pointers.values()) {
      JsonNode cell = row.at(pointer);
      cells.add(cell.isMissingNode() ? NullNode.getInstance() : cell);
    }
    return cells;
  }

  Stream<JsonNode> rows(JsonNode record) {
    return output == Output.GRID
        ? IntStream.range(0, record.path("mean").size()).mapToObj(i -> cell(record, i))
        : Stream.of(record);
  }

  /** A cell of a block. Its {@code size} is its extent along each axis. */
  private static JsonNode cell(JsonNode block, int index) {
    ObjectNode row = JsonNodeFactory.instance.objectNode();
    OF_BLOCK.forEach(name -> row.set(name, block.get(name)));
    OF_CELL.forEach(name -> row.set(name, block.path(name).get(index)));
    if (block.path("lower").isEmpty()) {
      double margin = Raster.Z95 * row.path("standardError").asDouble();
      row.put("lower", row.path("mean").asDouble() - margin);
      row.put("upper", row.path("mean").asDouble() + margin);
    }
    ArrayNode position = row.putArray("position");
    ArrayNode size = row.putArray("size");
    int rest = block.path("offset").asInt() + index;
    for (int axis = 0; axis < block.path("shape").size(); axis++) {
      int cells = block.path("shape").path(axis).asInt();
      double lower = block.path("bounds").path(axis).path(0).asDouble();
      double step = (block.path("bounds").path(axis).path(1).asDouble() - lower) / cells;
      position.add(lower + (rest % cells + 0.5) * step);
      size.add(step);
      rest /= cells;
    }
    return row;
  }
}
