package io.fieldstream.config;

import java.util.List;

/**
 * Where a row of a station list keeps things.
 *
 * @param since empty if sensors never move
 */
public record LocationsConfig(List<String> sensor, List<String> position, List<String> since) {
  static LocationsConfig read(Setting locations, int dimensions) {
    locations.allow("sensor position since");
    LocationsConfig config =
        new LocationsConfig(
            locations.get("sensor").texts(),
            locations.get("position").texts(),
            locations.get("since").texts());
    if (config.sensor.isEmpty() || config.position.size() != dimensions) {
      throw locations.error("needs sensor, and a position of " + dimensions + " names");
    }
    return config;
  }
}
