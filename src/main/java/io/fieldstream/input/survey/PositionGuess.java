package io.fieldstream.input.survey;

import io.fieldstream.input.table.Coordinates;
import io.fieldstream.input.table.InputException;
import io.fieldstream.input.table.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The coordinates in a table, longitude first.
 *
 * @param doubt what the user should check, or empty
 */
record PositionGuess(List<Column> axes, boolean degrees, String doubt) {
  /** Takes the columns that the user names, or that look like a position. */
  static Optional<PositionGuess> of(Table table, List<String> given) {
    if (given.isEmpty()) {
      return byName(table).or(() -> byValues(table));
    }
    if (given.size() > 3) {
      throw new InputException("--position takes up to three names");
    }
    given.forEach(name -> table.take(Coordinates.cellOf(name), "--position"));
    List<Column> axes = given.stream().map(name -> axis(table, name)).toList();
    boolean degrees = axes.size() == 2 && fits(axes.get(0), 360) && fits(axes.get(1), 90);
    return Optional.of(
        degrees && (!axes.get(1).is(Term.Y) || looksLikeDegrees(axes))
            ? new PositionGuess(axes, true, "")
            : new PositionGuess(axes, false, ""));
  }

  static Optional<PositionGuess> byName(Table table) {
    Optional<Column> longitude =
        table.find(PositionGuess::holdsCoordinates, Term.LONGITUDE, Term.LONGITUDE_WITHIN);
    Optional<Column> latitude =
        table.find(PositionGuess::holdsCoordinates, Term.LATITUDE, Term.LATITUDE_WITHIN);
    if (longitude.isPresent() && latitude.isPresent() && !longitude.equals(latitude)) {
      PositionGuess plain = named(take(table, longitude.get()), take(table, latitude.get()));
      return Optional.of(
          plain.degrees ? plain.towards(table, 0, "West").towards(table, 1, "South") : plain);
    }
    return inList(table).or(() -> inOneCell(table)).or(() -> flat(table));
  }

  /** Turns an axis round if its name says that it counts that way, and its values have no sign. */
  private PositionGuess towards(Table table, int index, String side) {
    Column axis = axes.get(index);
    char letter = side.charAt(0);
    if (!axis.name.matches("(?i).*([^\\p{L}]|deg)(" + letter + "|" + side + ")[^\\p{L}]*")
        || axis.name.matches("(?i).*[EN] ?/.*")
        || !axis.mostly(text -> Text.number(text, true) > 0)) {
      return this;
    }
    List<Column> turned = new ArrayList<>(axes);
    turned.set(index, axis(table, axis.name + "#" + letter));
    String told =
        Text.quote(axis.name)
            + " is taken as degrees "
            + side.toLowerCase(Locale.ROOT)
            + ". If that is wrong, pass --position LON,LAT.";
    return new PositionGuess(turned, true, (doubt + " " + told).strip());
  }

  private static PositionGuess named(Column longitude, Column latitude) {
    if (fits(longitude, 360) && fits(latitude, 90)) {
      return new PositionGuess(List.of(longitude, latitude), true, "");
    }
    String start = Text.quote(latitude.name) + " holds such as " + Text.quote(latitude.example());
    return fits(longitude, 90) && fits(latitude, 360)
        ? new PositionGuess(
            List.of(latitude, longitude),
            true,
            start + ", which is no latitude, so the two coordinates are taken as swapped.")
        : new PositionGuess(
            List.of(longitude, latitude),
            false,
            start + ", so the position is taken as flat coordinates, not degrees.");
  }

  /** A JSON list of coordinates, which GeoJSON writes longitude first. */
  private static Optional<PositionGuess> inList(Table table) {
    for (Column first : table.free()) {
      String list = first.name.replaceFirst("/0$", "");
      if (!list.equals(first.name) && Term.POINT.names(list) && first.isNumeric()) {
        Column one = take(table, first);
        Column two = take(table, axis(table, list + "/1"));
        table.take(axis(table, list + "/2"));
        return Optional.of(
            list.endsWith("/coordinates") ? named(one, two) : unnamed(one, two, list));
      }
    }
    return Optional.empty();
  }

  private static Optional<PositionGuess> inOneCell(Table table) {
    for (Column cell : table.free()) {
      boolean wkt = cell.example().matches("(?i)(SRID.*)?POINT.*");
      if (!cell.isNumeric()
          && (cell.is(Term.POINT)
              || wkt
              || cell.example().matches(".*\\d\\.\\d{3}.*\\d\\.\\d{3}.*"))
          && cell.mostly(text -> Coordinates.split(text).size() >= 2)) {
        table.take(cell);
        Column one = axis(table, cell.name + "#1");
        Column two = axis(table, cell.name + "#2");
        return Optional.of(wkt ? named(one, two) : unnamed(one, two, cell.name));
      }
    }
    return Optional.empty();
  }

  /** Two coordinates whose order must be told from their values, or else from custom. */
  private static PositionGuess unnamed(Column one, Column two, String name) {
    String plain = Term.plain(name);
    if (!fits(one, 90)
        || plain.matches(".*(lo?ng?.*lat|x_?y).*")
        || one.example().matches(".*[EW].*")) {
      return named(one, two);
    }
    boolean sure =
        !fits(two, 90) || plain.matches(".*lat.*l(on|ng).*") || one.example().matches(".*[NS].*");
    return new PositionGuess(
        List.of(two, one),
        true,
        sure
            ? ""
            : "In "
                + Text.quote(name)
                + ", "
                + one.example()
                + " is taken as the latitude and "
                + two.example()
                + " as the longitude. If that is wrong, run again with --position '"
                + one.name
                + ","
                + two.name
                + "'.");
  }

  private static Optional<PositionGuess> flat(Table table) {
    List<Column> axes = new ArrayList<>();
    for (Term term : List.of(Term.X, Term.Y)) {
      Optional<Column> axis = table.find(Column::isNumeric, term);
      if (axis.isEmpty()) {
        break;
      }
      axes.add(take(table, axis.get()));
    }
    if (axes.size() == 2
        && fits(axes.get(0), 180)
        && fits(axes.get(1), 90)
        && looksLikeDegrees(axes)) {
      return Optional.of(
          new PositionGuess(
              axes,
              true,
              Text.quote(axes.get(0).name)
                  + " and "
                  + Text.quote(axes.get(1).name)
                  + " are taken as longitude and latitude, by their values. If they are flat"
                  + " coordinates, remove space.distance, and rescale the kernels."));
    }
    // A z that hardly spreads is an elevation, and one with nothing beside it is the variable.
    if (axes.size() == 2 && table.free().stream().filter(Column::isFractional).count() > 1) {
      table
          .take(z -> z.isNumeric() && span(z) > 0.05 * span(axes.get(0)), Term.Z)
          .ifPresent(axes::add);
    }
    return axes.isEmpty() ? Optional.empty() : Optional.of(new PositionGuess(axes, false, ""));
  }

  /** A plot's coordinates start near its origin; a network's degrees lie far from theirs. */
  private static boolean looksLikeDegrees(List<Column> axes) {
    return axes.stream().allMatch(axis -> axis.mostly(text -> text.matches(".*[.,]\\d{3,}")))
        && Math.abs(axes.get(1).range.getAverage()) > Math.max(10, 1.5 * span(axes.get(1)));
  }

  /** Two neighbouring columns of fine numbers that change together, as a site's do. */
  private static Optional<PositionGuess> byValues(Table table) {
    List<Column> free = List.copyOf(table.free());
    for (int i = 1; i < free.size(); i++) {
      List<Column> pair = free.subList(i - 1, i + 1);
      PositionGuess guess = new PositionGuess(pair, true, "");
      int distinct = Math.min(pair.get(0).distinct(), pair.get(1).distinct());
      if (pair.stream().allMatch(PositionGuess::couldBeDegrees)
          && (fits(pair.get(0), 90) || fits(pair.get(1), 90))
          && distinct > 2
          && guess.places() <= 1.3 * distinct
          && (2 * guess.places() <= table.rows.size()
              ? looksFar(pair) || span(pair.get(0)) + span(pair.get(1)) > 30
              : looksFar(pair) && table.names().size() < 8)) {
        return Optional.of(guessed(table, pair));
      }
    }
    return Optional.empty();
  }

  /** A station list must have a position, so less is asked of its columns: two of fine numbers. */
  static Optional<PositionGuess> inStationList(Table list) {
    List<Column> free = List.copyOf(list.free());
    return IntStream.range(1, free.size())
        .mapToObj(i -> free.subList(i - 1, i + 1))
        .filter(
            pair ->
                pair.stream()
                    .allMatch(
                        column ->
                            column.isFractional()
                                && fits(column, 180)
                                && column.mostly(text -> text.matches("[-+]?\\d+[.,]\\d{2,}"))))
        .filter(pair -> fits(pair.get(0), 90) || fits(pair.get(1), 90))
        .findFirst()
        .map(pair -> guessed(list, pair));
  }

  private static PositionGuess guessed(Table table, List<Column> pair) {
    PositionGuess ordered =
        unnamed(take(table, pair.get(0)), take(table, pair.get(1)), "the columns' order");
    return new PositionGuess(
        ordered.axes,
        true,
        "No column is named as a position. By their values, "
            + Text.quote(ordered.names().get(0))
            + " is taken as the longitude and "
            + Text.quote(ordered.names().get(1))
            + " as the latitude. If that is wrong, pass --position LON,LAT.");
  }

  private static boolean looksFar(List<Column> pair) {
    return looksLikeDegrees(pair) || looksLikeDegrees(List.of(pair.get(1), pair.get(0)));
  }

  private static boolean couldBeDegrees(Column column) {
    return Kind.of(column.name) == Kind.OTHER
        && column.filled() >= 0.9 * column.texts.length
        && !column.name.contains("(")
        && fits(column, 180)
        && column.mostly(text -> text.matches("-?\\d+[.,]\\d{3,}"));
  }

  private static boolean holdsCoordinates(Column column) {
    return column.mostly(text -> Double.isFinite(Coordinates.number(text)));
  }

  private static Column take(Table table, Column column) {
    return axis(table, table.take(column).name);
  }

  private static Column axis(Table table, String name) {
    return new Column(
        name,
        table.rows.stream()
            .map(row -> String.valueOf(Coordinates.text(row, name)))
            .toArray(String[]::new),
        Coordinates::number);
  }

  private static boolean fits(Column axis, double limit) {
    return 2 * axis.values().filter(value -> Math.abs(value) <= limit).count()
        > axis.range.getCount();
  }

  /** The spread of the middle of a column's values, which a stray one does not widen. */
  private static double span(Column axis) {
    double[] sorted = axis.values().sorted().toArray();
    return sorted.length == 0 ? 0 : sorted[sorted.length * 9 / 10] - sorted[sorted.length / 10];
  }

  List<String> names() {
    return axes.stream().map(axis -> axis.name).toList();
  }

  /** How far a sensor's position may wander, in coordinate units, and still be one place. */
  double tolerance() {
    double span = axes.stream().mapToDouble(PositionGuess::span).max().orElseThrow();
    return degrees ? Math.min(0.002, span > 0.002 ? span / 100 : 0.002) : span / 300;
  }

  /** A row's coordinates. */
  double[] at(int row) {
    return axes.stream().mapToDouble(axis -> axis.numbers[row]).toArray();
  }

  /** The different positions. */
  long places() {
    return IntStream.range(0, axes.get(0).texts.length)
        .mapToObj(row -> Arrays.toString(at(row)))
        .distinct()
        .count();
  }

  /** Writes the position into a section. */
  void write(Keys.Section section, Keys keys) {
    section.put(
        "position",
        Keys.list(names()),
        degrees ? "longitude and latitude" : "taken as flat coordinates, not degrees");
    if (!doubt.isEmpty()) {
      keys.doubt(doubt);
    }
  }
}
