package io.fieldstream.input.survey;

import io.fieldstream.input.table.Text;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;

/** Finds the column that tells reference instruments from cheap sensors. */
final class CalibrationGuess {
  private static final int MOST_KINDS = 6;
  private static final String REFERENCE =
      Term.word(
          "ref|reference|referen[zct]\\w*|riferimento|regulatory|official|government|fem|frm|bam|teom");
  private static final String DENIED = Term.word("non?|not|near");
  private static final String ASKING =
      "(is_)?(ref|reference|regulatory|monitor)(_(grade|station|monitor))?";
  private static final String KIND =
      Term.word("type|typ|tipo|kind|grade|class|category|tier|make|model|network|instrument");

  private final Roles roles;

  /** The column's text for each sensor. */
  private final Map<String, String> kinds;

  private final Column column;
  private final List<String> references;

  private CalibrationGuess(Roles roles, Column column, Map<String, String> kinds) {
    this.roles = roles;
    this.column = column;
    this.kinds = kinds;
    boolean asks = Term.plain(Term.lastPart(column.name)).matches(ASKING);
    references =
        kinds.values().stream()
            .distinct()
            .filter(
                text ->
                    asks
                        ? text.matches("(?i)1|true|y(es)?")
                        : Term.plain(text).matches(REFERENCE) && !Term.plain(text).matches(DENIED))
            .toList();
  }

  /** The section as lines: in force if the kinds' names are plain, and else as a comment. */
  static String section(Roles roles, Keys keys) {
    List<CalibrationGuess> guesses = new ArrayList<>();
    for (Column column : roles.hasSensor() ? roles.describing() : List.<Column>of()) {
      if (column.distinct() > 1 && column.distinct() <= MOST_KINDS) {
        roles
            .bySensor(column)
            .filter(kinds -> Set.copyOf(kinds.values()).size() > 1)
            .ifPresent(kinds -> guesses.add(new CalibrationGuess(roles, column, kinds)));
      }
    }
    return guesses.stream()
        .filter(
            guess ->
                !guess.references.isEmpty() && !guess.references.containsAll(guess.kinds.values()))
        .findFirst()
        .map(guess -> guess.inForce(keys))
        .or(
            () ->
                guesses.stream()
                    .filter(guess -> Term.plain(guess.column.name).matches(KIND))
                    .findFirst()
                    .map(CalibrationGuess::offered))
        .orElse("");
  }

  private String inForce(Keys keys) {
    String settings = settings(references);
    if (settings.isEmpty()) {
      return "";
    }
    keys.doubt(
        "Sensors whose "
            + Text.quote(column.name)
            + " is "
            + Keys.some(references)
            + " are taken as references, and the others are corrected to their scale. To map all"
            + " as they are, remove calibration.");
    return "\n# The other sensors are corrected by the references.\ncalibration: "
        + settings
        + "\n";
  }

  private String offered() {
    String rarest =
        Collections.min(
            new TreeSet<>(kinds.values()),
            Comparator.comparingInt(kind -> Collections.frequency(kinds.values(), kind)));
    String settings = settings(List.of(rarest));
    return settings.isEmpty()
        ? ""
        : "\n# If one kind of sensor is a reference for the others, this corrects them by it:\n# "
            + Keys.comment("calibration: " + settings)
            + "\n";
  }

  /** Pollutants are corrected, and with the humidity; without any, all that has a gain is. */
  private String settings(List<String> chosen) {
    List<String> pollutants = named(kind -> kind == Kind.CONCENTRATION);
    List<String> corrected =
        pollutants.isEmpty() ? named(kind -> kind != Kind.DIRECTION) : pollutants;
    Map<String, String> settings = new LinkedHashMap<>();
    // A station list's columns do not travel with the readings, so its references are named.
    settings.put(
        "references",
        roles.table.free().contains(column)
            ? "{column: " + Keys.scalar(column.name) + ", values: " + Keys.list(chosen) + "}"
            : Keys.list(
                kinds.keySet().stream().filter(id -> chosen.contains(kinds.get(id))).toList()));
    settings.put("variables", Keys.list(corrected));
    List<String> humidity = named(kind -> kind == Kind.HUMIDITY);
    if (!pollutants.isEmpty() && !humidity.isEmpty()) {
      settings.put("terms", Keys.list(humidity.subList(0, 1)));
    }
    return corrected.isEmpty() ? "" : Keys.map(settings);
  }

  private List<String> named(Predicate<Kind> test) {
    return roles.variables.stream()
        .filter(variable -> test.test(variable.kind()))
        .map(VariableGuess.Variable::name)
        .toList();
  }
}
