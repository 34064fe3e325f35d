package io.fieldstream.input.survey;

import io.fieldstream.input.table.Coordinates;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds what names the sensor in rows that have their own positions. */
final class SensorGuess {
  private static final List<Term> BY_RANK =
      List.of(Term.STATION_ID, Term.DEVICE_ID, Term.STATION, Term.ID, Term.NAME);

  private final Table table;
  private final PositionGuess position;
  private final Column time;
  private final double tolerance;

  SensorGuess(Table table, PositionGuess position, TimeGuess time) {
    this.table = table;
    this.position = position;
    this.time = time.joined();
    tolerance = position.tolerance();
  }

  /**
   * A sensor's id stays with its position, and comes again at other times. A report's own id does
   * the first, and a county's code the second.
   */
  Optional<Column> find() {
    List<Column> candidates = new ArrayList<>(table.free());
    if (table.parts.size() > 1) {
      candidates.addAll(NameParts.ofFiles(table, "sensor"));
    }
    candidates.removeIf(column -> !couldBeId(column));
    candidates.sort(Comparator.comparingInt(SensorGuess::rank));
    boolean overTime =
        recurs(position.axes())
            || candidates.stream()
                .anyMatch(
                    column ->
                        rank(column) < 3 && recurs(List.of(column)) && !isInTwoPlaces(column));
    candidates.removeIf(column -> overTime && !recurs(List.of(column)));
    List<Column> fixed =
        candidates.stream()
            .filter(column -> isNamed(column) || overTime || isLabel(column))
            .filter(column -> shareAway(column) < (isNamed(column) ? 0.2 : 0.02))
            .filter(column -> !overTime || !isInTwoPlaces(column))
            .filter(column -> isNamed(column) || column.distinct() > 1)
            .toList();
    return fixed.stream()
        .findFirst()
        .map(id -> sharedSite(id, fixed))
        .or(
            () ->
                candidates.stream()
                    .filter(column -> overTime && isNamed(column) && !isInTwoPlaces(column))
                    .findFirst())
        .map(table::take);
  }

  /**
   * A site's id, where its devices each measure some of the variables, which then come together.
   */
  private Column sharedSite(Column id, List<Column> others) {
    boolean split =
        table.free().stream()
            .anyMatch(column -> column.isFractional() && column.filled() < 0.8 * table.rows.size());
    return others.stream()
        .filter(site -> split && id.is(Term.DEVICE_ID) && site.is(Term.STATION))
        .filter(site -> site.distinct() < 0.8 * id.distinct())
        .findFirst()
        .orElse(id);
  }

  private boolean couldBeId(Column column) {
    return column.filled() >= 0.9 * table.rows.size()
        && column.mostly(text -> text.length() <= 100)
        && !column.name.equals("$value")
        && (isNamed(column)
            || !(column.isFractional()
                || column.is(Term.TIME)
                || TimeColumns.isDate(column.example())
                || column.is(Term.ELEVATION)
                || column.is(Term.VARIABLE)
                || (column.isNumeric()
                    && !column.is(Term.NOT_MEASURED)
                    && !column.name.startsWith("$"))));
  }

  private boolean isLabel(Column column) {
    return !column.isNumeric()
        && column.mostly(text -> text.length() <= 40 && !TimeColumns.isDate(text));
  }

  private static boolean isNamed(Column column) {
    return rank(column) < BY_RANK.size();
  }

  /** A part of a file's name ranks after every column. */
  private static int rank(Column column) {
    return !column.template.isEmpty() || column.name.matches("\\$(file|folder)")
        ? BY_RANK.size() + 1
        : IntStream.range(0, BY_RANK.size())
            .filter(i -> column.is(BY_RANK.get(i)))
            .findFirst()
            .orElse(BY_RANK.size());
  }

  private boolean recurs(List<Column> key) {
    List<Column> timed = Stream.concat(key.stream(), Stream.of(time)).toList();
    return Repeats.distinct(timed) >= 1.2 * Repeats.distinct(key);
  }

  private double shareAway(Column id) {
    return shareAway(List.of(id));
  }

  private boolean isInTwoPlaces(Column id) {
    return shareAway(List.of(id, time)) > 0.02;
  }

  /** The share of the rows that lie away from the first with their key. */
  private double shareAway(List<Column> key) {
    Map<String, double[]> firsts = new HashMap<>();
    int away = 0;
    for (int row = 0; row < table.rows.size(); row++) {
      double[] here = position.at(row);
      double[] first = firsts.computeIfAbsent(Repeats.key(key, row), unused -> here);
      away +=
          IntStream.range(0, here.length).anyMatch(i -> Math.abs(here[i] - first[i]) > tolerance)
              ? 1
              : 0;
    }
    return (double) away / table.rows.size();
  }

  /** The cells that hold the position, to stand for a sensor that has no id. */
  List<Column> positionCells() {
    return position.names().stream()
        .map(Coordinates::cellOf)
        .distinct()
        .map(name -> table.take(name, ""))
        .toList();
  }
}
