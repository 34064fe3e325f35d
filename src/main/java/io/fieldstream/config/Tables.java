package io.fieldstream.config;

import io.fieldstream.input.table.InputException;
import io.fieldstream.input.table.Row;
import io.fieldstream.input.table.Text;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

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

  /**
   * The first covariate that a row of places lacks: it is empty, or has a mark of {@code
   * input.missing}.
   *
   * @param columns the position's, then the covariates'
   */
  static Optional<String> gap(Row row, List<String> columns, int dimensions, InputConfig input) {
    List<List<String>> own = input.cleaning().missing();
    for (int c = dimensions; c < columns.size() && !(row instanceof Row.Broken); c++) {
      String text = row.get(columns.get(c));
      if (text == null || Text.isAbsent(text)) {
        return Optional.of(columns.get(c));
      }
      double number = Text.number(text, row.hasDecimalCommas());
      if (Stream.concat(input.missing().stream(), own.get(own.size() - columns.size() + c).stream())
          .anyMatch(mark -> mark.equals(text) || Text.number(mark, true) == number)) {
        return Optional.of(columns.get(c));
      }
    }
    return Optional.empty();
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
