package io.fieldstream.runtime.publish;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fieldstream.input.feed.Spare;
import io.fieldstream.input.table.JsonRow;
import io.fieldstream.input.table.Row;
import io.fieldstream.wire.Codec;
import io.fieldstream.wire.Source;
import java.util.List;
import java.util.stream.Stream;

/**
 * A row as a sender keeps it: with what is spare in it, and in a form that can be sent again by
 * itself.
 *
 * @param keyNames those that say where and when it belongs, which may stand outside it, as in its
 *     file's name
 */
record KeptRow(Row row, List<String> keyNames, Spare spare) implements Source {
  @Override
  public String origin() {
    return row.origin();
  }

  /** A table's line means nothing without its header, so its cells are named, as JSON. */
  @Override
  public String content() {
    if (row instanceof Row.Broken || (row instanceof JsonRow && row.wrapper().isEmpty())) {
      return row.content();
    }
    ObjectNode cells =
        row instanceof JsonRow
            ? (ObjectNode) Codec.parse(row.content().getBytes(UTF_8))
            : JsonNodeFactory.instance.objectNode();
    Stream.concat(cells.isEmpty() ? row.names().stream() : Stream.empty(), keyNames.stream())
        .filter(name -> row.get(name) != null && !name.startsWith("/"))
        .forEach(name -> cells.put(name, row.get(name)));
    return cells.toString();
  }
}
