package io.fieldstream.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A user's files, config and command, which start out sound and are changed by edits. An edit is
 * {@code key=YAML} for the config, or {@code key=} to remove a key; {@code name.ext<text} for a
 * file; {@code --option value} for the command; or {@code init}, to draft the config instead.
 */
final class Attempt {
  private static final String HEADER = "id,time,lon,lat,no2\n";
  private static final String ROW = "s<s>,2024-03-04T<h>:00Z,<lon>,<lat>,<v>";

  private final Path folder;
  private final Map<String, String> keys = new TreeMap<>();
  private final List<String> options = new ArrayList<>();
  private boolean drafts;

  Attempt(Path folder) throws IOException {
    this.folder = folder;
    Files.createDirectories(folder.resolve("in"));
    edit(
        List.of(
            "in/a.csv<" + HEADER + rows(ROW),
            "name=test",
            "variables=[no2]",
            "input.sensor=id",
            "input.time=time",
            "input.position=[lon, lat]",
            "window.size=1h",
            "space.bounds=[[10, 11], [50, 51]]",
            "space.distance=great-circle",
            "field.model=learn",
            "field.grid=[3, 3]"));
  }

  /**
   * Nine sites for two hours, with {@code <s>}, {@code <h>}, {@code <lon>}, {@code <lat>} and
   * {@code <v>} filled in.
   */
  static String rows(String template) {
    return IntStream.range(0, 18)
        .mapToObj(
            i ->
                template
                        .replace("<s>", "" + i % 9)
                        .replace("<h>", "" + (10 + i / 9))
                        .replace("<lon>", "10." + (2 + 3 * (i % 3)))
                        .replace("<lat>", "50." + (2 + 3 * (i % 9 / 3)))
                        .replace("<v>", (20 + i * 7 % 11) + ".5")
                    + "\n")
        .collect(Collectors.joining());
  }

  /** The edit that gives the readings' rows something else in place of a part, and more columns. */
  static String readings(String part, String instead, String... columns) {
    return "in/a.csv<"
        + HEADER.replace(
            "\n", Stream.of(columns).map(name -> "," + name).collect(Collectors.joining()) + "\n")
        + rows(ROW.replace(part, instead));
  }

  void edit(List<String> edits) throws IOException {
    for (String edit : edits) {
      if (edit.equals("init")) {
        drafts = true;
      } else if (edit.startsWith("--")) {
        List<String> words = List.of(edit.replace("@", folder + "/").split(" ", 2));
        int earlier = options.indexOf(words.get(0));
        if (earlier >= 0) {
          options.subList(earlier, earlier + words.size()).clear();
        }
        options.addAll(words);
      } else if (edit.matches("(?s)[\\w/.]+<.*")) {
        Path file = folder.resolve(edit.substring(0, edit.indexOf('<')));
        Files.createDirectories(file.getParent());
        Files.writeString(file, edit.substring(edit.indexOf('<') + 1));
      } else {
        String key = edit.substring(0, edit.indexOf('='));
        keys.keySet().removeIf(old -> old.equals(key) || old.startsWith(key + "."));
        if (!edit.endsWith("=")) {
          keys.put(key, edit.substring(key.length() + 1));
        }
      }
    }
  }

  String yaml() {
    Map<String, List<String>> sections = new TreeMap<>();
    keys.forEach(
        (key, value) ->
            sections
                .computeIfAbsent(key.replaceFirst("\\..*", ""), unused -> new ArrayList<>())
                .add(
                    key.contains(".")
                        ? "\n  " + key.replaceFirst(".*?\\.", "") + ": " + value
                        : " " + value));
    return sections.entrySet().stream()
        .map(section -> section.getKey() + ":" + String.join("", section.getValue()) + "\n")
        .collect(Collectors.joining());
  }

  /** Replays the files; after {@code init}, if that is wanted and succeeds. */
  Call run() throws IOException {
    Call draft =
        drafts ? Call.call("init", options, folder.resolve("in")) : new Call(0, yaml(), "");
    if (draft.exit() != 0) {
      return draft;
    }
    int list = options.indexOf("--locations");
    Call replay =
        Call.call(
            "replay",
            "--config",
            Files.writeString(
                folder.resolve("c.yaml"),
                draft
                    .out()
                    .replace(
                        "  model: learn",
                        drafts ? "  grid: none\n  model: learn" : "  model: learn")),
            "--out",
            folder.resolve("out"),
            "--no-report",
            !drafts ? options : list < 0 ? List.of() : options.subList(list, list + 2),
            folder.resolve("in"));
    Path rejected = folder.resolve("out/rejected.jsonl");
    return new Call(
        replay.exit(),
        replay.out() + (Files.exists(rejected) ? Files.readString(rejected) : ""),
        draft.err() + replay.err());
  }
}
