package io.fieldstream.output.results;

import io.fieldstream.config.AreasConfig;
import io.fieldstream.question.area.Filling;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * How much of an area is expected to be above a threshold.
 *
 * @param people how many live there; null if there is no population
 */
record Exposure(double share, @Nullable Double people) {
  /** From the chance at each of its nodes. */
  static Exposure of(AreasConfig areas, int area, IntToDoubleFunction chances) {
    Filling filling = areas.filling();
    boolean peopled = areas.people().length > 0;
    double share = 0;
    double people = 0;
    for (int node = filling.starts()[area]; node < filling.starts()[area + 1]; node++) {
      double chance = chances.applyAsDouble(node);
      share += chance * filling.shares()[node];
      people += peopled ? chance * areas.people()[node] : 0;
    }
    return new Exposure(Math.min(1, share), peopled ? Double.valueOf(people) : null);
  }
}
