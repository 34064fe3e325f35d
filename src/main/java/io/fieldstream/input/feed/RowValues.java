package io.fieldstream.input.feed;

import io.fieldstream.config.CalibrationConfig;
import io.fieldstream.config.Cleaning;
import io.fieldstream.config.Config;
import io.fieldstream.config.InputConfig;
import io.fieldstream.config.NonDetects;
import io.fieldstream.config.Rescaling;
import io.fieldstream.input.table.Bound;
import io.fieldstream.input.table.Coordinates;
import io.fieldstream.input.table.Row;
import io.fieldstream.input.table.Text;
import io.fieldstream.window.Layout;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The numbers in a row, after the config's marks and conversions. NaN is no value. */
final class RowValues {
  /** Marks of no value. A number also matches when it is written in another way. */
  private record Missing(List<String> texts, double[] numbers) {
    Missing(List<String> texts) {
      this(texts, texts.stream().mapToDouble(mark -> Text.number(mark, true)).toArray());
    }

    boolean has(double number) {
      for (double mark : numbers) {
        if (number == mark) {
          return true;
        }
      }
      return false;
    }
  }

  private final InputConfig input;
  private final Cleaning cleaning;
  private final Layout layout;
  private final List<String> variables;
  private final Missing common;

  /** The texts that mark a reference, and their column or -1. */
  private final List<String> kinds;

  private final int kindAt;

  /** For each variable, where its mark for being too low is, or -1. */
  private final int[] censorAt;

  private final List<Missing> byColumn;

  RowValues(Config config) {
    input = config.input();
    layout = config.layout();
    variables = config.variables();
    kinds = config.marks().calibration().map(CalibrationConfig::kinds).orElse(List.of());
    kindAt = kinds.isEmpty() ? -1 : input.fields().size() - 1;
    int firstMark = layout.variables() + config.covariates().size();
    censorAt =
        config.variables().stream()
            .mapToInt(config.marks()::censoring)
            .map(mark -> mark < 0 ? -1 : firstMark + mark)
            .toArray();
    cleaning = input.cleaning();
    common = new Missing(input.missing());
    byColumn =
        cleaning.missing().stream()
            .map(own -> new Missing(Stream.concat(own.stream(), input.missing().stream()).toList()))
            .toList();
  }

  /** Whether a row passes {@code input.keep} and {@code input.drop}. */
  boolean isKept(Row row) {
    for (Map.Entry<String, List<String>> wanted : cleaning.keep().entrySet()) {
      if (!isAmong(row.get(wanted.getKey()), wanted.getValue())) {
        return false;
      }
    }
    for (Map.Entry<String, List<String>> unwanted : cleaning.drop().entrySet()) {
      if (isAmong(row.get(unwanted.getKey()), unwanted.getValue())) {
        return false;
      }
    }
    return true;
  }

  private static boolean isAmong(@Nullable String text, List<String> choices) {
    return text != null
        && choices.stream()
            .anyMatch(
                choice ->
                    choice.equalsIgnoreCase(text)
                        || Text.number(choice, true) == Text.number(text, true));
  }

  /** The variables, the covariates and the weight. */
  double[] values(Row row, String sensor) {
    double[] values = Layout.absent(layout.width());
    InputConfig.Pair pair = input.pair().orElse(null);
    for (int column = pair != null ? layout.variables() : 0;
        column < input.fields().size();
        column++) {
      values[column] = converted(row, input.fields().get(column), column, sensor);
      censor(row, input.fields().get(column), column, values);
    }
    if (input.weight().isPresent()) {
      values[layout.weightAt()] = number(row, input.weight().get(), common, "");
    }
    if (pair != null) {
      for (Row entry : input.entries().map(row::entries).orElse(List.of(row))) {
        int column = Text.indexOf(Objects.toString(entry.get(pair.variable()), ""), input.fields());
        double value =
            column < 0 || !isKept(entry)
                ? Double.NaN
                : converted(entry, pair.value(), column, sensor);
        if (!Double.isNaN(value)) {
          values[column] = value;
          censor(entry, pair.value(), column, values);
        }
      }
    }
    for (int column = 0; column < layout.variables(); column++) {
      if (!cleaning.calm().get(column).isEmpty()
          && speed(row, cleaning.calm().get(column), values) == 0) {
        values[column] = Double.NaN;
      }
    }
    return values;
  }

  /** Marks whether a value that has been read was too low to measure. */
  private void censor(Row row, String name, int column, double[] values) {
    if (column < censorAt.length && censorAt[column] >= 0 && !Double.isNaN(values[column])) {
      Bound bound = bound(row, name, column);
      values[censorAt[column]] = bound != null && bound.below() ? 1 : 0;
    }
  }

  /** The speed beside a direction: another variable, or else any column. */
  private double speed(Row row, String name, double[] values) {
    int column = Text.indexOf(name, input.fields());
    return column >= 0 ? values[column] : numberIn(row, name);
  }

  private double numberIn(Row row, String name) {
    return Text.measurement(
        Objects.toString(row.get(name), ""), row.hasDecimalCommas(), cleaning.thousands());
  }

  /** How many of a row's variables are only known to lie below or above a limit. */
  int bounded(Row row) {
    InputConfig.Pair pair = input.pair().orElse(null);
    int count = 0;
    if (pair == null) {
      for (int column = 0; column < layout.variables(); column++) {
        count += bound(row, input.fields().get(column), column) == null ? 0 : 1;
      }
      return count;
    }
    for (Row entry : input.entries().map(row::entries).orElse(List.of(row))) {
      int column = Text.indexOf(Objects.toString(entry.get(pair.variable()), ""), input.fields());
      count += column < 0 || bound(entry, pair.value(), column) == null ? 0 : 1;
    }
    return count;
  }

  /** The limit beyond which a cell's value lies, NaN if none is known; null for any other cell. */
  private @Nullable Bound bound(Row row, String name, int column) {
    NonDetects rule = cleaning.nonDetects().get(column).orElse(null);
    if (rule == null) {
      return null;
    }
    String text = Objects.toString(row.get(name), "");
    Bound stated = Bound.of(text, row.hasDecimalCommas(), cleaning.thousands());
    if (stated != null) {
      return stated;
    }
    if (!isAmong(text, rule.words())
        && (rule.flag().isEmpty() || !isAmong(row.get(rule.flag()), rule.flags()))) {
      return null;
    }
    // Beside a flag, laboratories write the limit in place of the value, or zero, or nothing.
    double limit =
        DoubleStream.of(
                numberIn(row, name),
                rule.limitColumn().isEmpty() ? Double.NaN : numberIn(row, rule.limitColumn()))
            .filter(number -> number > 0 && !byColumn.get(column).has(number))
            .findFirst()
            .orElse(rule.limit());
    return new Bound(true, limit);
  }

  private double rescaled(int column, String sensor, double number) {
    for (Rescaling rule : cleaning.rescale().get(column)) {
      if (rule.appliesTo(sensor, number)) {
        return rule.conversion().apply(number);
      }
    }
    return number;
  }

  double[] covariates(Row row) {
    return IntStream.range(layout.variables(), layout.weightAt())
        .mapToDouble(
            column ->
                column < input.fields().size()
                    ? converted(row, input.fields().get(column), column, "")
                    : Double.NaN)
        .toArray();
  }

  /** A column's value, from the number that was written. */
  double clean(int column, double number) {
    return byColumn.get(column).has(number)
        ? Double.NaN
        : cleaning.convert().get(column).apply(rescaled(column, "", number));
  }

  private double converted(Row row, String name, int column, String sensor) {
    if (column == kindAt) {
      String kind = Objects.toString(row.get(name), "");
      return Text.isAbsent(kind) ? Double.NaN : isAmong(kind, kinds) ? 1 : 0;
    }
    Bound bound = bound(row, name, column);
    if (bound != null && Double.isNaN(bound.limit())) {
      throw new Refusal(
          Reason.BAD_VALUE,
          input.fields().get(column)
              + " was not detected, and has no limit; give it a limit in input.non-detects");
    }
    double value =
        rescaled(
            column,
            sensor,
            bound != null
                ? bound.value()
                : number(
                    row,
                    name,
                    byColumn.get(column),
                    column < variables.size() ? variables.get(column) : ""));
    Map<String, Cleaning.Conversion> units = cleaning.units().get(column);
    if (!units.isEmpty() && !Double.isNaN(value)) {
      String unit = Objects.toString(row.get(cleaning.unit().orElseThrow()), "");
      Cleaning.Conversion conversion = unit.isEmpty() ? Cleaning.Conversion.NONE : units.get(unit);
      if (conversion == null) {
        throw new Refusal(
            Reason.BAD_VALUE,
            input.fields().get(column)
                + " is in "
                + Text.quote(unit)
                + "; to use it, give that unit its factor in input.units");
      }
      value = conversion.apply(value);
    }
    return cleaning.convert().get(column).apply(value);
  }

  /** {@code variable} is the one that the cell is a value of, or empty. */
  private double number(Row row, String name, Missing marks, String variable) {
    String text = row.get(name);
    if (text == null || Text.isAbsent(text)) {
      return Double.NaN;
    }
    double number = Text.measurement(text, row.hasDecimalCommas(), cleaning.thousands());
    if (!Double.isFinite(number)) {
      return absent(name, text, marks, Reason.BAD_VALUE, variable);
    }
    return marks.has(number) ? Double.NaN : number;
  }

  /** A number that marks missing values is taken at its word here, where -99 can be real. */
  double[] position(Row row, List<String> names) {
    double[] position = new double[names.size()];
    for (int i = 0; i < position.length; i++) {
      String text = Coordinates.text(row, names.get(i));
      if (text == null || Text.isAbsent(text)) {
        position[i] = Double.NaN;
        continue;
      }
      double number = Coordinates.number(text);
      position[i] =
          !Double.isFinite(number)
              ? absent(names.get(i), text, common, Reason.BAD_POSITION, "")
              : Math.abs(number) > 360 && common.has(number) ? Double.NaN : number;
    }
    return position;
  }

  /** No value, for a text that is no number, if it is a mark. */
  private static double absent(
      String name, String text, Missing marks, Reason reason, String variable) {
    if (marks.texts.contains(text)) {
      return Double.NaN;
    }
    String thousands = Text.thousandsMark(text);
    throw new Refusal(
        reason,
        name
            + " is "
            + Text.quote(text)
            + ", not a finite number; "
            + (!variable.isEmpty() && Bound.of(text, true, "") != null
                ? "if that is a limit of detection, name the variable in input.non-detects, as in"
                    + " {"
                    + Text.quote(variable)
                    + ": true}"
                : thousands.isEmpty()
                    ? "if that means no value, add it to input.missing"
                    : "if that mark separates thousands, set input.thousands to \""
                        + thousands
                        + "\""));
  }
}
