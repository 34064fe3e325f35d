package io.fieldstream.input.background;

import io.fieldstream.config.BackgroundConfig;
import io.fieldstream.config.Config;
import io.fieldstream.input.netcdf.Netcdf;
import io.fieldstream.input.netcdf.Role;
import io.fieldstream.input.netcdf.TimeAxis;
import io.fieldstream.input.netcdf.Variable;
import io.fieldstream.input.table.Text;
import io.fieldstream.space.Space;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A variable of a NetCDF file: on rows and columns, with two-dimensional coordinates, or scattered.
 */
final class NetcdfSource implements Source {
  /** The most values that are read at once. */
  private static final int BAND = 1 << 20;

  private final Path path;
  private final String name;
  private final String unit;
  private final NetcdfTimes times;
  private final Map<String, Integer> selected = new HashMap<>();

  /** The one or two dimensions along which the places lie, the slower first. */
  private final List<String> plane;

  private final Resampling weights;
  private @Nullable Netcdf file;

  static NetcdfSource open(Path path, BackgroundConfig wanted, Config config, Geometries geometries)
      throws IOException {
    try (Netcdf file = Netcdf.open(path)) {
      return new NetcdfSource(path, file, wanted, config, geometries);
    }
  }

  private NetcdfSource(
      Path path, Netcdf opened, BackgroundConfig wanted, Config config, Geometries geometries)
      throws IOException {
    this.path = path;
    Space space = config.space();
    List<String> placed =
        opened.variables().stream()
            .filter(
                variable ->
                    isData(opened, variable)
                        && !position(opened, variable, wanted, space).isEmpty())
            .map(Variable::name)
            .toList();
    if (placed.isEmpty()) {
      throw new IOException(
          "it has no "
              + (wanted.position().isEmpty()
                  ? space.onGlobe() ? "longitudes and latitudes" : Names.list(wanted.axes())
                  : Names.list(wanted.position()))
              + " to place its values by. Name them, as in "
              + Names.example(wanted, "position: [lon, lat]")
              + ", or add them to a projected grid, as docs/background.md shows");
    }
    name = Names.variable(wanted, config, placed);
    Variable data = opened.variable(name).orElseThrow();
    unit = data.says("units");
    times = new NetcdfTimes(opened, data, wanted);
    List<Variable> axes = position(opened, data, wanted, space);
    plane =
        data.dimensions().stream()
            .filter(
                along ->
                    !times.dimensions().contains(along)
                        && !wanted.select().containsKey(along)
                        && axes.stream().anyMatch(axis -> axis.length(along) > 1))
            .toList();
    if (plane.isEmpty() || plane.size() > 2) {
      throw new IOException(
          Text.quote(name) + " has no map: its places lie along " + plane.size() + " dimensions");
    }
    select(opened, data, wanted);
    boolean rows =
        axes.size() == 1
            ? plane.size() == 1
            : plane.size() == 2
                && axes.stream().allMatch(axis -> along(axis).size() == 1)
                && !along(axes.get(0)).equals(along(axes.get(1)));
    List<double[]> coordinates = new ArrayList<>();
    for (Variable axis : axes) {
      coordinates.add(coordinates(axis, rows ? along(axis) : plane, data));
    }
    int[] strides =
        rows
            ? axes.stream()
                .mapToInt(axis -> along(axis).contains(fast()) ? 1 : data.length(fast()))
                .toArray()
            : new int[0];
    if (!rows && axes.size() == 1) {
      throw new IOException(Text.quote(name) + " lies on a plane, and the sensors on a line");
    }
    weights =
        geometries.of(
            coordinates, strides, space.hasLongitude() || Role.LONGITUDE.fits(axes.get(0)));
    if (weights.needed().length == 0) {
      throw geometries.elsewhere(coordinates);
    }
  }

  private String fast() {
    return plane.get(plane.size() - 1);
  }

  private List<String> along(Variable axis) {
    return plane.stream().filter(axis.dimensions()::contains).toList();
  }

  private static boolean isData(Netcdf file, Variable variable) {
    return !variable.isText()
        && !TimeAxis.is(variable)
        && !variable.dimensions().equals(List.of(variable.name()))
        && Arrays.stream(Role.values()).noneMatch(role -> role.fits(variable))
        && file.variables().stream()
            .noneMatch(
                other ->
                    Stream.of("bounds", "coordinates")
                        .anyMatch(key -> other.attributes().words(key).contains(variable.name())));
  }

  /** The variables that give a value's position; none unless there is one for each axis. */
  private static List<Variable> position(
      Netcdf file, Variable data, BackgroundConfig wanted, Space space) {
    List<Variable> fitting =
        file.variables().stream()
            .filter(
                other ->
                    !other.name().equals(data.name())
                        && !other.isText()
                        && !other.dimensions().isEmpty()
                        && data.dimensions().containsAll(other.dimensions()))
            .sorted(
                Comparator.comparing(
                    other -> !data.attributes().words("coordinates").contains(other.name())))
            .toList();
    Function<List<String>, List<Predicate<Variable>>> called =
        names ->
            names.stream()
                .<Predicate<Variable>>map(one -> other -> other.name().equalsIgnoreCase(one))
                .toList();
    List<Predicate<Variable>> degrees = List.of(Role.LONGITUDE::fits, Role.LATITUDE::fits);
    List<List<Predicate<Variable>>> ways =
        !wanted.position().isEmpty()
            ? List.of(called.apply(wanted.position()))
            : space.onGlobe()
                ? List.of(degrees, called.apply(wanted.axes()))
                : Role.LONGITUDE.isCalled(wanted.axes().get(0))
                    ? List.of(called.apply(wanted.axes()), degrees)
                    : List.of(
                        called.apply(wanted.axes()), List.of(Role.X::fits, Role.Y::fits), degrees);
    return ways.stream()
        .map(
            way ->
                way.stream()
                    .limit(wanted.axes().size())
                    .flatMap(test -> fitting.stream().filter(test).limit(1))
                    .toList())
        .filter(found -> found.size() == wanted.axes().size())
        .findFirst()
        .orElse(List.of());
  }

  /** Takes one index along each dimension that is neither of time nor of the map. */
  private void select(Netcdf opened, Variable data, BackgroundConfig wanted) throws IOException {
    List<String> others =
        data.dimensions().stream()
            .filter(along -> !plane.contains(along) && !times.dimensions().contains(along))
            .toList();
    for (String along : wanted.select().keySet()) {
      if (!others.contains(along)) {
        throw new IOException(
            Text.quote(name)
                + " has no dimension "
                + Text.quote(along)
                + " to select along"
                + (others.isEmpty() ? "" : ", but " + Names.list(others)));
      }
    }
    for (String along : others) {
      Variable labels =
          opened
              .variable(along)
              .filter(found -> !found.isText() && found.dimensions().equals(List.of(along)))
              .orElse(null);
      double[] choices =
          labels == null
              ? IntStream.range(0, data.length(along)).asDoubleStream().toArray()
              : labels.values();
      Double asked = wanted.select().get(along);
      int index =
          asked == null
              ? choices.length == 1 ? 0 : -1
              : IntStream.range(0, choices.length)
                  .filter(i -> (float) choices[i] == asked.floatValue())
                  .findFirst()
                  .orElse(-1);
      if (index < 0) {
        List<String> spelled =
            Arrays.stream(choices)
                .mapToObj(choice -> Float.toString((float) choice).replaceFirst("\\.0$", ""))
                .toList();
        throw new IOException(
            Text.quote(name)
                + " has a map for each "
                + Text.quote(along)
                + ": "
                + Names.list(spelled)
                + ". Choose one, as in "
                + Names.example(
                    wanted,
                    "select: {"
                        + Text.printable(along)
                        + ": "
                        + spelled.stream().findFirst().orElse("0")
                        + "}"));
      }
      selected.put(along, index);
    }
  }

  /**
   * A coordinate over some dimensions. One that also has a time, as WRF's do, is taken at the
   * first.
   */
  private static double[] coordinates(Variable axis, List<String> over, Variable data)
      throws IOException {
    int[] count =
        axis.dimensions().stream()
            .mapToInt(along -> over.contains(along) ? axis.length(along) : 1)
            .toArray();
    double[] stored = axis.values(new int[count.length], count);
    int[] strides = new int[2];
    for (int d = count.length - 1, stride = 1; d >= 0; stride *= count[d], d--) {
      if (over.contains(axis.dimensions().get(d))) {
        strides[over.size() - 1 - over.indexOf(axis.dimensions().get(d))] = stride;
      }
    }
    int width = data.length(over.get(over.size() - 1));
    int height = over.size() == 1 ? 1 : data.length(over.get(0));
    return IntStream.range(0, Math.multiplyExact(width, height))
        .mapToDouble(i -> stored[i % width * strides[0] + i / width * strides[1]])
        .toArray();
  }

  @Override
  public List<Stamp> stamps() {
    return times.stamps();
  }

  @Override
  public String unit() {
    return unit;
  }

  /** Reads only the rows and columns that are needed, in bands. */
  @Override
  public Picture read(int stamp) throws IOException {
    if (file == null) {
      file = Netcdf.open(path);
    }
    Variable data =
        file.variable(name).orElseThrow(() -> new IOException("it has changed while it was read"));
    Map<String, Integer> at = new HashMap<>(selected);
    at.putAll(times.indices(stamp));
    int[] start = data.dimensions().stream().mapToInt(along -> at.getOrDefault(along, 0)).toArray();
    int[] count = data.dimensions().stream().mapToInt(along -> 1).toArray();
    int width = data.length(fast());
    int[] needed = weights.needed();
    IntSummaryStatistics columns =
        Arrays.stream(needed).map(place -> place % width).summaryStatistics();
    int left = columns.getMin();
    int wide = columns.getMax() - left + 1;
    start[data.dimensions().indexOf(fast())] = left;
    count[data.dimensions().indexOf(fast())] = wide;
    double[] values = new double[needed.length];
    for (int k = 0; k < needed.length; ) {
      int top = needed[k] / width;
      int rows = Math.min(Math.max(1, BAND / wide), needed[needed.length - 1] / width - top + 1);
      if (plane.size() == 2) {
        start[data.dimensions().indexOf(plane.get(0))] = top;
        count[data.dimensions().indexOf(plane.get(0))] = rows;
      }
      double[] band = data.values(start, count);
      for (; k < needed.length && needed[k] / width < top + rows; k++) {
        values[k] = band[(needed[k] / width - top) * wide + needed[k] % width - left];
      }
    }
    return weights.apply(values);
  }

  @Override
  public void rest() throws IOException {
    Netcdf open = file;
    file = null;
    if (open != null) {
      open.close();
    }
  }

  @Override
  public void close() throws IOException {
    rest();
  }
}
