package io.fieldstream.input.table;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A pattern for the name of a file or a column: {@code *} is any text, {@code ?} any one character,
 * and {@code {sensor}} a part that becomes {@code $sensor}. Each takes as little as it can.
 */
public final class Template {
  private static final Pattern PIECE = Pattern.compile("\\{(\\w+)}|.", Pattern.DOTALL);

  private final String text;
  private final Pattern pattern;
  private final List<String> parts = new ArrayList<>();

  public Template(String text) {
    this.text = text;
    StringBuilder regex = new StringBuilder();
    for (Matcher piece = PIECE.matcher(text); piece.find(); ) {
      if (piece.group(1) != null) {
        parts.add("$" + piece.group(1));
        regex.append("(.+?)");
      } else {
        String one = piece.group();
        regex.append(one.equals("*") ? ".*?" : one.equals("?") ? "." : Pattern.quote(one));
      }
    }
    pattern = Pattern.compile(regex.toString(), Pattern.CASE_INSENSITIVE | Pattern.DOTALL);
  }

  public boolean matches(String name) {
    return pattern.matcher(name).matches();
  }

  /** The parts of a name; none if it does not match. */
  public Map<String, String> partsOf(String name) {
    Map<String, String> found = new HashMap<>();
    Matcher matcher = pattern.matcher(name);
    if (matcher.matches()) {
      for (int i = 0; i < parts.size(); i++) {
        found.put(parts.get(i), matcher.group(i + 1).strip());
      }
    }
    return found;
  }

  @Override
  public String toString() {
    return text;
  }
}
