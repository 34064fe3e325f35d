package io.fieldstream.input.table;

import java.util.List;
import java.util.Map;

/**
 * What a file says of its own columns, as NetCDF does. Whatever it leaves open is empty.
 *
 * @param units by column
 * @param meanings each column's standard name
 * @param leftOut what the file holds beside the table
 */
public record Declared(
    List<String> sensor,
    List<String> time,
    List<String> position,
    Map<String, String> units,
    Map<String, String> meanings,
    List<String> leftOut) {
  static final Declared NOTHING =
      new Declared(List.of(), List.of(), List.of(), Map.of(), Map.of(), List.of());
}
