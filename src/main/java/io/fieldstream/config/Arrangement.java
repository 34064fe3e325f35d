package io.fieldstream.config;

import io.fieldstream.input.table.Template;
import java.util.List;
import java.util.Optional;

/**
 * How readings are arranged in files, where that is not one to a row.
 *
 * @param rows the list of rows in a JSON object that wraps them, or empty
 * @param fileName the pattern that takes parts from a file's name
 * @param skip the files and sheets to leave out
 * @param wide present if each cell is a reading
 */
public record Arrangement(
    String rows, Optional<Template> fileName, List<Template> skip, Optional<Wide> wide) {
  static final String KEYS = "rows file-name skip wide";

  /**
   * A table with a column for each sensor, or for each time.
   *
   * @param names the pattern that those columns' names match
   * @param except columns that match it, and hold something else
   */
  public record Wide(Template names, List<Template> except) {}

  static Arrangement read(Setting input) {
    Setting wide = input.get("wide");
    return new Arrangement(
        input.get("rows").or("", Setting::text),
        input.get("file-name").optional(name -> new Template(name.text())),
        templates(input.get("skip")),
        wide.isMap()
            ? Optional.of(
                new Wide(
                    new Template(wide.allow("names except").get("names").or("*", Setting::text)),
                    templates(wide.get("except"))))
            : wide.flag(false)
                ? Optional.of(new Wide(new Template("*"), List.of()))
                : Optional.empty());
  }

  static List<Template> templates(Setting names) {
    return names.texts().stream().map(Template::new).toList();
  }
}
