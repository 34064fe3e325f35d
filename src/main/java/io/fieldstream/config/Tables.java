package io.fieldstream.config;

import io.fieldstream.table.InputException;
import io.fieldstream.table.Row;
import io.fieldstream.table.Text;
import java.util.List;

/**
 * The small tables that a config points to. Unlike a feed, they must be whole: any bad row is an
 * error.
 */
final class Tables {
  private Tables() {}

  static String text(Row row, String column) {
    if (row instanceof Row.Broken broken) {
      throw new InputException(row.origin() + ": " + broken.problem());
    }
    String text = row.get(column);
    if (text == null || text.isEmpty()) {
      throw new InputException(row.origin() + ": no value for " + Text.quote(column));
    }
    return text;
  }

  static double[] numbers(Row row, List<String> columns) {
    return columns.stream()
        .mapToDouble(
            column -> {
              double number = Text.number(text(row, column), row.hasDecimalCommas());
              if (!(Math.abs(number) < 1e100)) {
                throw new InputException(
                    row.origin()
                        + ": "
                        + Text.quote(column)
                        + " is "
                        + Text.quote(text(row, column))
                        + ", not a number");
              }
              return number;
            })
        .toArray();
  }
}
