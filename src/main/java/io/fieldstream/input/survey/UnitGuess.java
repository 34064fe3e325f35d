package io.fieldstream.input.survey;

import io.fieldstream.input.table.Text;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Finds each variable's unit. Where rows differ, the commonest is kept and others are converted.
 */
final class UnitGuess {
  private final Table table;
  private final Keys keys;
  private final List<Column> measured;
  private final @Nullable Column names;
  private final Map<String, String> mixed = new LinkedHashMap<>();
  private String mixedColumn = "";

  /** {@code names} is the column of the variables' names, with one value a row. */
  UnitGuess(Table table, Keys keys, List<Column> measured, @Nullable Column names) {
    this.table = table;
    this.keys = keys;
    this.measured = measured;
    this.names = names;
  }

  /** A variable's unit, or empty. Mixed units are written to the keys. */
  String of(String variable, String field, Column values) {
    Column units = columnFor(values);
    Map<String, Long> counts = new LinkedHashMap<>();
    for (int row = 0; units != null && row < units.texts.length; row++) {
      if (!units.texts[row].isEmpty()
          && Double.isFinite(values.numbers[row])
          && (names == null || names.texts[row].equals(field))) {
        counts.merge(units.texts[row], 1L, Long::sum);
      }
    }
    String declared = table.heading().declared().units().getOrDefault(field, "");
    if (!declared.isEmpty()) {
      return declared;
    }
    if (units == null || counts.isEmpty()) {
      String below =
          table.heading().unit(table.names().indexOf(field)).replaceAll("^[(\\[]|[)\\]]$", "");
      return below.isEmpty() || values.name.startsWith("$") || names != null || below.equals("-")
          ? Units.inName(variable)
          : below;
    }
    String commonest =
        counts.entrySet().stream().max(Map.Entry.comparingByValue()).orElseThrow().getKey();
    if (counts.size() > 1) {
      convert(variable, units, List.copyOf(counts.keySet()), commonest);
    }
    return commonest;
  }

  /** The only column of units, or the one that follows the values most closely. */
  private @Nullable Column columnFor(Column values) {
    List<String> order = table.names();
    int own = order.indexOf(values.name);
    int next =
        measured.stream()
            .mapToInt(other -> order.indexOf(other.name))
            .filter(index -> index > own)
            .min()
            .orElse(order.size());
    return table.free().stream()
        .filter(column -> column.is(Term.UNIT) && !column.isNumeric() && column.distinct() <= 40)
        .filter(
            column ->
                measured.size() == 1
                    || (order.indexOf(column.name) > own && order.indexOf(column.name) < next))
        .min(Comparator.comparingInt(column -> Math.abs(order.indexOf(column.name) - own)))
        .orElse(null);
  }

  private void convert(String variable, Column units, List<String> found, String kept) {
    if (!mixedColumn.isEmpty() && !Objects.equals(mixedColumn, units.name)) {
      keys.doubt(
          Text.quote(variable)
              + " mixes the units "
              + Keys.some(found)
              + ", and is not converted.");
      return;
    }
    Map<String, String> conversions = new LinkedHashMap<>();
    found.forEach(
        unit -> Units.conversion(unit, kept).ifPresent(way -> conversions.put(unit, way)));
    List<String> others = found.stream().filter(unit -> !conversions.containsKey(unit)).toList();
    mixedColumn = units.name;
    mixed.put(variable, Keys.map(conversions));
    keys.input.put("unit", List.of(units.name), "");
    keys.input.put("units", Keys.map(mixed), "each with its factor to the commonest");
    keys.doubt(
        Text.quote(variable)
            + " comes in "
            + Keys.some(found)
            + ", and is mapped in "
            + Text.quote(kept)
            + (others.isEmpty()
                ? "."
                : ". Rows in "
                    + Keys.some(others)
                    + " are rejected until input.units gives a factor."));
  }
}
