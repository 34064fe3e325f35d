package io.fieldstream.config;

import io.fieldstream.input.table.Text;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * Which sensors are references, and what the others' values are corrected by.
 *
 * @param ids the references' ids, unless a column tells them
 * @param column the column that tells the kinds of sensor apart, or empty
 * @param kinds that column's texts for a reference
 * @param terms the variables or covariates on which a cheap sensor's error depends
 */
public record CalibrationConfig(
    List<String> ids,
    String column,
    List<String> kinds,
    List<String> variables,
    List<String> terms) {
  private static final int MOST_TERMS = 4;

  static CalibrationConfig read(
      Setting section, Setting root, List<String> variables, List<String> covariates) {
    section.allow("references variables terms");
    if (!root.get("field").isPresent() || !FieldConfig.learns(root.get("field"))) {
      throw section.error("needs field.model: learn");
    }
    if (!root.get("input").get("sensor").isPresent()) {
      throw section.error("needs input.sensor, to tell the references from the others");
    }
    List<String> known = Stream.concat(variables.stream(), covariates.stream()).toList();
    List<String> terms = among(section.get("terms"), known);
    List<String> corrected =
        section
            .get("variables")
            .or(
                variables.stream().filter(name -> !terms.contains(name)).toList(),
                list -> among(list, variables));
    if (corrected.isEmpty() || !Collections.disjoint(corrected, terms)) {
      throw section
          .get("variables")
          .error("name at least one variable to correct, and none of the terms");
    }
    if (terms.size() > MOST_TERMS) {
      throw section.get("terms").error("give at most " + MOST_TERMS);
    }
    for (String name : Stream.concat(corrected.stream(), terms.stream()).toList()) {
      if (root.get("quantities").get(name).get("circular").isPresent()) {
        throw section.error(
            Text.quote(name) + " is a direction, which has no gain; list the others in variables");
      }
    }
    Setting references = section.get("references");
    Setting listed =
        references.isMap() ? references.allow("column values").get("values") : references;
    if (listed.texts().isEmpty()) {
      throw listed.error("list the references' ids, or give {column: type, values: [reference]}");
    }
    if (!references.isMap()) {
      return new CalibrationConfig(listed.texts(), "", List.of(), corrected, terms);
    }
    if (known.contains(references.get("column").text())) {
      throw references.get("column").error("cannot also be a variable or a covariate");
    }
    return new CalibrationConfig(
        List.of(), references.get("column").text(), listed.texts(), corrected, terms);
  }

  private static List<String> among(Setting list, List<String> known) {
    for (Setting item : list.items()) {
      if (!known.contains(item.text())) {
        throw item.error(
            "is not among the config's variables; add it to them, or did you mean "
                + Text.quote(Text.nearest(item.text(), known).orElseThrow())
                + "?");
      }
    }
    return list.texts().stream().distinct().toList();
  }

  /** A sentence for each reference that is none of some sensors, with the nearest of their ids. */
  public List<String> unknownAmong(Set<String> sensors) {
    return ids.stream()
        .filter(id -> !sensors.contains(id))
        .map(
            id ->
                "The reference "
                    + Text.quote(id)
                    + " has no reading"
                    + Text.nearest(id, new TreeSet<>(sensors))
                        .map(near -> "; did you mean " + Text.quote(near) + "?")
                        .orElse("."))
        .toList();
  }
}
