package io.fieldstream.input.survey;

import io.fieldstream.input.files.Part;
import io.fieldstream.input.table.Template;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The parts that differ among the names of files or columns, and so may be an id or a variable. */
final class NameParts {
  private static final String DATE = "(?:19|20)\\d\\d([-_.]?)[01]\\d\\1[0-3]\\d(?!\\d)";
  private static final Pattern TOKEN =
      Pattern.compile(DATE + "|[\\p{L}\\d]+(?:\\.\\d+)?|[^\\p{L}\\d]+");

  private NameParts() {}

  /** The parts of the files' names as columns called {@code $role}, then whole names. */
  static List<Column> ofFiles(Table table, String role) {
    List<Column> columns = new ArrayList<>();
    List<String> stems = table.parts.stream().map(Part::stem).distinct().toList();
    templates(stems, role).forEach(template -> columns.add(ofFiles(table, template, role)));
    for (String whole : List.of(Part.FILE, Part.FOLDER)) {
      columns.add(table.column(whole, row -> Objects.toString(row.get(whole), "")));
    }
    return columns;
  }

  static Column ofFiles(Table table, String template, String role) {
    Template pattern = new Template(template);
    Map<String, String> known = new HashMap<>();
    Column column =
        table.column(
            "$" + role,
            row ->
                known.computeIfAbsent(
                    Objects.toString(row.get(Part.FILE), ""),
                    stem -> pattern.partsOf(stem).getOrDefault("$" + role, "")));
    column.template = template;
    return column;
  }

  /**
   * Patterns that all the names match, with one part called {@code role}: all that differs but for
   * dates, then each word by itself, then each date. None cuts a bracket in two.
   */
  static List<String> templates(List<String> names, String role) {
    List<List<String>> tokens = names.stream().map(NameParts::tokens).toList();
    int shortest = tokens.stream().mapToInt(List::size).min().orElse(0);
    if (shortest == 0) {
      return List.of();
    }
    String part = "{" + role + "}";
    List<String> front = IntStream.range(0, shortest).mapToObj(i -> common(tokens, i)).toList();
    List<String> back =
        IntStream.range(0, shortest).mapToObj(i -> common(tokens, i - shortest)).toList();
    Set<String> found = new LinkedHashSet<>();
    int first = front.indexOf("*");
    int last = back.lastIndexOf("*");
    if (first >= 0 && last >= 0) {
      found.add(joined(front, 0, first) + part + joined(back, last + 1, shortest));
    }
    for (boolean dates : List.of(false, true)) {
      for (int i = 0; i < shortest && found.size() < 12; i++) {
        String token = front.get(i);
        if (dates ? token.startsWith("??") : token.equals("*") || names.size() == 1) {
          String after = i + 1 < shortest ? front.get(i + 1) + "*" : "";
          boolean endsInDate = dates && token.matches(".*[-_.].*");
          found.add(
              joined(front, 0, i) + part + (endsInDate ? joined(front, i + 1, shortest) : after));
        }
      }
    }
    if (last >= 1) {
      found.add("*" + back.get(last - 1) + part + joined(back, last + 1, shortest));
    }
    found.remove(part);
    return found.stream()
        .filter(template -> template.chars().filter(c -> c == '*').count() <= 4)
        .filter(template -> !template.matches("[^(\\[]*[)\\]].*"))
        .filter(template -> names.stream().allMatch(new Template(template)::matches))
        .toList();
  }

  /** The pattern with its only star as a second part; unchanged if it has none, or several. */
  static String withSecond(String template, String role) {
    return template.indexOf('*') == template.lastIndexOf('*')
        ? template.replace("*", "{" + role + "}")
        : template;
  }

  private static List<String> tokens(String name) {
    return TOKEN.matcher(name).results().map(MatchResult::group).toList();
  }

  /** The pattern of a token of every name, counted from the end if the index is negative. */
  private static String common(List<List<String>> names, int index) {
    List<String> shapes =
        names.stream()
            .map(tokens -> tokens.get(index < 0 ? tokens.size() + index : index))
            .map(token -> token.matches(DATE) ? token.replaceAll("\\d", "?") : token)
            .distinct()
            .toList();
    return shapes.size() == 1 ? shapes.get(0).replaceAll("[{}*]", "?") : "*";
  }

  private static String joined(List<String> tokens, int from, int to) {
    return String.join("", tokens.subList(from, to));
  }
}
