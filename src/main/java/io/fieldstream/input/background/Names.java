package io.fieldstream.input.background;

import io.fieldstream.config.BackgroundConfig;
import io.fieldstream.config.Config;
import io.fieldstream.input.table.Text;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** Finds a variable among a file's, which seldom spell it as the config does. */
final class Names {
  private Names() {}

  /** The one that is named, else the one with the variable's name, else the only one. */
  static String variable(BackgroundConfig wanted, Config config, List<String> among)
      throws IOException {
    List<String> names =
        wanted.name().isEmpty()
            ? List.of(
                wanted.variable(),
                config.input().fields().get(config.variables().indexOf(wanted.variable())))
            : List.of(wanted.name());
    for (String name : names) {
      int exact = Text.indexOf(name, among);
      List<String> alike =
          exact >= 0
              ? List.of(among.get(exact))
              : among.stream().filter(other -> plain(other).equals(plain(name))).toList();
      if (alike.size() == 1) {
        return alike.get(0);
      }
    }
    if (wanted.name().isEmpty() && among.size() == 1) {
      return among.get(0);
    }
    throw new IOException(
        "it has no "
            + Text.quote(names.get(0))
            + Text.nearest(names.get(0), among)
                .map(
                    nearest ->
                        ", but "
                            + list(among)
                            + ". Say which, as in "
                            + example(wanted, "name: " + Text.quote(nearest)))
                .orElse(", nor any other values at positions"));
  }

  /** So that PM2.5, pm2p5_conc and "pm25 (µg/m³)" are one. */
  private static String plain(String name) {
    return name.toLowerCase(Locale.ROOT)
        .replaceAll("\\s*[(\\[].*|_conc$", "")
        .replaceAll("(?<=\\d)p(?=\\d)|[^\\p{L}\\d]", "");
  }

  static String list(List<String> names) {
    return names.stream().limit(12).map(Text::quote).collect(Collectors.joining(", "))
        + (names.size() > 12 ? " and more" : "");
  }

  /** The long form of the key, with something added. */
  static String example(BackgroundConfig wanted, String added) {
    return wanted.key() + ": {file: ..., " + added + "}";
  }
}
