package io.fieldstream.input.survey;

import io.fieldstream.input.table.Unit;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The units that names give, and the conversions that hold whatever is measured. */
final class Units {
  private static final Pattern IN_BRACKETS = Pattern.compile("[(\\[]([^()\\[\\]]{1,20})[)\\]]");

  private Units() {}

  /** The unit in a name such as "Rain (mm)" or temp_c, or empty. */
  static String inName(String name) {
    Matcher bracketed = IN_BRACKETS.matcher(name);
    if (bracketed.find()) {
      String text = bracketed.group(1).strip();
      return Unit.known(text).isPresent()
              || text.matches(".*[/°%].*|dB.*|[µun]M|PSU|[FN][NT]U|deg.*")
          ? text
          : "";
    }
    String[] words = name.split("[_ ]", -1);
    String last = words.length > 1 ? words[words.length - 1] : "";
    // A single letter is as often a channel's or a flag's.
    return last.length() > 1 || Kind.of(name) == Kind.TEMPERATURE
        ? Unit.known(last).map(Unit::symbol).orElse("")
        : "";
  }

  /** The conversion from one unit to another as YAML, if one holds. */
  static Optional<String> conversion(String from, String to) {
    if (from.equalsIgnoreCase(to)) {
      return Optional.of("1");
    }
    Unit source = Unit.known(from).orElse(null);
    Unit target = Unit.known(to).orElse(null);
    if (source == null || target == null || !source.family().equals(target.family())) {
      return Optional.empty();
    }
    String factor = Keys.rounded(source.factor() / target.factor(), 10);
    Map<String, String> both = new LinkedHashMap<>();
    both.put("factor", factor);
    both.put("offset", Keys.rounded((source.offset() - target.offset()) / target.factor(), 10));
    return Optional.of(source.offset() == target.offset() ? factor : Keys.map(both));
  }
}
