package io.fieldstream.input.survey;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** The names that single providers give their columns, from the resource {@code columns.tsv}. */
final class ProviderNames {
  private static final Map<String, List<String>> BY_MEANING = load();

  private ProviderNames() {}

  private static Map<String, List<String>> load() {
    try (InputStream in =
        Objects.requireNonNull(ProviderNames.class.getResourceAsStream("/columns.tsv"))) {
      Map<String, List<String>> names = new HashMap<>();
      new String(in.readAllBytes(), StandardCharsets.UTF_8)
          .lines()
          .filter(line -> !line.startsWith("#"))
          .map(line -> line.split("\t", -1))
          .forEach(
              cells ->
                  names
                      .computeIfAbsent(cells[0], unused -> new ArrayList<>())
                      .addAll(List.of(cells[1].split(",", -1))));
      return names;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Whether a name, as {@link Term#plain} writes it, is a provider's for a term or a kind. */
  static boolean has(Enum<?> meaning, String plain) {
    for (String name : BY_MEANING.getOrDefault(meaning.name(), List.of())) {
      if (name.startsWith("*")
          ? ("_" + plain + "_").contains("_" + name.substring(1) + "_")
          : name.equals(plain)) {
        return true;
      }
    }
    return false;
  }
}
