package io.fieldstream.input.survey;

import com.fasterxml.jackson.databind.node.TextNode;
import io.fieldstream.input.table.Text;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The {@code input} and {@code locations} keys of a draft as they are guessed, and the doubts. */
final class Keys {
  final Section input = new Section("input");
  final Section locations = new Section("locations");
  final List<String> doubts = new ArrayList<>();

  /** Notes something that the user should check. */
  void doubt(String sentence) {
    doubts.add(Text.printable(sentence));
  }

  /** A section of YAML, with a reason beside each key. */
  static final class Section {
    private final String name;
    private final Map<String, String> lines = new LinkedHashMap<>();

    Section(String name) {
      this.name = name;
    }

    /** Sets a key to a value that is YAML already. */
    void put(String key, String value, String reason) {
      lines.put(key, value + (reason.isEmpty() ? "" : "  # " + comment(reason)));
    }

    /** Sets a key to a name, or to a list of several. */
    void put(String key, List<String> names, String reason) {
      put(key, names.size() == 1 ? scalar(names.get(0)) : list(names), reason);
    }

    List<String> lines() {
      return lines.entrySet().stream()
          .map(line -> scalar(line.getKey()) + ": " + line.getValue())
          .toList();
    }

    @Override
    public String toString() {
      return lines.isEmpty() ? "" : "\n" + name + ":\n  " + String.join("\n  ", lines()) + "\n";
    }
  }

  /** A text that cannot end its comment. */
  static String comment(String text) {
    return Text.printable(text).replaceAll("[\\u2028\\u2029\\ufeff\\ufffe\\uffff]", " ");
  }

  /** A JSON string is also a YAML one, and keeps a column's name from being read as syntax. */
  static String scalar(String text) {
    return text.matches("-?[\\p{L}\\d_/$][\\p{L}\\d_./-]*")
        ? text
        : Text.printable(TextNode.valueOf(text).toString());
  }

  static String list(Collection<String> names) {
    return names.stream().map(Keys::scalar).toList().toString();
  }

  /** A map whose values are YAML already. */
  static String map(Map<String, String> values) {
    return values.entrySet().stream()
        .map(entry -> scalar(entry.getKey()) + ": " + entry.getValue())
        .collect(Collectors.joining(", ", "{", "}"));
  }

  static String plain(double number) {
    BigDecimal exact = BigDecimal.valueOf(number).stripTrailingZeros();
    return Math.abs(exact.scale()) > 15 ? Double.toString(number) : exact.toPlainString();
  }

  /** The first few of some names, for a sentence. */
  static String some(Collection<String> names) {
    return names.stream().limit(12).map(Text::quote).collect(Collectors.joining(", "))
        + (names.size() > 12 ? " and " + (names.size() - 12) + " more" : "");
  }

  /** A number to some significant digits. */
  static String rounded(double number, int digits) {
    return plain(new BigDecimal(number, new MathContext(digits)).doubleValue());
  }
}
