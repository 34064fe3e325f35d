package io.fieldstream.input.background;

import static java.util.Objects.requireNonNull;

import io.fieldstream.config.BackgroundConfig;
import io.fieldstream.config.Config;
import io.fieldstream.input.files.Part;
import io.fieldstream.input.files.Parts;
import io.fieldstream.input.netcdf.Role;
import io.fieldstream.input.table.Coordinates;
import io.fieldstream.input.table.Expectation;
import io.fieldstream.input.table.InputException;
import io.fieldstream.input.table.Row;
import io.fieldstream.input.table.Rows;
import io.fieldstream.input.table.Text;
import io.fieldstream.input.table.TimeParser;
import java.io.IOException;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A table with a time, a position and a value in each row. It is read once, into a scratch file.
 */
final class TableSource implements Source {
  /** What models and GIS write for no value, besides numbers too large to be any. */
  private static final List<String> USUAL_MARKS =
      List.of("-999", "-9999", "-99999", "-32767", "-32768");

  private static final double TOO_LARGE = 1e19;

  private final BackgroundConfig wanted;
  private final Config config;
  private final Geometries geometries;
  private final Sheaves sheaves = new Sheaves();
  private final Map<Stamp, Integer> stamps = new LinkedHashMap<>();
  private final Set<String> marks = new HashSet<>(USUAL_MARKS);
  private final Set<Double> markedNumbers = new HashSet<>();
  private final TimeParser plainTimes;
  private final TimeParser runTimes;
  private TimeParser times;
  private @Nullable TableColumns columns;

  /** A sheaf's places in order, each with its last value. */
  private record Places(List<double[]> coordinates, double[] values) {}

  private TableSource(BackgroundConfig wanted, Config config, Geometries geometries)
      throws IOException {
    this.wanted = wanted;
    this.config = config;
    this.geometries = geometries;
    marks.addAll(wanted.missing());
    marks.forEach(mark -> markedNumbers.add(Text.number(mark, false)));
    markedNumbers.remove(Double.NaN);
    times = config.input().times();
    plainTimes = times.withoutFormat();
    runTimes = times.withoutFormat();
  }

  static TableSource open(Path path, BackgroundConfig wanted, Config config, Geometries geometries)
      throws IOException {
    TableSource source = new TableSource(wanted, config, geometries);
    try {
      for (Part part : Parts.of(List.of(path))) {
        try (Rows rows = part.opener().open(Expectation.NOTHING, bytes -> {})) {
          for (Row row = rows.next(); row != null; row = rows.next()) {
            source.add(row);
          }
        }
      }
      source.sheaves.finish();
      source.check();
      return source;
    } catch (IOException | RuntimeException e) {
      source.close();
      throw e;
    }
  }

  private void add(Row row) throws IOException {
    if (row instanceof Row.Broken broken) {
      throw new InputException(row.origin() + ": " + broken.problem());
    }
    if (columns == null) {
      columns = TableColumns.find(row.names(), wanted, config);
    }
    String text = Objects.toString(row.get(columns.value()), "");
    double value = Text.number(text, row.hasDecimalCommas());
    boolean absent =
        Text.isAbsent(text)
            || marks.contains(text)
            || markedNumbers.contains(value)
            || Math.abs(value) > TOO_LARGE;
    if (!absent && Double.isNaN(value)) {
      throw new InputException(
          row.origin()
              + ": "
              + Text.quote(columns.value())
              + " is "
              + Text.quote(text)
              + ", not a number. If it means no value, write "
              + Names.example(wanted, "missing: [" + Text.quote(text) + "]"));
    }
    long run = columns.run().isEmpty() ? NONE : run(Objects.toString(row.get(columns.run()), ""));
    Stamp stamp = new Stamp(time(row, columns.time()), NONE, NONE, run);
    sheaves.add(
        stamps.computeIfAbsent(stamp, key -> stamps.size()),
        coordinate(row, columns.position().get(0)),
        columns.position().size() == 1 ? 0 : coordinate(row, columns.position().get(1)),
        absent ? Double.NaN : value);
  }

  /** A run that is no time, such as a label, ranks no row over another. */
  private long run(String text) {
    try {
      return runTimes.parse(text);
    } catch (DateTimeException e) {
      return NONE;
    }
  }

  /** Times are written as the sensors' are, or else in a way that needs no format. */
  private long time(Row row, List<String> names) {
    if (names.isEmpty()) {
      return NONE;
    }
    String text =
        names.size() == 1
            ? Objects.toString(row.get(names.get(0)), "")
            : names.stream()
                .map(name -> Objects.toString(row.get(name), ""))
                .collect(Collectors.joining(" "));
    try {
      return times.parse(text);
    } catch (DateTimeException e) {
      try {
        long time = plainTimes.parse(text);
        times = stamps.isEmpty() ? plainTimes : times;
        return time;
      } catch (DateTimeException again) {
        throw new InputException(
            row.origin()
                + ": the time "
                + Text.quote(text)
                + " cannot be read. Write it as the sensors' times are, or as 2024-01-31T12:00Z");
      }
    }
  }

  private static double coordinate(Row row, String name) {
    String text = Objects.toString(Coordinates.text(row, name), "");
    double number = Coordinates.number(text);
    if (!Double.isFinite(number)) {
      throw new InputException(
          row.origin()
              + ": "
              + Text.quote(name)
              + " is "
              + Text.quote(text)
              + ", not a coordinate");
    }
    return number + 0.0;
  }

  /** A satellite's passes may each miss the bounds, but not all of them. */
  private void check() throws IOException {
    if (stamps.isEmpty()) {
      throw new IOException("it has no rows");
    }
    for (int stamp = 0; stamp < stamps.size(); stamp++) {
      if (resample(places(stamp)).isPresent()) {
        return;
      }
    }
    throw geometries.elsewhere(places(0).coordinates);
  }

  private Places places(int stamp) throws IOException {
    double[] rows = sheaves.read(stamp);
    int width = Sheaves.WIDTH;
    int[] order =
        IntStream.range(0, rows.length / width)
            .boxed()
            .sorted(
                Comparator.comparingDouble((Integer i) -> rows[width * i + 1])
                    .thenComparingDouble(i -> rows[width * i]))
            .mapToInt(i -> width * i)
            .toArray();
    int kept = 0;
    int differing = 0;
    for (int row : order) {
      int last = order[Math.max(0, kept - 1)];
      if (kept > 0 && rows[row] == rows[last] && rows[row + 1] == rows[last + 1]) {
        differing += Double.compare(rows[row + 2], rows[last + 2]) == 0 ? 0 : 1;
        kept--;
      }
      order[kept++] = row;
    }
    if (differing > kept / 4) {
      throw new IOException(
          requireNonNull(columns).time().isEmpty()
              ? "it has several values for a place, and no column that is known as the time. Name"
                  + " it, as in "
                  + Names.example(wanted, "time: valid")
              : "it has several values for a place and time, as if of several levels or members."
                  + " Keep one, or tell runs apart by a column 'run' with the time when each"
                  + " began");
    }
    int[] own = Arrays.copyOf(order, kept);
    IntFunction<double[]> column =
        c -> Arrays.stream(own).mapToDouble(row -> rows[row + c]).toArray();
    return new Places(
        IntStream.range(0, wanted.axes().size()).mapToObj(column).toList(), column.apply(2));
  }

  /** Empty if the places lie elsewhere. */
  private Optional<Picture> resample(Places places) {
    boolean longitudes =
        config.space().hasLongitude()
            || Role.LONGITUDE.isCalled(requireNonNull(columns).position().get(0));
    List<double[]> lines = places.coordinates.stream().map(TableSource::distinct).toList();
    double cells = lines.stream().mapToDouble(line -> line.length).reduce(1, (a, b) -> a * b);
    boolean rows = cells <= 2.0 * places.values.length;
    int width = lines.get(0).length;
    double[] values = rows ? new double[(int) cells] : places.values;
    if (rows) {
      Arrays.fill(values, Double.NaN);
      for (int i = 0; i < places.values.length; i++) {
        int row =
            lines.size() == 1 ? 0 : Arrays.binarySearch(lines.get(1), places.coordinates.get(1)[i]);
        values[row * width + Arrays.binarySearch(lines.get(0), places.coordinates.get(0)[i])] =
            places.values[i];
      }
    }
    Resampling weights =
        rows
            ? geometries.of(lines, Arrays.copyOf(new int[] {1, width}, lines.size()), longitudes)
            : geometries.of(places.coordinates, new int[0], longitudes);
    return weights.needed().length == 0
        ? Optional.empty()
        : Optional.of(
            weights.apply(
                Arrays.stream(weights.needed()).mapToDouble(place -> values[place]).toArray()));
  }

  private static double[] distinct(double[] coordinates) {
    double[] sorted = Arrays.stream(coordinates).sorted().toArray();
    return IntStream.range(0, sorted.length)
        .filter(i -> i == 0 || sorted[i] != sorted[i - 1])
        .mapToDouble(i -> sorted[i])
        .toArray();
  }

  @Override
  public List<Stamp> stamps() {
    return List.copyOf(stamps.keySet());
  }

  @Override
  public String unit() {
    return requireNonNull(columns).unit();
  }

  @Override
  public Picture read(int stamp) throws IOException {
    return resample(places(stamp)).orElseGet(() -> Resampling.nowhere().apply(new double[0]));
  }

  @Override
  public void rest() {}

  @Override
  public void close() throws IOException {
    sheaves.close();
  }
}
