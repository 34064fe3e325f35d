package io.fieldstream.input.survey;

import io.fieldstream.input.table.Bound;
import io.fieldstream.input.table.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Finds how a laboratory wrote the values that were too low to measure, and their limits. */
final class NonDetectGuess {
  private static final Pattern SURE_WORD =
      Pattern.compile(
          "(?i)<\\s*\\p{L}[\\p{L}.]*|b[dq]l|bl[dq]|blo[dq]|lo[dq]|n\\.?\\s?n\\.?|no[nt][-"
              + " ]?detect(ed)?|(present )?below .{0,30}(limit|detection|lo[dq])");

  /** In many networks, this is short for "no data". */
  private static final Pattern ND = Pattern.compile("(?i)n\\.?\\s?d\\.?");

  private static final Pattern TRACE = Pattern.compile("(?i)t|tr|trace|ip");

  private final Table table;
  private final Keys keys;
  private final List<Column> limits;
  private final Set<Column> flags = new HashSet<>();
  private final Map<String, String> rules = new LinkedHashMap<>();
  private final Map<String, Set<String>> taken = new HashMap<>();

  /** Takes the columns of limits, which would otherwise pass for variables. */
  NonDetectGuess(Table table, Keys keys) {
    this.table = table;
    this.keys = keys;
    limits =
        table.free().stream()
            .filter(column -> column.isNumeric() && column.is(Term.LIMIT))
            .map(table::take)
            .toList();
  }

  /** Whether a text in place of a number says that the value was too low to measure. */
  static boolean isWord(String text) {
    return text.length() < 50 && SURE_WORD.matcher(text).matches();
  }

  /** Whether a text in a column is read by a rule that was written, and so is no mark of a gap. */
  boolean explains(Column column, String text) {
    return taken.containsKey(column.name)
        && (taken.get(column.name).contains(text) || Bound.of(text, true, "") != null);
  }

  boolean isFlag(Column column) {
    return flags.contains(column);
  }

  /**
   * Writes a variable's rule, if its rows need one. {@code rows} are those of the sample that have
   * it.
   */
  void add(VariableGuess.Variable variable, int[] rows, List<Column> measured) {
    Column values = variable.values();
    List<String> texts = table.words(values);
    Optional<String> stated =
        texts.stream().filter(text -> Bound.of(text, true, "") != null).findFirst();
    Optional<Column> limitColumn = beside(values, limits, measured);
    boolean laboratory =
        stated.isPresent()
            || limitColumn.isPresent()
            || variable.kind() == Kind.OTHER
            || values.is(Term.VALUE);
    boolean couldBe =
        variable.kind() == Kind.OTHER
            || variable.kind() == Kind.CONCENTRATION
            || stated.isPresent();
    boolean positive = Arrays.stream(rows).noneMatch(row -> values.numbers[row] < 0);
    List<String> words =
        texts.stream()
            .filter(
                text ->
                    isWord(text)
                        || (ND.matcher(text).matches() && laboratory && couldBe && positive)
                        || (TRACE.matcher(text).matches() && variable.kind() == Kind.PRECIPITATION))
            .toList();
    Optional<Column> flag =
        beside(
            values,
            table.free().stream().filter(column -> !flagsIn(column, values).isEmpty()).toList(),
            measured);
    if (stated.isEmpty() && words.isEmpty() && flag.isEmpty()) {
      return;
    }
    Map<String, String> rule = new LinkedHashMap<>();
    List<String> signs = new ArrayList<>();
    stated.ifPresent(text -> signs.add(Text.quote(text)));
    if (!words.isEmpty()) {
      rule.put("words", Keys.list(words));
      signs.add(Keys.some(words));
    }
    flag.ifPresent(
        column -> {
          flags.add(column);
          rule.put("flag", Keys.scalar(column.name));
          rule.put("flags", Keys.list(flagsIn(column, values)));
          signs.add(Keys.some(flagsIn(column, values)) + " in " + Text.quote(column.name));
        });
    limitColumn.ifPresent(column -> rule.put("limit-column", Keys.scalar(column.name)));
    OptionalDouble limit = limit(values, rows, limitColumn);
    limit.ifPresent(number -> rule.put("limit", Keys.plain(number)));
    rules.put(variable.name(), Keys.map(rule));
    keys.input.put("non-detects", Keys.map(rules), "a value below a limit counts as half of it");
    taken.computeIfAbsent(values.name, unused -> new HashSet<>()).addAll(words);
    keys.doubt(
        Text.quote(variable.name())
            + " has values beyond a limit of detection: "
            + String.join("; ", signs)
            + ". One below a limit counts as half of it, and one above as the limit."
            + (limit.isPresent() && (!words.isEmpty() || flag.isPresent())
                ? " Where a row gives no limit, it is taken as "
                    + Keys.plain(limit.getAsDouble())
                    + "."
                : "")
            + (words.isEmpty()
                ? ""
                : " If a word means no data, move it from input.non-detects to input.missing."));
  }

  /** The lowest limit that is stated, or else the lowest value that was measured. */
  private static OptionalDouble limit(Column values, int[] rows, Optional<Column> limits) {
    OptionalDouble stated =
        Arrays.stream(rows)
            .mapToDouble(
                row -> {
                  Bound bound = Bound.of(values.texts[row], true, "");
                  return bound != null && bound.below()
                      ? 2 * values.numbers[row]
                      : limits.map(column -> column.numbers[row]).orElse(Double.NaN);
                })
            .filter(limit -> limit > 0)
            .min();
    return stated.isPresent()
        ? stated
        : Arrays.stream(rows)
            .mapToDouble(row -> values.numbers[row])
            .filter(value -> value > 0)
            .min();
  }

  /** The texts by which a column flags non-detects; none if it does not. */
  private static List<String> flagsIn(Column flag, Column values) {
    String name = Term.plain(flag.name);
    String byName =
        name.matches(Term.word("censored|cens?|non_?detects?|nd|bdl|below_\\w+"))
            ? "(?i)1|true|y|yes|left"
            : name.matches(Term.word("detect|detected")) ? "(?i)0|false|n|no" : "";
    if (flag.distinct() > 30 || flag.isFractional()) {
      return List.of();
    }
    return flag.counts.keySet().stream()
        .filter(
            text ->
                text.matches("<|<=|≤")
                    || text.matches(byName)
                    || (isWord(text) && !text.equalsIgnoreCase("nn"))
                    || ((ND.matcher(text).matches() || text.matches("UJ?|LT"))
                        && (flag.is(Term.FLAG) || !byName.isEmpty())
                        && marksLowValues(flag, text, values)))
        .toList();
  }

  /**
   * A letter has other meanings too, such as "unverified", so its values must be low, or absent.
   */
  private static boolean marksLowValues(Column flag, String text, Column values) {
    double[] all = values.values().sorted().toArray();
    double[] own =
        IntStream.range(0, flag.texts.length)
            .filter(row -> flag.texts[row].equals(text))
            .mapToDouble(row -> values.numbers[row])
            .filter(Double::isFinite)
            .sorted()
            .toArray();
    return own.length == 0
        || (own.length < all.length
            && own[own.length / 2] <= all[all.length / 2]
            && Arrays.stream(own).distinct().count() <= Math.max(3, own.length / 3));
  }

  /** Of some columns, the one that goes with a column of values: by its name, or by its place. */
  private Optional<Column> beside(Column values, List<Column> candidates, List<Column> measured) {
    List<String> order = table.names();
    ToIntFunction<Column> place = column -> order.indexOf(column.name);
    // Such columns stand all before their values, or all after them.
    boolean before =
        candidates.stream()
            .anyMatch(
                one ->
                    measured.stream()
                        .allMatch(other -> place.applyAsInt(one) < place.applyAsInt(other)));
    Function<Column, Optional<Column>> owner =
        candidate ->
            measured.stream()
                .filter(other -> measured.size() == 1 || shareName(candidate, other))
                .max(Comparator.comparingInt(other -> other.name.length()))
                .or(
                    () ->
                        measured.stream()
                            .filter(
                                other ->
                                    before
                                        == (place.applyAsInt(other) > place.applyAsInt(candidate)))
                            .min(
                                Comparator.comparingInt(
                                    other ->
                                        Math.abs(
                                            place.applyAsInt(other)
                                                - place.applyAsInt(candidate)))));
    return candidates.stream()
        .filter(candidate -> owner.apply(candidate).equals(Optional.of(values)))
        .findFirst();
  }

  private static boolean shareName(Column one, Column other) {
    String first = "_" + Term.plain(one.name) + "_";
    String second = "_" + Term.plain(other.name) + "_";
    return first.contains(second) || second.contains(first);
  }
}
