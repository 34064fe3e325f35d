package io.fieldstream.config;

import io.fieldstream.input.table.Template;
import java.util.List;

/**
 * Where a row of a station list keeps things.
 *
 * @param since empty if sensors never move
 * @param from the files or sheets among the readings' that are station lists
 * @param rows the list of stations in a JSON object that wraps them, or empty
 */
public record LocationsConfig(
    List<String> sensor,
    List<String> position,
    List<String> since,
    List<Template> from,
    String rows,
    IdMatch match) {
  static LocationsConfig read(Setting locations, int dimensions) {
    locations.allow("sensor position since from rows match strip");
    LocationsConfig config =
        new LocationsConfig(
            locations.get("sensor").texts(),
            locations.get("position").texts(),
            locations.get("since").texts(),
            Arrangement.templates(locations.get("from")),
            locations.get("rows").or("", Setting::text),
            new IdMatch(
                locations
                    .get("match")
                    .or(IdMatch.Rule.EXACT, rule -> rule.choice(IdMatch.Rule.values())),
                locations.get("strip").texts()));
    if (config.sensor.isEmpty() || config.position.size() != dimensions) {
      throw locations.error("needs sensor, and a position of " + dimensions + " names");
    }
    return config;
  }
}
