package io.fieldstream.input.survey;

import io.fieldstream.input.files.Part;
import io.fieldstream.input.table.Expectation;
import io.fieldstream.input.table.InputException;
import io.fieldstream.input.table.Template;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Sorts tables into readings, station lists and others. */
record Sources(List<Part> readings, List<Part> lists) {
  /** Tables with one header, and what a glance at the first shows. */
  private record Group(
      List<Part> parts,
      List<String> names,
      List<String> time,
      List<String> position,
      boolean listLike) {
    static Group of(List<Part> parts, Hints hints) {
      Table table = new Table(parts.subList(0, 1), Table.Depth.GLANCE);
      Optional<PositionGuess> position = PositionGuess.byName(table);
      List<String> time =
          hints.time().isEmpty()
              ? TimeColumns.find(table).stream().map(column -> column.name).toList()
              : hints.time().stream().filter(table.names()::contains).toList();
      boolean measures =
          table.free().stream().anyMatch(column -> Kind.of(column.name) != Kind.OTHER);
      return new Group(
          parts,
          table.names(),
          time,
          position.map(PositionGuess::names).orElse(List.of()),
          position.isPresent()
              && (time.isEmpty()
                  || (!measures && 2 * position.get().places() > table.rows.size())));
    }

    long bytes() {
      return parts.stream().mapToLong(Part::bytes).sum();
    }

    boolean goesWith(Group main) {
      return equals(main)
          || (names.containsAll(main.time)
              && position.equals(main.position)
              && !(main.time.isEmpty() && (position.isEmpty() || !time.isEmpty())));
    }
  }

  /** Sorts them, and writes the keys that let a replay do the same. */
  static Sources of(List<Part> given, List<Part> givenLists, Hints hints, Keys keys) {
    List<Part> all = Stream.concat(given.stream(), givenLists.stream()).toList();
    if (given.isEmpty()) {
      throw new InputException("found no table to read");
    }
    if (all.stream().anyMatch(part -> part.kind() != Part.Kind.STORED)) {
      throw new InputException("init reads its files twice, so it cannot take a pipe");
    }
    if (given.size() == 1 && givenLists.size() <= 1) {
      return new Sources(given, givenLists);
    }
    List<Part> lists = givenLists;
    if (givenLists.size() > 1) {
      lists = largestList(groups(givenLists, hints, keys)).map(Group::parts).orElse(givenLists);
    }
    List<String> listed = lists.stream().map(Part::source).toList();
    List<Part> others = given.stream().filter(part -> !listed.contains(part.source())).toList();
    List<Group> groups = groups(others.isEmpty() ? given : others, hints, keys);
    Optional<Group> list = givenLists.isEmpty() ? largestList(groups) : Optional.empty();
    boolean hasList = list.isPresent() || !givenLists.isEmpty();
    Group main =
        groups.stream()
            .max(
                Comparator.<Group, Boolean>comparing(
                        group -> !group.listLike && !group.time.isEmpty())
                    .thenComparing(group -> hasList != !group.position.isEmpty())
                    .thenComparingLong(Group::bytes))
            .orElseThrow();
    if (main.position.isEmpty() && list.isPresent()) {
      lists = list.get().parts;
    }
    List<Part> kept =
        groups.stream()
            .filter(group -> group.goesWith(main))
            .flatMap(group -> group.parts.stream())
            .toList();
    List<Part> readings = given.stream().filter(new HashSet<>(kept)::contains).toList();
    if (!lists.isEmpty() && (lists.size() != givenLists.size() || others.size() < given.size())) {
      keys.locations.put(
          "from", patterns(lists, readings), "the station list, among the other tables");
    }
    List<Part> rest = new ArrayList<>(others);
    rest.removeAll(new HashSet<>(readings));
    rest.removeAll(lists);
    if (!rest.isEmpty()) {
      List<String> skipped = patterns(rest, readings);
      keys.input.put("skip", skipped, "these lack the readings' columns");
      keys.doubt(
          "Left out, since they lack the columns of "
              + readings.get(0).source()
              + ": "
              + Keys.some(skipped)
              + ".");
    }
    return new Sources(readings, lists);
  }

  private static Optional<Group> largestList(List<Group> groups) {
    return groups.stream().filter(Group::listLike).max(Comparator.comparingLong(Group::bytes));
  }

  /** A table that cannot be read is left out, unless all are so. One with no rows does no harm. */
  private static List<Group> groups(List<Part> parts, Hints hints, Keys keys) {
    Map<List<String>, List<Part>> byHeader = new LinkedHashMap<>();
    List<InputException> failures = new ArrayList<>();
    for (Part part : parts) {
      try {
        List<String> names = new ArrayList<>();
        part.read(Expectation.NOTHING, 1, bytes -> {}, row -> names.addAll(row.names()));
        byHeader.computeIfAbsent(names, unused -> new ArrayList<>()).add(part);
      } catch (InputException e) {
        failures.add(e);
      }
    }
    List<Group> groups = new ArrayList<>();
    for (List<Part> alike : byHeader.values()) {
      try {
        groups.add(Group.of(alike, hints));
      } catch (InputException e) {
        failures.add(e);
      }
    }
    if (groups.isEmpty()) {
      throw failures.get(0);
    }
    failures.stream().limit(3).forEach(failure -> keys.doubt(failure.getMessage() + "."));
    return groups;
  }

  /**
   * The names of some parts; with a star for their numbers, if that takes in none of the others.
   */
  private static List<String> patterns(List<Part> parts, List<Part> others) {
    List<String> starred =
        parts.stream().map(part -> part.name().replaceAll("\\d+", "*")).distinct().toList();
    boolean safe =
        starred.stream()
            .map(Template::new)
            .noneMatch(name -> others.stream().anyMatch(other -> name.matches(other.name())));
    return safe && starred.size() < parts.size()
        ? starred
        : parts.stream().map(Part::name).distinct().toList();
  }
}
