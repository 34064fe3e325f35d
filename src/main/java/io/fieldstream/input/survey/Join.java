package io.fieldstream.input.survey;

import io.fieldstream.config.IdMatch;
import io.fieldstream.input.table.InputException;
import io.fieldstream.input.table.Text;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A column of the readings and one of a station list whose values match.
 *
 * @param share the part of the readings' ids that the list has
 * @param merit that, with what the names and the rule add or take away
 */
record Join(Column readings, Column list, IdMatch match, double share, double merit) {
  private static final double LEAST_SHARE = 0.25;
  private static final List<Term> IDS =
      List.of(Term.STATION_ID, Term.DEVICE_ID, Term.STATION, Term.ID, Term.NAME);

  /** The best join of some columns with those of a list, whatever they are called. */
  static Optional<Join> best(Collection<Column> candidates, Table list) {
    List<Column> keys =
        list.free().stream()
            .filter(column -> !column.isFractional() || isId(column))
            .filter(column -> 5 * column.distinct() >= list.rows.size() || isId(column))
            .toList();
    Map<List<Object>, Set<String>> rewritten = new HashMap<>();
    List<Join> joins = new ArrayList<>();
    for (Column own : candidates) {
      boolean measured =
          own.is(Term.VARIABLE)
              || (own.isNumeric()
                  && !isId(own)
                  && (own.isFractional() || Kind.of(own.name) != Kind.OTHER));
      for (Column key : measured ? List.<Column>of() : keys) {
        List<IdMatch> matches = matches(own, key);
        double share = 0;
        for (int i = 0; i < matches.size() && share < 1; i++) {
          IdMatch match = matches.get(i);
          Set<String> ours = rewritten.computeIfAbsent(List.of(own, match), id -> ids(own, match));
          Set<String> theirs =
              rewritten.computeIfAbsent(List.of(key, match), id -> ids(key, match));
          // A rule that makes two ids one would mix their sensors.
          if (ours.size() == own.distinct() && theirs.size() == key.distinct()) {
            share =
                (double) ours.stream().filter(theirs::contains).count() / Math.max(1, ours.size());
            joins.add(
                new Join(
                    own,
                    key,
                    match,
                    share,
                    3 * share + merit(own, key) - (i < 2 ? 0.01 * i : 0.1 + 1e-3 * i)));
          }
        }
      }
    }
    return joins.stream()
        .filter(
            join ->
                join.share
                    >= (isId(join.readings) || !join.readings.isNumeric() ? LEAST_SHARE : 0.8))
        .max(Comparator.comparingDouble(Join::merit));
  }

  private static Set<String> ids(Column column, IdMatch match) {
    return column.counts.keySet().stream().map(match::apply).collect(Collectors.toSet());
  }

  private static double merit(Column own, Column key) {
    return (isId(own) ? 0.3 : 0)
        + (isId(key) ? 0.2 : 0)
        + (own.isNumeric() && own.template.isEmpty() ? 0 : 0.1)
        + (own.name.equalsIgnoreCase(key.name) ? 0.1 : 0)
        - (own.is(Term.NAME) ? 0.15 : 0)
        - 1.0 / own.distinct()
        - (!isId(key) && key.isCounter() ? isId(own) ? 0.1 : 0.4 : 0)
        + 0.3 * key.distinct() / key.texts.length;
  }

  private static boolean isId(Column column) {
    return IDS.stream().anyMatch(column::is) || column.name.matches("\\$(column|file|folder)");
  }

  /** The ways to match, the strictest first. */
  private static List<IdMatch> matches(Column own, Column key) {
    List<IdMatch> matches =
        new ArrayList<>(List.of(IdMatch.EXACT, new IdMatch(IdMatch.Rule.LOOSE, List.of())));
    List<String> ours = affixes(own);
    List<String> theirs = affixes(key);
    Stream.of(ours, theirs)
        .flatMap(List::stream)
        .forEach(affix -> matches.add(new IdMatch(IdMatch.Rule.LOOSE, List.of(affix))));
    List<String> both = Stream.concat(ours.stream(), theirs.stream()).distinct().toList();
    if (both.size() > 1) {
      matches.add(new IdMatch(IdMatch.Rule.LOOSE, both));
    }
    if (!own.isNumeric() || !key.isNumeric()) {
      matches.add(new IdMatch(IdMatch.Rule.DIGITS, List.of()));
    }
    return matches;
  }

  /** What all of a column's ids start or end with, without cutting a number. */
  private static List<String> affixes(Column column) {
    String start = column.example();
    String end = start;
    for (String id : column.counts.keySet()) {
      while (!id.startsWith(start)) {
        start = start.substring(0, start.length() - 1);
      }
      while (!id.endsWith(end)) {
        end = end.substring(1);
      }
    }
    return Stream.of(
            start.replaceFirst("\\d+$", ""),
            start.replaceFirst("[\\p{L}\\d]+$", ""),
            end.replaceFirst("^\\d+", ""))
        .filter(affix -> !affix.isEmpty() && affix.length() < 60)
        .distinct()
        .toList();
  }

  /** The refusal when nothing joins, with an id from each side. */
  static InputException failure(Table readings, List<Column> candidates, Table list) {
    return new InputException(
        "no column of "
            + readings
            + " matches one of the station list "
            + list
            + ". The readings have "
            + (candidates.stream()
                    .anyMatch(
                        column ->
                            !column.name.startsWith("$") && (isId(column) || !column.isNumeric()))
                ? likeliest(
                    candidates.stream().filter(column -> !column.name.startsWith("$")).toList())
                : readings.parts.size() > 1
                    ? "files such as " + Text.quote(readings.parts.get(0).name())
                    : "the columns " + Keys.some(readings.names()))
            + ", and the list has "
            + likeliest(List.copyOf(list.free()))
            + ". Make the ids agree, or give the right list with --locations");
  }

  private static String likeliest(List<Column> columns) {
    return IDS.stream()
        .flatMap(term -> columns.stream().filter(column -> column.is(term)))
        .findFirst()
        .or(() -> columns.stream().filter(column -> !column.isNumeric()).findFirst())
        .or(() -> columns.stream().findFirst())
        .map(column -> Text.quote(column.example()) + " in " + Text.quote(column.name))
        .orElse("no ids");
  }

  /** Writes the list's side of the join. */
  void write(Keys keys) {
    keys.locations.put(
        "sensor",
        List.of(list.name),
        String.format(Locale.ROOT, "it has %.0f%% of the readings' ids", 100 * share));
    if (match.rule() != IdMatch.Rule.EXACT) {
      keys.locations.put(
          "match",
          match.rule().name().toLowerCase(Locale.ROOT),
          "the ids are spelled such as "
              + Text.quote(readings.example())
              + " and "
              + Text.quote(list.example()));
    }
    if (!match.strip().isEmpty()) {
      keys.locations.put("strip", Keys.list(match.strip()), "");
    }
  }
}
