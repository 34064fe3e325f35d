package io.fieldstream.input.survey;

import io.fieldstream.config.Arrangement;
import io.fieldstream.input.feed.WideColumns;
import io.fieldstream.input.table.Coordinates;
import io.fieldstream.input.table.Template;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Notices a table with a column for each sensor or each time, and reads it again cell by cell. */
final class WideGuess {
  private static final int LEAST_HOURS = 23;
  private static final int LEAST_MONTHS = 3;

  private final Table table;
  private final Keys keys;

  /** The columns of the time and the position, which a replay never takes for values. */
  private final List<String> known = new ArrayList<>();

  private final List<String> numeric;

  private WideGuess(Table table, Keys keys) {
    this.table = table;
    this.keys = keys;
    PositionGuess.byName(table).ifPresent(position -> known.addAll(position.names()));
    TimeColumns.find(table).forEach(column -> known.add(column.name));
    List<String> texts =
        table.free().stream()
            .filter(column -> !column.isNumeric() && column.mostly(text -> true))
            .map(column -> column.name)
            .toList();
    // A sensor that starts late has an empty column in the rows seen.
    numeric =
        table.names().stream()
            .filter(name -> !name.startsWith("$") && !known.contains(name) && !texts.contains(name))
            .toList();
  }

  /** The readings, one to a row. */
  static Table read(Sources sources, @Nullable Table list, Keys keys) {
    WideGuess guess =
        new WideGuess(
            new Table(sources.readings().stream().limit(20).toList(), Table.Depth.GLANCE), keys);
    return guess
        .underPositions()
        .or(guess::ofTimes)
        .or(() -> list == null ? Optional.empty() : guess.ofListed(list))
        .map(columns -> guess.byCell(sources, columns))
        .orElseGet(() -> new Table(sources.readings(), Table.Depth.READINGS));
  }

  /** The columns of values, the pattern of their names, and what they stand for. */
  private record Columns(List<String> names, String template, String each) {}

  private Optional<Columns> underPositions() {
    return table.heading().labels().stream()
            .anyMatch(
                label ->
                    table.heading().isByColumn(label)
                        && (Term.LATITUDE_WITHIN.names(label) || Term.Y.names(label)))
        ? Optional.of(new Columns(numeric, "*", "site, under its position"))
        : Optional.empty();
  }

  private Optional<Columns> ofTimes() {
    List<String> dates =
        numeric.stream()
            .filter(
                name ->
                    TimeColumns.isDate(name)
                        || name.matches("(18|19|20)\\d\\d|" + TimeColumns.DIGITS))
            .toList();
    if ((dates.size() >= 2 && known.size() >= 2)
        || dates.stream().filter(name -> name.length() > 4).count() >= 2) {
      return Optional.of(new Columns(dates, "*", "time"));
    }
    List<String> months = numeric.stream().filter(TimeColumns::isMonth).toList();
    if (months.size() >= LEAST_MONTHS && known.stream().anyMatch(Term.YEAR::names)) {
      return Optional.of(new Columns(months, "{month}", "month"));
    }
    return numeric.stream()
        .filter(name -> name.matches("(?i)(h|hr|hour|hora|uur)?[_ ]?\\d\\d?(:00|h)?"))
        .collect(Collectors.groupingBy(name -> name.replaceFirst("\\d+", "{hour}")))
        .entrySet()
        .stream()
        .filter(hours -> hours.getValue().size() >= LEAST_HOURS && hours.getValue().size() <= 25)
        .findFirst()
        .map(hours -> new Columns(hours.getValue(), hours.getKey(), "hour"));
  }

  private Optional<Columns> ofListed(Table list) {
    List<Column> candidates = new ArrayList<>(List.of(Column.of("$column", numeric)));
    for (String template : NameParts.templates(numeric, "sensor")) {
      Template pattern = new Template(template);
      Column part =
          Column.of(
              "$sensor",
              numeric.stream()
                  .map(name -> pattern.partsOf(name).getOrDefault("$sensor", ""))
                  .toList());
      part.template = template;
      candidates.add(part);
    }
    double byRow =
        Join.best(
                table.free().stream()
                    .filter(
                        column ->
                            !column.isNumeric()
                                || column.is(Term.STATION_ID)
                                || column.is(Term.STATION))
                    .toList(),
                list)
            .map(Join::share)
            .orElse(0.0);
    return Join.best(candidates, list)
        .filter(join -> join.share() > byRow && join.share() * join.readings().distinct() > 1.5)
        .map(
            join ->
                new Columns(
                    numeric,
                    join.readings().template.isEmpty()
                        ? "*"
                        : NameParts.withSecond(join.readings().template, "variable"),
                    "sensor of the station list"));
  }

  private Table byCell(Sources sources, Columns columns) {
    Template pattern = new Template(columns.template);
    List<String> others =
        table.free().stream()
            .map(column -> column.name)
            .filter(name -> !columns.names.contains(name))
            .toList();
    List<String> except =
        others.stream().filter(name -> !name.startsWith("$") && pattern.matches(name)).toList();
    Map<String, String> settings = new LinkedHashMap<>();
    if (!columns.template.equals("*")) {
      settings.put("names", Keys.scalar(columns.template));
    }
    if (!except.isEmpty()) {
      settings.put("except", Keys.list(except));
    }
    keys.input.put(
        "wide",
        settings.isEmpty() ? "true" : Keys.map(settings),
        "a column for each " + columns.each);
    WideColumns wide =
        new WideColumns(
            new Arrangement.Wide(pattern, except.stream().map(Template::new).toList()), known);
    Table cells = new Table(sources.readings(), Table.Depth.READINGS, wide::cells);
    known.forEach(name -> cells.offer(Coordinates.cellOf(name)));
    if (!columns.each.startsWith("s")) {
      others.forEach(cells::offer);
    } else {
      others.stream()
          .filter(name -> Term.VARIABLE.names(name) || Term.UNIT.names(name))
          .forEach(cells::offer);
    }
    List.of("$sensor", "$variable", "$month", "$hour").forEach(cells::offer);
    if (!columns.template.equals("*")) {
      cells.take("$column", "");
    }
    return cells;
  }
}
