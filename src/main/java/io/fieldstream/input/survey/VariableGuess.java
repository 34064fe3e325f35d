package io.fieldstream.input.survey;

import io.fieldstream.input.table.InputException;
import io.fieldstream.input.table.Row;
import io.fieldstream.input.table.Text;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds what was measured: a column each, or one value a row beside its variable's name. */
final class VariableGuess {
  private static final int MAX_VARIABLES = 8;
  private static final int MAX_INSTRUMENTS = 6;
  private static final List<Term> NEVER =
      List.of(
          Term.FLAG,
          Term.INDOOR,
          Term.SCREEN,
          Term.STATION_ID,
          Term.DEVICE_ID,
          Term.STATION,
          Term.ID,
          Term.YEAR,
          Term.MONTH,
          Term.DAY_OF_YEAR,
          Term.HOUR,
          Term.LONGITUDE_WITHIN,
          Term.LATITUDE_WITHIN,
          Term.X,
          Term.Y);

  /**
   * A variable.
   *
   * @param field its column, or its name in the column of names
   * @param values the column of its values
   * @param unit empty if unknown
   */
  record Variable(String name, String field, Column values, String unit, Kind kind) {}

  private final Table table;
  private final Keys keys;
  private final List<Column> sensor;
  private final List<Column> place;
  private final NonDetectGuess nonDetects;

  /** With one value a row, the column of the variables' names. */
  private @Nullable Column names;

  private List<Column> measured = List.of();

  /** {@code place} is what a reading is known by: its sensor, time and position. */
  VariableGuess(Table table, Keys keys, List<Column> sensor, List<Column> place) {
    this.table = table;
    this.keys = keys;
    this.sensor = sensor;
    this.place = place;
    nonDetects = new NonDetectGuess(table, keys);
  }

  /** Takes the columns of values, and writes their keys. */
  List<Variable> find() {
    Collection<Column> all = table.free();
    Optional<Column> value = table.find(column -> column.range.getCount() > 0, Term.VALUE);
    names = value.flatMap(this::namesFor).orElse(null);
    measured =
        names != null || table.names().contains(Row.VALUE) ? value.stream().toList() : columns();
    if (names == null && measured.size() == 1 && table.parts.size() > 1) {
      names = namesFor(measured.get(0)).orElse(null);
    }
    measured.forEach(table::take);
    List<String> fields =
        names == null ? measured.stream().map(one -> one.name).toList() : listed(names);
    if (fields.isEmpty()) {
      throw new InputException(
          "found no column of measurements in "
              + table
              + ". Those of numbers that vary look like codes, times or positions, among: "
              + Keys.some(table.names()));
    }
    List<String> shortNames = fields.stream().map(this::shortName).toList();
    List<String> called = Set.copyOf(shortNames).size() == fields.size() ? shortNames : fields;
    Map<String, String> renamed = new LinkedHashMap<>();
    UnitGuess units = new UnitGuess(table, keys, measured, names);
    List<Variable> variables = new ArrayList<>();
    for (int i = 0; i < fields.size(); i++) {
      Column values = measured.get(names == null ? i : 0);
      variables.add(
          new Variable(
              called.get(i),
              fields.get(i),
              values,
              units.of(called.get(i), fields.get(i), values),
              kindOf(fields.get(i).startsWith("$") ? called.get(i) : fields.get(i))));
      Column named = names;
      String field = fields.get(i);
      nonDetects.add(
          variables.get(i),
          IntStream.range(0, values.texts.length)
              .filter(row -> named == null || named.texts[row].equals(field))
              .toArray(),
          measured);
      if (!called.get(i).equals(fields.get(i))) {
        renamed.put(called.get(i), Keys.scalar(fields.get(i)));
      }
    }
    if (names != null) {
      if (!names.template.isEmpty()) {
        keys.input.put("file-name", Keys.scalar(names.template), "");
      }
      keys.input.put("variable", List.of(table.take(names).name), "one value a row");
      keys.input.put("value", List.of(measured.get(0).name), "");
    }
    if (!renamed.isEmpty()) {
      keys.input.put("fields", Keys.map(renamed), "");
    }
    writeCalms(variables, all);
    return variables;
  }

  /** The rows that would replace each other, once the variables are found. */
  Repeats repeats() {
    return new Repeats(Stream.concat(place.stream(), Stream.ofNullable(names)).toList(), measured);
  }

  /** By its standard name if it has one that tells. Rain as a rate is never added up. */
  private Kind kindOf(String name) {
    String meaning = table.heading().declared().meanings().getOrDefault(name, "");
    Kind declared = Kind.of(meaning);
    if (declared == Kind.PRECIPITATION && meaning.matches(Term.word("flux|rate"))) {
      return Kind.AMOUNT;
    }
    return declared == Kind.OTHER ? Kind.of(name) : declared;
  }

  private String shortName(String field) {
    if (!field.equals(Row.VALUE)) {
      return Term.lastPart(field).matches("\\d*|value") && field.startsWith("/")
          ? Term.lastPart(field.substring(0, Math.max(1, field.lastIndexOf('/'))))
              .replaceFirst("^$", "value")
          : Term.lastPart(field);
    }
    String stem = table.parts.get(0).stem();
    return Kind.of(stem) != Kind.OTHER && stem.length() < 40 ? stem : "value";
  }

  /** The column that says what a value is: by its name, or since it tells repeats apart. */
  private Optional<Column> namesFor(Column value) {
    Optional<Column> named =
        table
            .find(column -> !column.isNumeric(), Term.VARIABLE)
            .or(() -> table.find(column -> !column.isFractional(), Term.VARIABLE))
            .or(
                () ->
                    table.free().stream()
                        .filter(column -> column.name.equals(Row.COLUMN) && !isOneASensor(column))
                        .findFirst());
    if (named.isPresent() || sensor.isEmpty()) {
      return named;
    }
    List<Column> candidates = new ArrayList<>();
    table.free().stream()
        .filter(column -> !column.isNumeric() && column.distinct() <= 60)
        .filter(column -> Stream.of(Term.UNIT, Term.FLAG, Term.INSTRUMENT).noneMatch(column::is))
        .forEach(candidates::add);
    String used = place.stream().map(column -> column.template).reduce("", String::concat);
    if (used.isEmpty()) {
      candidates.addAll(NameParts.ofFiles(table, "variable"));
    } else {
      candidates.add(NameParts.ofFiles(table, NameParts.withSecond(used, "variable"), "variable"));
      NameParts.ofFiles(table, "variable").stream()
          .filter(column -> column.template.isEmpty())
          .forEach(candidates::add);
    }
    // Under a name such as no2, the values of two files are a correction, not two variables.
    Repeats repeats = new Repeats(place, List.of(value));
    return (Kind.of(value.name) != Kind.OTHER && !value.is(Term.VALUE))
            || 10 * repeats.count() < value.filled()
        ? Optional.empty()
        : repeats.explainedBy(candidates, 0.2);
  }

  private boolean isOneASensor(Column column) {
    List<Column> both = Stream.concat(sensor.stream(), Stream.of(column)).toList();
    return column.distinct() > 1
        && Repeats.distinct(both) == column.distinct()
        && Repeats.distinct(both) == Repeats.distinct(sensor);
  }

  /** The commonest names that have numbers beside them. */
  private List<String> listed(Column column) {
    Map<String, Long> counts = new LinkedHashMap<>();
    for (int row = 0; row < column.texts.length; row++) {
      String name = column.texts[row];
      if (!name.isEmpty()
          && name.length() <= 200
          && Double.isFinite(measured.get(0).numbers[row])) {
        counts.merge(name, 1L, Long::sum);
      }
    }
    if (!column.isNumeric() && !counts.keySet().stream().allMatch(VariableGuess::isHousekeeping)) {
      counts.keySet().removeIf(VariableGuess::isHousekeeping);
    }
    return best(counts, 0.1);
  }

  private static boolean isHousekeeping(String name) {
    return Kind.of(name) == Kind.OTHER && (Term.NOT_MEASURED.names(name) || Term.FLAG.names(name));
  }

  /** The best filled, known kinds first, in their own order. The rest are named in a doubt. */
  private List<String> best(Map<String, Long> filled, double leastShare) {
    long fullest = filled.values().stream().max(Comparator.naturalOrder()).orElse(0L);
    List<String> chosen =
        filled.keySet().stream()
            .filter(name -> filled.getOrDefault(name, 0L) >= leastShare * fullest)
            .sorted(
                Comparator.comparingDouble(
                    name ->
                        -filled.getOrDefault(name, 0L) * (Kind.of(name) == Kind.OTHER ? 1 : 2.5)))
            .limit(MAX_VARIABLES)
            .toList();
    List<String> left = filled.keySet().stream().filter(name -> !chosen.contains(name)).toList();
    if (!left.isEmpty()) {
      keys.doubt(
          "Also measured, but rarely or past the first "
              + MAX_VARIABLES
              + " variables: "
              + Keys.some(left)
              + ". Add any to variables to map it.");
    }
    return filled.keySet().stream().filter(chosen::contains).toList();
  }

  private List<Column> columns() {
    List<Column> varying =
        table.free().stream()
            .filter(
                column ->
                    column.isNumeric()
                        && !column.name.startsWith("$")
                        && column.name.length() <= 200)
            .filter(column -> !isNamedOtherwise(column) && !column.isCounter())
            .toList();
    List<Column> likely = varying.stream().filter(this::looksMeasured).toList();
    if (likely.isEmpty()) {
      likely = varying.isEmpty() ? lastResort() : varying;
    }
    Map<String, Long> filled = new LinkedHashMap<>();
    likely.forEach(column -> filled.put(column.name, column.range.getCount()));
    List<String> odd =
        table.free().stream()
            .filter(
                column ->
                    !column.isNumeric()
                        && Kind.of(column.name) != Kind.OTHER
                        && !column.name.startsWith("$")
                        && !isNamedOtherwise(column))
            .map(column -> column.name + " = " + column.example())
            .toList();
    if (!odd.isEmpty()) {
      keys.doubt("Left out, since they hold text and not plain numbers: " + Keys.some(odd) + ".");
    }
    List<String> codes =
        table.free().stream()
            .filter(
                column ->
                    varying.contains(column)
                        || (column.isFractional()
                            && !column.name.startsWith("$")
                            && !column.is(Term.ELEVATION)))
            .filter(column -> !filled.containsKey(column.name) && column.distinct() > 1)
            .map(column -> column.name)
            .toList();
    if (!codes.isEmpty()) {
      keys.doubt(
          "Left out, since they look like codes, housekeeping or a site's constants: "
              + Keys.some(codes)
              + ".");
    }
    List<String> chosen = best(filled, 0.2);
    return likely.stream().filter(column -> chosen.contains(column.name)).toList();
  }

  /** A height or a count is the variable where there is no other. */
  private List<Column> lastResort() {
    return table.free().stream()
        .filter(
            column -> column.isNumeric() && column.distinct() > 1 && !column.name.startsWith("$"))
        .filter(
            column ->
                column.is(Term.ELEVATION)
                    || Term.plain(column.name).matches(Term.word("depth|count|signal|rssi")))
        .limit(1)
        .toList();
  }

  private static boolean isNamedOtherwise(Column column) {
    boolean known = Kind.of(column.name) != Kind.OTHER;
    return (NEVER.stream().anyMatch(column::is) && !(known && column.isFractional()))
        || (!known
            && (column.is(Term.ELEVATION)
                || Term.plain(Term.lastPart(column.name)).matches("depth|poc|channel|day|minute")))
        || (column.is(Term.NOT_MEASURED)
            && !(known
                && (column.isFractional()
                    || (Kind.of(column.name) == Kind.PRECIPITATION
                        && Term.plain(column.name).matches(Term.word("counter|count")))
                    || Term.plain(column.name).equals("no"))));
  }

  private boolean looksMeasured(Column column) {
    boolean known = Kind.of(column.name) != Kind.OTHER;
    if (column.range.getMax() == column.range.getMin()) {
      return false;
    }
    if (column.range.getCount() < Column.TELLING_ROWS) {
      return true;
    }
    boolean code =
        !known
            && !column.isFractional()
            && ((column.distinct() <= 3 && column.filled() >= 20)
                || column.range.getMin() > 1e8
                || column.counts.keySet().stream().anyMatch(text -> text.matches("0\\d+")));
    return !code && !isConstantBySensor(column);
  }

  /**
   * Whether a column describes the sensor, such as a screen's depth: it has no more values at a
   * site than the site has instruments, however often they report.
   */
  boolean isConstantBySensor(Column column) {
    if (sensor.isEmpty()) {
      return false;
    }
    List<Column> owner =
        Stream.concat(
                sensor.stream(),
                table.free().stream()
                    .filter(other -> other.is(Term.SCREEN) && !other.equals(column)))
            .toList();
    Map<String, Set<String>> texts = new HashMap<>();
    Map<String, Map<String, Integer>> rowsAtATime = new HashMap<>();
    for (int row = 0; row < column.texts.length; row++) {
      if (!column.texts[row].isEmpty()) {
        String id = Repeats.key(owner, row);
        texts.computeIfAbsent(id, unused -> new HashSet<>()).add(column.texts[row]);
        rowsAtATime
            .computeIfAbsent(id, unused -> new HashMap<>())
            .merge(Repeats.key(place, row), 1, Integer::sum);
      }
    }
    long changing =
        texts.entrySet().stream()
            .filter(
                own -> {
                  Collection<Integer> times =
                      rowsAtATime.getOrDefault(own.getKey(), Map.of()).values();
                  return own.getValue().size()
                      > (times.size() < 2 ? 1 : Math.min(MAX_INSTRUMENTS, Collections.max(times)));
                })
            .count();
    // Rain, or a coarse wind vane, may well stay as it is for a few readings, and at all but a few
    // sites.
    boolean known = Kind.of(column.name) != Kind.OTHER;
    return changing <= (known || 2 * column.distinct() < texts.size() ? 0 : texts.size() / 10)
        && (!known ? 2 : 2 * column.distinct() < texts.size() || !column.isFractional() ? 6 : 3)
                * texts.values().stream().mapToInt(Set::size).sum()
            <= column.filled();
  }

  /** Writes {@code input.calm}: each direction with the speed whose name is most like its own. */
  private void writeCalms(List<Variable> variables, Collection<Column> columns) {
    List<String> speeds =
        (names != null
                ? variables.stream().map(Variable::field)
                : columns.stream().filter(Column::isNumeric).map(column -> column.name))
            .filter(name -> kindOf(name) == Kind.SPEED)
            .toList();
    List<String> steady =
        speeds.stream()
            .filter(name -> !Term.plain(name).matches(".*(gust|gst|max|peak).*"))
            .toList();
    Map<String, String> calms = new LinkedHashMap<>();
    for (Variable variable : variables) {
      if (variable.kind() == Kind.DIRECTION
          && !Term.plain(variable.name()).matches(".*(wave|swell|mwd).*")
          && (names == null || !table.nesting.entries().isEmpty())) {
        Text.nearest(variable.field(), steady.isEmpty() ? speeds : steady)
            .ifPresent(speed -> calms.put(variable.name(), Keys.scalar(speed)));
      }
    }
    if (!calms.isEmpty()) {
      keys.input.put("calm", Keys.map(calms), "where the speed is 0, there is no direction");
    }
  }

  boolean flagsNonDetects(Column column) {
    return nonDetects.isFlag(column);
  }

  /** The words that stand for no value in the columns of values. */
  List<String> markWords() {
    List<String> marks = new ArrayList<>();
    for (Column column : measured) {
      for (String word : table.words(column)) {
        if (nonDetects.explains(column, word)) {
          continue;
        }
        boolean usual = Column.isMissingWord(word);
        boolean repeated =
            column.counts.getOrDefault(word, 0) > 1 || word.matches("\\p{L}{1,8}|[<>].*");
        if ((usual || (repeated && word.length() < 30)) && !marks.contains(word)) {
          marks.add(word);
          if (!usual || word.matches("(?i)n\\.?d\\.?")) {
            keys.doubt(
                Text.quote(word)
                    + " in "
                    + Text.quote(column.name)
                    + " is taken as no value"
                    + (word.matches("[<>].*|T|(?i)trace|tr|ip|n\\.?d\\.?")
                        ? ". If it is a trace or past a limit of detection, leaving it out biases"
                            + " the map: move it to input.non-detects."
                        : "."));
          }
        }
      }
    }
    return marks;
  }
}
