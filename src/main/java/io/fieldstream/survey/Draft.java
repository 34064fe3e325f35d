package io.fieldstream.survey;

import com.fasterxml.jackson.databind.node.TextNode;
import io.fieldstream.config.Config;
import io.fieldstream.config.Durations;
import io.fieldstream.space.Geometry;
import io.fieldstream.space.Space;
import io.fieldstream.table.InputException;
import io.fieldstream.table.Text;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A commented config for a file. */
public final class Draft {
  private static final int MAX_VARIABLES = 8;
  private static final String NOT_MEASURED =
      "(.*_)?(id|index|code|flag|qc|quality|type|version|count)|elev.*|alt|altitude.*|height|depth|indoor|exact_location|year|month|day|hour|minute|f_(cnt|port)|rssi|snr|.*time.*|location";
  private static final List<String> WINDOWS =
      List.of("1s", "10s", "1m", "5m", "10m", "15m", "30m", "1h", "3h", "6h", "12h", "1d", "7d");

  private final Path file;
  private final Columns columns;
  private final List<Column> position;
  private final boolean degrees;
  private final StringBuilder yaml = new StringBuilder();

  private Draft(Path file) {
    this.file = file;
    columns = new Columns(file);
    position = columns.takePosition();
    if (position.isEmpty()) {
      throw new InputException(
          "found no position in "
              + file
              + ": no columns are called lon and lat, or x and y. If positions come from a station"
              + " list, start from config/purpleair.yaml");
    }
    degrees = position.size() == 2 && position.get(1).isCalled(".*(lat|breite).*");
  }

  /**
   * Drafts a config.
   *
   * @param timeFormat empty to work it out
   * @throws InputException if the file leaves something open that must not be guessed
   */
  public static String of(Path file, String timeFormat) {
    Draft draft = new Draft(file);
    int variables = draft.addInput(timeFormat);
    String anywhere =
        draft.degrees
            ? "{geometry: sphere}"
            : "{geometry: "
                + draft.flatGeometry()
                + ", bounds: ["
                + "[-1e99, 1e99], ".repeat(draft.position.size())
                + "]}";
    Extent extent =
        new Extent(file, Config.parse(draft.yaml + "window: all\nspace: " + anywhere, file));
    draft.addWindow(extent);
    draft.addSpace(extent);
    draft.addModels(extent, Config.parse(draft.yaml.toString(), file).space(), variables);
    return draft.yaml.toString();
  }

  /** Returns the number of variables. */
  private int addInput(String timeFormat) {
    TimeGuess time = TimeGuess.of(columns, timeFormat);
    Optional<Column> sensor =
        columns.take(
            column -> !column.texts.isEmpty(),
            "(station|site|location|device|sensor)_?(id|index|code|number)",
            "station|site|sensor|device|stn|location|buoy|icao|aqsid",
            "id",
            "name");
    Optional<Column> name =
        columns.take(
            column -> !column.isNumeric(),
            "parameter(_?name)?|variable|value_type|pollutant|element|measurand|metric");
    Optional<Column> value =
        name.flatMap(
            unused ->
                columns.take(
                    column -> column.numbers.getCount() > 0,
                    "value|measurement|result|concentration"));
    List<Column> measured = value.map(List::of).orElseGet(this::measuredColumns);
    List<String> fields =
        value.isPresent()
            ? name.orElseThrow().texts.entrySet().stream()
                .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
                .limit(MAX_VARIABLES)
                .map(Map.Entry::getKey)
                .toList()
            : measured.stream().map(column -> column.name).toList();
    if (fields.isEmpty()) {
      throw new InputException("found no column of measurements in " + file);
    }
    List<String> shortNames =
        fields.stream()
            .map(
                field ->
                    field.startsWith("/") ? field.substring(field.lastIndexOf('/') + 1) : field)
            .toList();
    List<String> variables = Set.copyOf(shortNames).size() == fields.size() ? shortNames : fields;
    line(
        "# Drafted from "
            + Text.printable(file.getFileName().toString())
            + ", "
            + columns.rows
            + " rows. Each comment says what was guessed; docs/config.md has every key.");
    String stem =
        file.getFileName()
            .toString()
            .replaceFirst("\\..*", "")
            .replaceAll("[^A-Za-z0-9]+", "-")
            .replaceAll("^-|-$", "")
            .toLowerCase(Locale.ROOT);
    line("name: " + (stem.isEmpty() || stem.length() > 100 ? "network" : stem));
    line(
        "\n# "
            + (value.isPresent()
                ? "The commonest names in " + Text.quote(name.orElseThrow().name)
                : "The best filled columns of numbers")
            + ". Covariances use the samples that have them all.");
    line("variables: " + list(variables) + "\n\ninput:");
    line(
        sensor
            .map(column -> "  sensor: " + scalar(column.name) + "  # guessed from its name")
            .orElse("  # No column looks like a sensor's id, so each row is its own sensor."));
    line(
        time.columns().isEmpty()
            ? "  # No column looks like a time."
            : "  time: "
                + list(time.columns())
                + "  # taken as UTC unless it says otherwise; set zone if it is local");
    if (!time.format().isEmpty()) {
      line("  time-format: " + scalar(time.format()));
    }
    line(
        "  position: "
            + list(position.stream().map(column -> column.name).toList())
            + (degrees
                ? "  # degrees, by their names"
                : "  # taken as flat coordinates, not degrees"));
    if (!columns.entries.isEmpty()) {
      line("  entries: " + scalar(columns.entries) + "  # a nested list");
    }
    value.ifPresent(
        column ->
            line(
                "  variable: "
                    + scalar(name.orElseThrow().name)
                    + "  # one value a row\n  value: "
                    + scalar(column.name)));
    if (!variables.equals(fields)) {
      line(
          "  fields: {"
              + IntStream.range(0, fields.size())
                  .mapToObj(i -> scalar(variables.get(i)) + ": " + scalar(fields.get(i)))
                  .collect(Collectors.joining(", "))
              + "}");
    }
    List<String> marks =
        measured.stream().flatMap(column -> column.marks.stream()).distinct().toList();
    if (!marks.isEmpty()) {
      line("  missing: " + list(marks) + "  # these occur, and look like marks of no value");
    }
    return variables.size();
  }

  private List<Column> measuredColumns() {
    List<Column> numeric =
        columns.free().stream()
            .filter(
                column ->
                    column.isNumeric()
                        && column.numbers.getMax() > column.numbers.getMin()
                        && !column.isCalled(NOT_MEASURED))
            .toList();
    long fullest = numeric.stream().mapToLong(column -> column.numbers.getCount()).max().orElse(0);
    return numeric.stream()
        .filter(column -> column.numbers.getCount() >= 0.6 * fullest)
        .limit(MAX_VARIABLES)
        .toList();
  }

  private void addWindow(Extent extent) {
    extent
        .interval()
        .ifPresentOrElse(
            interval -> {
              long days = interval.toDays();
              String size =
                  days >= 360
                      ? "1y"
                      : days >= 27
                          ? "1mo"
                          : WINDOWS.stream()
                              .filter(
                                  length ->
                                      Durations.parse(length).toMillis()
                                          >= 0.9 * interval.toMillis())
                              .findFirst()
                              .orElse("1mo");
              line(
                  "\n# A sensor typically reports every "
                      + (days > 1
                          ? days + " days"
                          : interval.toString().substring(2).toLowerCase(Locale.ROOT))
                      + ". Live, add a grace for readings that come late.\nwindow: {size: "
                      + size
                      + "}");
            },
            () ->
                line(
                    "\n"
                        + "# Most sensors report once, so there is one window. For a live feed, use"
                        + " such as {size: 1h}.\n"
                        + "window: all"));
  }

  private void addSpace(Extent extent) {
    if (degrees && extent.axes[0].getMax() - extent.axes[0].getMin() > 180) {
      line("\n# The sensors span over half the globe. Distances are in km.");
      line("space: {geometry: sphere}");
      return;
    }
    List<String> bounds = new ArrayList<>();
    for (int axis = 0; axis < extent.axes.length; axis++) {
      DoubleSummaryStatistics range = extent.axes[axis];
      double span = range.getMax() > range.getMin() ? range.getMax() - range.getMin() : 1;
      int digits = (int) Math.ceil(-Math.log10(span / 30));
      double limit = !degrees ? Double.MAX_VALUE : axis == 0 ? 180 : 90;
      bounds.add(
          "["
              + rounded(Math.max(-limit, range.getMin() - span / 100), digits, RoundingMode.FLOOR)
              + ", "
              + rounded(Math.min(limit, range.getMax() + span / 100), digits, RoundingMode.CEILING)
              + "]");
    }
    line(
        "\nspace:\n  geometry: "
            + flatGeometry()
            + "\n  bounds: "
            + bounds
            + "  # just around the file's positions");
    if (degrees) {
      line("  distance: great-circle  # so kernels are in km");
    }
  }

  private void addModels(Extent extent, Space space, int variables) {
    BigDecimal width = new BigDecimal(extent.spacing(space), new MathContext(2));
    line(
        "\n# The first ring holds about six neighbours of a typical site.\ncovariance:\n  kernels: "
            + IntStream.range(0, 4)
                .mapToObj(
                    ring ->
                        "{ring: ["
                            + plain(width.multiply(BigDecimal.valueOf(ring)))
                            + ", "
                            + plain(width.multiply(BigDecimal.valueOf(ring + 1L)))
                            + "]}")
                .toList());
    if (variables > 1) {
      line("\nsources: {statistic: lcov-norm, test: true}");
    }
    int dimensions = space.dimensions();
    int levels = dimensions == 3 ? 2 : 3;
    long nodes =
        Math.max(
            6,
            Math.min(
                dimensions == 3 ? 8 : 40,
                Math.round(2 * Math.pow(extent.sites(), 1.0 / dimensions) / (1 << (levels - 1)))));
    line(
        "\n# The finest level is sized for the "
            + extent.sites()
            + " sites.\nbasis: {levels: "
            + levels
            + (space.geometry() == Geometry.SPHERE
                ? ", start-level: " + (extent.sites() > 1500 ? 4 : 3)
                : ", nodes: " + nodes)
            + "}");
    yaml.append(
        """

        # A map of each variable on a grid, and each sample beside what its neighbours imply.
        field: {lambda: fit, residuals: true}

        # Remove the mark to be told of faulty sensors.
        # alerts: {}
        """);
  }

  private String flatGeometry() {
    return List.of("interval", "rectangle", "box").get(position.size() - 1);
  }

  private static String rounded(double number, int digits, RoundingMode mode) {
    return plain(BigDecimal.valueOf(number).setScale(digits, mode));
  }

  private static String plain(BigDecimal number) {
    return number.stripTrailingZeros().toPlainString();
  }

  private static String list(List<String> names) {
    return names.stream().map(Draft::scalar).toList().toString();
  }

  /** A JSON string is also a YAML one, and keeps a column's name from being read as syntax. */
  private static String scalar(String text) {
    return text.matches("-?[\\p{L}\\d_/][\\p{L}\\d_./-]*")
        ? text
        : TextNode.valueOf(text).toString();
  }

  private void line(String text) {
    yaml.append(text).append('\n');
  }
}
