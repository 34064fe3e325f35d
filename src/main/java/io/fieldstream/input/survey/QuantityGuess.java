package io.fieldstream.input.survey;

import io.fieldstream.config.Counting;
import io.fieldstream.input.table.Text;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** Says what each variable is, and which of its numbers are marks, from its name and its values. */
final class QuantityGuess {
  private static final int LONGEST_UNIT = 40;
  private static final String NO_INCREMENT =
      Term.word(
              "rate|intens\\w*|since|cum\\w*|acc\\w*|today|daily|prob\\w*|max|last|(3|6|12|24)_?h\\w*")
          + "|.*[a-z](3|6|12|24)(_?h\\w*)?";

  private static final String RUNNING =
      Term.word(
          "total\\w*|cum\\w*|acc|accum\\w*|counter|since|today|meter|zaehler\\w*|zahler\\w*|k?wh|energy|tips|pulses?|ytd");

  private QuantityGuess() {}

  /** Writes {@code input.missing}, and takes the marks out of the spreads. */
  static void writeMarks(Roles roles, List<Spread> spreads, Keys keys) {
    Map<String, String> byVariable = new LinkedHashMap<>();
    List<String> common = new ArrayList<>(roles.markWords);
    List<List<Double>> marks = new ArrayList<>();
    for (int v = 0; v < spreads.size(); v++) {
      VariableGuess.Variable variable = roles.variables.get(v);
      Spread spread = spreads.get(v);
      marks.add(spread.takeMarks(variable.kind()));
      // Where north is written as 360, or 0 is far too common, 0 stands for a calm or a variable
      // wind.
      if (variable.kind() == Kind.DIRECTION
          && (spread.shareOf(360) > 0
              ? spread.shareOf(0) > 3 * spread.shareOf(360)
                  || (spread.shareOf(0) > 0 && spread.shareOf(1) + spread.shareOf(359) == 0)
              : spread.shareOf(0) > 0.1 && spread.isAlone(0))) {
        marks.get(v).add(0.0);
      }
    }
    for (int v = 0; v < spreads.size(); v++) {
      String name = roles.variables.get(v).name();
      List<String> own = new ArrayList<>();
      for (double mark : marks.get(v)) {
        // A large negative mark serves every variable; any other could be another's true value.
        boolean forAll =
            mark <= -999 && spreads.stream().allMatch(one -> one.isEmpty() || one.least() > mark);
        (forAll ? common : own).add(Keys.plain(mark));
      }
      if (!own.isEmpty()) {
        byVariable.put(name, Keys.list(own));
        keys.doubt(
            "In "
                + Text.quote(name)
                + ", "
                + String.join(" and ", own)
                + (own.size() > 1 ? " are" : " is")
                + " taken as no value.");
      }
    }
    String forAll = Keys.list(common.stream().distinct().toList());
    if (!byVariable.isEmpty() && !common.isEmpty()) {
      byVariable.put("*", forAll);
    }
    if (!byVariable.isEmpty() || !common.isEmpty()) {
      keys.input.put(
          "missing",
          byVariable.isEmpty() ? forAll : Keys.map(byVariable),
          "these occur, and look like marks of no value");
    }
  }

  /** Writes {@code input.counters}, and returns the variables that are running totals. */
  static Set<String> writeCounters(Roles roles, List<Spread> spreads, ZoneId zone, Keys keys) {
    Map<String, String> counters = new LinkedHashMap<>();
    for (int v = 0; v < spreads.size() && roles.hasSensor(); v++) {
      VariableGuess.Variable variable = roles.variables.get(v);
      boolean named = Term.plain(variable.name()).matches(RUNNING);
      Climb climb = spreads.get(v).climb;
      boolean rain = variable.kind() == Kind.PRECIPITATION;
      if (!rain && variable.kind() != Kind.OTHER) {
        continue;
      }
      Counting way = climb.counting(rain && named ? 3 : rain || named ? 5 : 20, zone);
      if (way != Counting.NONE && (rain || named)) {
        counters.put(variable.name(), way.name().toLowerCase(Locale.ROOT).replace('_', '-'));
        keys.doubt(
            Text.quote(variable.name())
                + " is taken as a counter, a running total"
                + (way != Counting.TOTAL ? " since midnight" : "")
                + ", so its increase is mapped. To map it as it is, remove it from input.counters"
                + " and quantities.");
      } else if (way != Counting.NONE) {
        keys.doubt(
            Text.quote(variable.name())
                + " hardly ever falls, as a counter does, and is mapped as it is. To map its"
                + " increase, add it to input.counters, with combine: sum in quantities.");
      }
    }
    if (!counters.isEmpty()) {
      keys.input.put("counters", Keys.map(counters), "running totals, whose increase is the value");
    }
    return counters.keySet();
  }

  private static String describeIncrease(Map<String, String> facts) {
    facts.put("limits", "[0, null]");
    facts.put("combine", "sum");
    return "a counter's increases in a window are added up";
  }

  /** The section {@code quantities}. Totals are only taken over windows of time. */
  static Keys.Section quantities(
      Roles roles, List<Spread> spreads, Set<String> counters, boolean windowed, Keys keys) {
    Keys.Section section = new Keys.Section("quantities");
    for (int v = 0; v < spreads.size(); v++) {
      VariableGuess.Variable variable = roles.variables.get(v);
      Spread spread = spreads.get(v);
      Map<String, String> facts = new LinkedHashMap<>();
      if (!variable.unit().isEmpty() && variable.unit().length() <= LONGEST_UNIT) {
        facts.put("unit", Keys.scalar(variable.unit()));
      }
      String reason =
          spread.isEmpty()
              ? ""
              : counters.contains(variable.name())
                  ? describeIncrease(facts)
                  : describe(variable, spread, windowed, facts, keys);
      if (!facts.isEmpty()) {
        section.put(variable.name(), Keys.map(facts), reason);
      }
    }
    return section;
  }

  /**
   * Adds what a variable's kind implies, where its values bear that out, and returns the reason.
   */
  private static String describe(
      VariableGuess.Variable variable,
      Spread spread,
      boolean windowed,
      Map<String, String> facts,
      Keys keys) {
    Kind kind = variable.kind();
    String plain = Term.plain(variable.name());
    if (kind == Kind.DIRECTION) {
      if (spread.most() <= 36 && variable.name().matches("(?i).*(10s|tens|10 ?°).*")) {
        facts.put("circular", "36");
        return "a direction, in tens of degrees";
      }
      if (spread.least() < -180
          || spread.most() > 360
          || spread.most() <= 36
          || variable.unit().contains("/")) {
        keys.doubt(
            Text.quote(variable.name())
                + " is named like a direction, but its values do not look like degrees. If it is"
                + " one, set circular in quantities to its full turn.");
        return "";
      }
      facts.put("circular", "360");
      return "a direction";
    }
    if (spread.shareNegative() > (kind == Kind.CONCENTRATION ? 0.1 : 0.005)) {
      return "";
    }
    boolean percent =
        variable.unit().startsWith("%")
            || plain.matches(Term.word("percent\\w*|pct"))
            || (kind == Kind.HUMIDITY
                && variable.unit().isEmpty()
                && !plain.matches(".*(abs|spec).*"));
    if (percent && spread.most() <= 105) {
      facts.put("limits", "[0, 100]");
      return "a percentage";
    }
    if (!kind.isNeverNegative()) {
      return "";
    }
    facts.put("limits", "[0, null]");
    if (kind != Kind.PRECIPITATION
        || !windowed
        || plain.matches(NO_INCREMENT)
        || variable.unit().contains("/h")) {
      return "never negative";
    }
    facts.put("combine", "sum");
    return "an amount, so a site's readings in a window are added up";
  }
}
