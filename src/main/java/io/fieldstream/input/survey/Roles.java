package io.fieldstream.input.survey;

import io.fieldstream.input.table.InputException;
import io.fieldstream.input.table.RowReader;
import io.fieldstream.input.table.Text;
import io.fieldstream.input.table.TimeParser;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The first pass: gives the columns their parts to play, and writes the keys that say so. */
final class Roles {
  final Table table;
  final PositionGuess position;
  final TimeGuess time;
  final List<VariableGuess.Variable> variables;

  /** The words that mean no value. */
  final List<String> markWords;

  /** The column of the sites' heights. */
  final Optional<String> elevation;

  /** Whether rows have both an id and a position of their own. */
  final boolean canSnap;

  /** The rows to leave out, as YAML by column. */
  final Map<String, String> drop = new LinkedHashMap<>();

  private final Keys keys;
  private final List<Column> sensor = new ArrayList<>();
  private final @Nullable Table list;
  private String sensorReason = "";

  /** The station list's column of ids. */
  private @Nullable Column listedIds;

  Roles(Sources sources, Hints given, Keys keys) {
    this.keys = keys;
    list = sources.lists().isEmpty() ? null : new Table(sources.lists(), Table.Depth.LIST);
    PositionGuess listed =
        list == null
            ? null
            : PositionGuess.of(list, given.or(list.heading().declared()).position())
                .or(() -> PositionGuess.inStationList(list))
                .orElseThrow(() -> noPosition(list, false));
    table = WideGuess.read(sources, list, keys);
    Hints hints = given.or(table.heading().declared());
    writeShape();
    Optional<PositionGuess> own =
        list == null ? PositionGuess.of(table, hints.position()) : PositionGuess.byName(table);
    position = listed != null ? listed : own.orElseThrow(() -> noPosition(table, true));
    time = TimeGuess.of(table, hints, keys);
    boolean hasId = list != null ? join(list, hints) : findSensor(hints);
    position.write(list != null ? keys.locations : keys.input, keys);
    canSnap = hasId && list == null;
    List<Column> place = new ArrayList<>(sensor);
    place.addAll(time.columns());
    place.add(time.joined());
    if (list == null) {
      place.addAll(position.axes());
    }
    VariableGuess measured = new VariableGuess(table, keys, sensor, place);
    variables = measured.find();
    markWords = measured.markWords();
    writeSensor();
    if (!sensor.isEmpty() && hints.sensor().isEmpty()) {
      addInstruments(measured);
    }
    dropIndoors();
    dropInvalid();
    doubtFlags(measured);
    doubtUnits();
    Optional<Column> height = (list != null ? list : table).find(Column::isNumeric, Term.ELEVATION);
    height.ifPresent(this::doubtHeights);
    elevation = height.map(one -> one.name);
  }

  private static InputException noPosition(Table table, boolean couldBeListed) {
    return new InputException(
        "found no position in "
            + table
            + ", whose columns are "
            + Keys.some(table.names())
            + ". If it has one, pass --position LON,LAT with its names, or one name for a distance"
            + " along a river or road"
            + (couldBeListed ? ". If positions are in a station list, pass --locations FILE" : ""));
  }

  /** Units are taken from the first file, so the others must agree with it. */
  private void doubtUnits() {
    for (VariableGuess.Variable variable : variables) {
      List<String> units =
          table.rows.stream()
              .map(row -> row.heading().declared().units().getOrDefault(variable.field(), ""))
              .filter(unit -> !unit.isEmpty())
              .distinct()
              .toList();
      if (units.size() > 1) {
        keys.doubt(
            "The files give "
                + Text.quote(variable.name())
                + " in "
                + Keys.some(units)
                + ", and are read as they are. input.rescale converts some sensors' values.");
      }
    }
  }

  private void writeShape() {
    List<String> leftOut = table.heading().declared().leftOut();
    if (!leftOut.isEmpty()) {
      keys.doubt(
          "Left out, since they have other dimensions than the rest: " + Keys.some(leftOut) + ".");
    }
    if (table.names().get(0).equals(RowReader.UNNAMED + 1)) {
      keys.input.put("columns", Keys.list(table.names()), "the file has no header");
      keys.doubt("The file has no header, so every column's part is guessed from its values.");
    }
    if (!table.nesting.rows().isEmpty()) {
      keys.input.put("rows", List.of(table.nesting.rows()), "the list of rows");
    }
    if (!table.nesting.entries().isEmpty()) {
      keys.input.put("entries", List.of(table.nesting.entries()), "a nested list");
    }
    if (!table.thousands.isEmpty()) {
      keys.input.put("thousands", Keys.scalar(table.thousands), "the mark between thousands");
    }
  }

  private boolean findSensor(Hints hints) {
    if (!hints.sensor().isEmpty()) {
      if (!hints.sensor().equals(Hints.NO_COLUMN)) {
        hints.sensor().forEach(name -> sensor.add(table.take(name, "--sensor")));
      }
      return !sensor.isEmpty();
    }
    SensorGuess guess = new SensorGuess(table, position, time);
    Optional<Column> id =
        table.heading().declared().sensor().stream()
            .findFirst()
            .map(name -> table.take(name, ""))
            .or(guess::find);
    if (id.isPresent()) {
      sensor.add(id.get());
      sensorReason = "such as " + Text.quote(id.get().example());
    } else if (!time.columns().isEmpty() || table.find(column -> true, Term.VARIABLE).isPresent()) {
      sensor.addAll(guess.positionCells());
      sensorReason = "no column looks like an id, so the position is the sensor";
    }
    return id.isPresent();
  }

  private boolean join(Table list, Hints hints) {
    List<Column> candidates = new ArrayList<>();
    if (hints.sensor().isEmpty()) {
      table.free().stream()
          .filter(column -> !column.name.equals("$value"))
          .forEach(candidates::add);
      candidates.addAll(NameParts.ofFiles(table, "sensor"));
    } else {
      candidates.add(table.take(hints.sensor().get(0), "--sensor"));
    }
    Join join =
        Join.best(candidates, list).orElseThrow(() -> Join.failure(table, candidates, list));
    sensor.add(table.take(join.readings()));
    sensorReason = "its values match the station list's " + Text.quote(join.list().name);
    join.write(keys);
    listedIds = join.list();
    String rows = list.nesting.rows().isEmpty() ? list.nesting.entries() : list.nesting.rows();
    if (!rows.isEmpty()) {
      keys.locations.put("rows", List.of(rows), "the list of stations");
    }
    if (list.names().get(0).equals(RowReader.UNNAMED + 1)) {
      keys.doubt(
          "The station list has no header, so its columns' parts are guessed from their values.");
    }
    Map<String, double[]> firsts = new HashMap<>();
    String[] ids = join.list().texts;
    if (IntStream.range(0, ids.length)
        .filter(row -> !ids[row].isEmpty() && !Double.isNaN(position.at(row)[0]))
        .anyMatch(
            row ->
                !Arrays.equals(
                    firsts.computeIfAbsent(ids[row], id -> position.at(row)), position.at(row)))) {
      addSince(list);
    }
    return true;
  }

  /** For a list in which a station has several positions. */
  private void addSince(Table list) {
    TimeParser own = new TimeParser(time.format(), ZoneOffset.UTC);
    list.find(
            column ->
                column.mostly(
                    text ->
                        TimeColumns.parses(own, text)
                            || TimeColumns.parses(own.withoutFormat(), text)),
            Term.START)
        .ifPresentOrElse(
            since -> keys.locations.put("since", List.of(since.name), "some stations have moved"),
            () ->
                keys.doubt(
                    "The station list has several positions for one id, and the last is used. If"
                        + " stations moved, set locations.since."));
  }

  /** An instrument's number is part of the sensor, where a site has several. */
  private void addInstruments(VariableGuess measured) {
    Repeats repeats = measured.repeats();
    List<String> instruments = new ArrayList<>();
    while (instruments.size() < 2) {
      List<Column> named =
          table.free().stream()
              .filter(
                  column ->
                      Stream.of(Term.INSTRUMENT, Term.SCREEN, Term.DEVICE_ID, Term.STATION)
                          .anyMatch(column::is))
              .toList();
      List<Column> others =
          table.free().stream()
              .filter(
                  column ->
                      (!column.isFractional() && column.distinct() <= 20)
                          || measured.isConstantBySensor(column))
              .filter(column -> Stream.of(Term.FLAG, Term.UNIT, Term.TIME).noneMatch(column::is))
              .toList();
      Optional<Column> part =
          repeats
              .explainedBy(named, 1)
              .or(() -> named.stream().filter(Roles::numbersInstruments).findFirst())
              .or(
                  () ->
                      named.stream()
                          .filter(column -> instruments.isEmpty() && tellsScreensApart(column))
                          .findFirst())
              .or(
                  () ->
                      50 * repeats.count() > table.rows.size()
                          ? repeats.explainedBy(others, 0.2)
                          : Optional.empty());
      if (part.isEmpty()) {
        return;
      }
      repeats.add(part.get());
      instruments.add(table.take(part.get()).name);
      keys.input.put("instrument", instruments, "a site has several, and each is a sensor");
      if (!numbersInstruments(part.get())) {
        keys.doubt(
            "A site has several readings at one time, which "
                + Text.quote(part.get().name)
                + " tells apart. All go into one map; input.keep chooses among them.");
      }
    }
  }

  /** A well's screens may be sampled on different days, and then no rows repeat each other. */
  private boolean tellsScreensApart(Column column) {
    long screens = Repeats.distinct(Stream.concat(sensor.stream(), Stream.of(column)).toList());
    return column.is(Term.SCREEN)
        && screens > Repeats.distinct(sensor)
        && 2 * screens <= table.rows.size();
  }

  /** Whether readings have a sensor's id, or a position that stands for one. */
  boolean hasSensor() {
    return !sensor.isEmpty();
  }

  /** The columns that have no part yet, in the readings and in the station list. */
  List<Column> describing() {
    return Stream.concat(Stream.of(table), Stream.ofNullable(list))
        .flatMap(one -> one.free().stream())
        .toList();
  }

  /** One of those columns' usual text for each sensor, if hardly any row has another. */
  Optional<Map<String, String>> bySensor(Column column) {
    Column ids = table.free().contains(column) ? null : listedIds;
    Map<String, List<String>> all = new TreeMap<>();
    for (int row = 0; row < column.texts.length; row++) {
      if (!column.texts[row].isEmpty()) {
        all.computeIfAbsent(
                ids == null ? Repeats.key(sensor, row) : ids.texts[row], id -> new ArrayList<>())
            .add(column.texts[row]);
      }
    }
    Map<String, String> usual = new TreeMap<>();
    int odd = 0;
    for (Map.Entry<String, List<String>> own : all.entrySet()) {
      List<String> texts = own.getValue();
      String commonest =
          Collections.max(
              new TreeSet<>(texts),
              Comparator.comparingInt(text -> Collections.frequency(texts, text)));
      usual.put(own.getKey(), commonest);
      odd += texts.size() - Collections.frequency(texts, commonest);
    }
    return 20 * odd > column.filled() ? Optional.empty() : Optional.of(usual);
  }

  /** Says so if the readings come from heights that no one surface describes. */
  private void doubtHeights(Column height) {
    double[] sorted = height.values().filter(value -> value > -500).sorted().toArray();
    if (sorted.length == 0) {
      return;
    }
    double low = sorted[sorted.length / 20];
    double high = sorted[sorted.length - 1 - sorted.length / 20];
    if (high - low > (Term.plain(height.name).contains("level") ? 30 : 1000)) {
      keys.doubt(
          "By "
              + Text.quote(height.name)
              + ", the readings come from very different heights, from "
              + Keys.plain(low)
              + " to "
              + Keys.plain(high)
              + ", and are mapped as one surface. To allow for the height, add it to"
              + " field.covariates (a grid then needs field.grid-covariates); or map the rows of"
              + " one layer at a time.");
    }
  }

  private static boolean numbersInstruments(Column column) {
    return Term.plain(column.name).matches("poc|instrument(_(no|nr|number|id))?")
        && column.distinct() > 1
        && column.filled() == column.texts.length;
  }

  private void writeSensor() {
    if (sensor.isEmpty()) {
      keys.doubt("No column looks like a sensor's id, so each row is its own sensor.");
      return;
    }
    String template = sensor.get(0).template;
    if (!template.isEmpty()
        && keys.input.lines().stream().noneMatch(line -> line.startsWith("file-name"))) {
      keys.input.put("file-name", Keys.scalar(template), "");
    }
    keys.input.put("sensor", sensor.stream().map(column -> column.name).toList(), sensorReason);
  }

  private void dropIndoors() {
    for (Column column : (list == null ? table : list).free()) {
      List<String> indoors =
          column.counts.keySet().stream()
              .filter(
                  text -> column.is(Term.INDOOR) && text.matches("(?i)1|true|yes|indoors?|inside"))
              .toList();
      if (!indoors.isEmpty() && column.distinct() > indoors.size()) {
        if (list == null) {
          drop.put(column.name, Keys.list(indoors));
        }
        keys.doubt(
            "By "
                + Text.quote(column.name)
                + ", some sensors are indoors. "
                + (list == null
                    ? "input.drop leaves them out."
                    : "Take them out of the station list, or they are mapped with the others."));
      }
    }
  }

  private void dropInvalid() {
    for (Column flag : table.free()) {
      List<String> invalid =
          flag.counts.keySet().stream()
              .filter(text -> text.matches("(?i)0|-\\d+|false|no?|invalid"))
              .toList();
      if (Term.plain(flag.name).matches("(is_)?valid(ity|ite|ez|o|e)?")
          && !invalid.isEmpty()
          && 2 * invalid.stream().mapToInt(text -> flag.counts.getOrDefault(text, 0)).sum()
              < flag.filled()) {
        drop.put(table.take(flag).name, Keys.list(invalid));
        keys.doubt(
            "Rows whose "
                + Text.quote(flag.name)
                + " is "
                + Keys.some(invalid)
                + " are taken as invalid, and left out.");
      }
    }
  }

  private void doubtFlags(VariableGuess measured) {
    table.free().stream()
        .filter(
            column ->
                column.is(Term.FLAG)
                    && !measured.flagsNonDetects(column)
                    && column.distinct() > 1
                    && column.distinct() <= 12)
        .findFirst()
        .ifPresent(
            flag ->
                keys.doubt(
                    Text.quote(flag.name)
                        + " looks like a quality flag, with "
                        + Keys.some(flag.counts.keySet())
                        + ". All rows are used; input.keep or input.drop chooses among them."));
  }
}
