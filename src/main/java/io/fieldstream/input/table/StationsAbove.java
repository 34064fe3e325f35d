package io.fieldstream.input.table;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A station list in the comments above a table, whose rows name a station by its first column. */
final class StationsAbove {
  private static final Pattern NAMES = Pattern.compile("(?i)(?=.*\\blat)(?=.*\\blon)\\D*");

  private final List<String> names = new ArrayList<>();
  private final Map<String, List<String>> byId = new HashMap<>();
  private boolean ended;

  /** Takes a comment's text, and says whether it is a station of the list. */
  boolean add(String line) {
    if (byId.isEmpty() && line.length() < 300 && NAMES.matcher(line).matches()) {
      names.clear();
      Stream.of(line.strip().split("[\\s,;]+", -1)).forEach(name -> names.add("$" + name));
      return false;
    }
    if (ended || names.size() < 3) {
      return false;
    }
    // The last column, a name, may hold spaces.
    List<String> cells = List.of(line.strip().split(":?(\\s*[;\\t]\\s*|,\\s+|\\s+)", names.size()));
    boolean station =
        cells.size() >= names.size() - 1
            && cells.stream().skip(1).filter(cell -> cell.matches("-?\\d+[.,]\\d+")).count() >= 2;
    ended = !station && !byId.isEmpty();
    if (station) {
      byId.put(cells.get(0), cells);
    }
    return station;
  }

  /** The list's columns but the first, each with a dollar sign in front. */
  List<String> labels() {
    return byId.isEmpty() ? List.of() : names.subList(1, names.size());
  }

  /** What the list says of a row's station; null if it has no such column or station. */
  @Nullable String get(String label, Row row) {
    int index = byId.isEmpty() ? -1 : Text.indexOf(label, names);
    List<String> cells =
        index < 1
            ? null
            : byId.get(Objects.toString(row.get(names.get(0).substring(1).replace("$", "")), ""));
    return cells == null || index >= cells.size() ? null : cells.get(index);
  }
}
