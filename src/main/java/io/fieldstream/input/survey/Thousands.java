package io.fieldstream.input.survey;

import io.fieldstream.input.table.Row;
import io.fieldstream.input.table.Text;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Tells what 1,006 and 1.006 mean in a table, from the numbers beside them that leave no doubt. */
final class Thousands {
  private Thousands() {}

  /** The mark between thousands, or empty if none is needed. */
  static String of(List<Row> rows, Collection<String> names) {
    Set<String> possible = new HashSet<>();
    Set<String> decimal = new HashSet<>();
    Set<String> shapes = new HashSet<>();
    for (Row row : rows) {
      for (String name : names) {
        String text = row.get(name);
        if (text == null || text.isEmpty() || text.charAt(0) > '9' || !shapes.add(shape(text))) {
          continue;
        }
        String mark = Text.thousandsMark(text);
        if (!mark.isEmpty()) {
          possible.add(mark);
        }
        if (Double.isFinite(Text.number(text, true))) {
          List.of(".", ",").stream()
              .filter(other -> !other.equals(mark) && text.contains(other))
              .forEach(decimal::add);
        }
      }
    }
    boolean decimalCommas = rows.get(0).hasDecimalCommas();
    if (possible.contains(",")
        && !decimal.contains(",")
        && (decimal.contains(".") || !decimalCommas)) {
      return ",";
    }
    if (possible.contains(".") && !decimal.contains(".") && decimal.contains(",")) {
      return ".";
    }
    // Any other mark also says that a comma is the decimal one.
    return possible.contains("'")
        ? "'"
        : possible.contains(" ")
                || (possible.contains(",") && !decimalCommas && !decimal.contains("."))
            ? " "
            : "";
  }

  /** Texts of one shape say the same, so one of each is enough. */
  private static String shape(String text) {
    char[] shape = text.toCharArray();
    for (int i = 0; i < shape.length; i++) {
      shape[i] =
          shape[i] >= (i == 0 ? '1' : '0') && shape[i] <= '9' && text.charAt(0) != '-'
              ? '1'
              : shape[i];
    }
    return new String(shape);
  }
}
