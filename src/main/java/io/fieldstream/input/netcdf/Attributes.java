package io.fieldstream.input.netcdf;

import io.fieldstream.input.table.Text;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * What is said of a variable or a file, as texts and as lists of numbers.
 *
 * @param floating the names of the lists that are stored as floating-point numbers
 */
public record Attributes(
    Map<String, String> texts, Map<String, double[]> numbers, Set<String> floating) {
  Attributes() {
    this(new TreeMap<>(), new TreeMap<>(), new TreeSet<>());
  }

  /** A text without its outer spaces; empty if there is none. */
  public String text(String name) {
    return texts.getOrDefault(name, "").replace("\0", "").strip();
  }

  /** The names that a text lists. */
  public List<String> words(String name) {
    return text(name).isEmpty() ? List.of() : List.of(text(name).split("[\\s,]+"));
  }

  /** Some programs write a number as text. */
  double[] list(String name) {
    double[] given = numbers.get(name);
    return given != null
        ? given
        : words(name).stream()
            .mapToDouble(word -> Text.number(word, false))
            .filter(Double::isFinite)
            .toArray();
  }

  double number(String name, double fallback) {
    return list(name).length == 0 ? fallback : list(name)[0];
  }
}
