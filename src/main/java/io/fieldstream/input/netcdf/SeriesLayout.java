package io.fieldstream.input.netcdf;

import io.fieldstream.input.table.Text;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * How a file of series is a table: which dimensions its rows run along, and which variables are its
 * columns. This covers CF's discrete sampling geometries, whether orthogonal, incomplete or ragged.
 */
final class SeriesLayout {
  /** A variable with further dimensions, such as a soil's depths, has at most so many columns. */
  private static final int MOST_SPREAD = 24;

  /** A ragged array's way from each of its elements to the station or profile that owns it. */
  record Owner(String child, String parent, int[] indices) {}

  /**
   * A column of the table.
   *
   * @param at its index along the dimensions that the rows lack
   */
  record Column(String name, Variable variable, Map<String, Integer> at) {}

  /** A variable with an element for each row. */
  final Variable measure;

  /** Each after the one that gives its child's index. */
  final List<Owner> owners;

  final List<Column> columns = new ArrayList<>();
  final List<String> leftOut = new ArrayList<>();
  private final Netcdf file;
  private final List<Owner> allOwners = new ArrayList<>();

  SeriesLayout(Netcdf file) throws IOException {
    this.file = file;
    List<Variable> plain = new ArrayList<>();
    for (Variable variable : file.variables()) {
      if (!variable.says("sample_dimension").isEmpty()
          || !variable.says("instance_dimension").isEmpty()) {
        allOwners.add(owner(variable));
      } else if (!isNamedBy(variable, "bounds") && !isNamedBy(variable, "grid_mapping")) {
        plain.add(variable);
      }
    }
    measure = measure(plain);
    owners = ownersOf(measure);
    Set<String> reached = reached(measure);
    for (Variable variable : plain) {
      addColumns(variable, reached);
    }
    refuseGrid();
  }

  private boolean isNamedBy(Variable variable, String attribute) {
    return file.variables().stream()
        .anyMatch(other -> other.attributes().words(attribute).contains(variable.name()));
  }

  private int length(String dimension) {
    return file.variables().stream()
        .filter(variable -> variable.dimensions().contains(dimension))
        .mapToInt(variable -> variable.length(dimension))
        .max()
        .orElse(0);
  }

  private Owner owner(Variable link) throws IOException {
    if (link.dimensions().size() != 1) {
      throw new IOException(
          Text.quote(link.name()) + " ties readings to stations, and must have one dimension");
    }
    double[] numbers = link.values();
    String samples = link.says("sample_dimension");
    if (samples.isEmpty()) {
      String parent = link.says("instance_dimension");
      int count = length(parent);
      return new Owner(
          link.dimensions().get(0),
          parent,
          Arrays.stream(numbers).mapToInt(i -> i >= 0 && i < count ? (int) i : -1).toArray());
    }
    int[] indices = new int[length(samples)];
    Arrays.fill(indices, -1);
    for (int station = 0, from = 0; station < numbers.length; station++) {
      if (numbers[station] < 0 || numbers[station] > indices.length - from) {
        throw new IOException(
            "the counts in "
                + Text.quote(link.name())
                + " do not fit the "
                + indices.length
                + " elements along "
                + Text.quote(samples));
      }
      Arrays.fill(indices, from, from + (int) numbers[station], station);
      from += (int) numbers[station];
    }
    return new Owner(samples, link.dimensions().get(0), indices);
  }

  private List<Owner> ownersOf(Variable variable) {
    List<Owner> found = new ArrayList<>();
    List<String> known = new ArrayList<>(variable.dimensions());
    for (int d = 0; d < known.size(); d++) {
      for (Owner owner : allOwners) {
        if (owner.child.equals(known.get(d)) && !known.contains(owner.parent)) {
          found.add(owner);
          known.add(owner.parent);
        }
      }
    }
    return found;
  }

  /** The dimensions along which an element of a variable has an index. */
  private Set<String> reached(Variable variable) {
    Set<String> all = new HashSet<>(variable.dimensions());
    ownersOf(variable).forEach(owner -> all.add(owner.parent));
    return all;
  }

  /** Whether a variable says what was measured, and not where or when. */
  boolean isData(Variable variable) {
    return !variable.isText()
        && !variable.dimensions().isEmpty()
        && !TimeAxis.is(variable)
        && !variable.dimensions().equals(List.of(variable.name()))
        && variable.says("cf_role").isEmpty()
        && !isNamedBy(variable, "coordinates")
        && Arrays.stream(Role.values()).noneMatch(role -> role.fits(variable));
  }

  /** Of the data that change in time and place, one with the dimensions that most of them have. */
  private Variable measure(List<Variable> plain) throws IOException {
    Map<Set<String>, List<Variable>> alike = new LinkedHashMap<>();
    for (Variable variable : plain) {
      if (isData(variable)) {
        alike
            .computeIfAbsent(Set.copyOf(variable.dimensions()), unused -> new ArrayList<>())
            .add(variable);
      }
    }
    Function<Predicate<Variable>, Function<List<Variable>, Boolean>> having =
        test ->
            group ->
                plain.stream()
                    .filter(test)
                    .filter(other -> Variable.size(other.shape()) > 1)
                    .anyMatch(other -> reached(group.get(0)).containsAll(other.dimensions()));
    return alike.values().stream()
        .max(
            Comparator.comparing(having.apply(TimeAxis::is))
                .thenComparing(having.apply(Role.LONGITUDE::fits))
                .thenComparing(group -> !ownersOf(group.get(0)).isEmpty())
                .thenComparingInt(List::size)
                .thenComparingInt(group -> -group.get(0).dimensions().size()))
        .orElseThrow(() -> new IOException("it is NetCDF or HDF5, but has no series of numbers"))
        .get(0);
  }

  private void addColumns(Variable variable, Set<String> reached) throws IOException {
    List<String> further =
        variable.dimensions().stream().filter(along -> !reached.contains(along)).toList();
    long count = Variable.size(further.stream().mapToInt(variable::length).toArray());
    boolean follows = variable.dimensions().containsAll(measure.dimensions());
    if (count != 1 && !(follows && count <= MOST_SPREAD)) {
      if (isData(variable)) {
        leftOut.add(variable.name());
      }
      return;
    }
    for (int k = 0; k < count; k++) {
      Map<String, Integer> at = new HashMap<>();
      StringBuilder name = new StringBuilder(variable.name());
      int rest = k;
      for (String along : further) {
        at.put(along, rest % variable.length(along));
        name.append(count == 1 ? "" : "_" + label(along, rest % variable.length(along)));
        rest /= variable.length(along);
      }
      columns.add(new Column(name.toString(), variable, at));
    }
  }

  private String label(String along, int index) throws IOException {
    Variable labels =
        file.variable(along).filter(one -> one.dimensions().equals(List.of(along))).orElse(null);
    return labels == null
        ? Integer.toString(index)
        : labels.isText()
            ? labels.texts().get(index)
            : SeriesRows.number(labels.values()[index], labels.isSingle());
  }

  /** The first column that passes a test; one that the data name as a coordinate comes first. */
  Optional<Column> find(Predicate<Variable> test) {
    List<String> named = measure.attributes().words("coordinates");
    return columns.stream()
        .filter(column -> test.test(column.variable))
        .min(
            Comparator.<Column, Boolean>comparing(
                    column ->
                        !named.contains(column.name) && !measure.dimensions().contains(column.name))
                .thenComparingInt(column -> -column.variable.dimensions().size()));
  }

  /** The readings' own time, and not that of a model's run. */
  Optional<Column> time() {
    return find(one -> TimeAxis.is(one) && one.says("standard_name").equals("time"))
        .or(() -> find(TimeAxis::is));
  }

  /** The longitude and latitude, or else the projected axes, or none. */
  List<Column> position() {
    return Stream.of(List.of(Role.LONGITUDE, Role.LATITUDE), List.of(Role.X, Role.Y))
        .map(roles -> roles.stream().flatMap(role -> find(role::fits).stream()).toList())
        .filter(axes -> axes.size() == 2)
        .findFirst()
        .orElse(List.of());
  }

  /** A grid's places lie along two dimensions, and neither is the time's. */
  private void refuseGrid() throws IOException {
    List<String> ofTime = time().map(time -> time.variable.dimensions()).orElse(List.of());
    if (position().stream()
            .flatMap(axis -> axis.variable.dimensions().stream())
            .filter(along -> measure.length(along) > 1 && !ofTime.contains(along))
            .distinct()
            .count()
        > 1) {
      throw new IOException(
          "it is a grid, and not stations' series. Leave it out of the readings, and give it to"
              + " init as --background FILE, or in the config as field.background");
    }
  }
}
