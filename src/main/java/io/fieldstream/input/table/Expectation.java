package io.fieldstream.input.table;

import java.util.List;

/**
 * The columns that a delimited file should have, by which its header is recognized. Expecting
 * nothing leaves that to the file's shape.
 *
 * @param columns every column's name, for a file with no header; otherwise empty
 * @param required the names that a header must have
 * @param anyOf names of which it must have one
 */
public record Expectation(List<String> columns, List<String> required, List<String> anyOf) {
  public static final Expectation NOTHING = new Expectation(List.of(), List.of(), List.of());

  /** A header with all of some names. */
  public static Expectation of(List<String> required) {
    return new Expectation(List.of(), required, List.of());
  }
}
