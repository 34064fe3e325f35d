package io.fieldstream.question.band;

import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;

/** A scale of bands, for one variable. */
public interface Bands {
  /** A band's name, and its colour as #rrggbb. */
  record Label(String name, String colour) {}

  /** Colours from clean to foul that darken steadily, so that they need no sense of hue. */
  List<String> SAFE_COLOURS =
      List.of("#d7f0f7", "#f5e36b", "#f5a142", "#d9534f", "#8a2d7f", "#32104f");

  /** From the lowest band. */
  List<Label> labels();

  /** How many hours of means {@link #of} needs; none if it takes each window as it is. */
  int hours();

  /**
   * The band, if enough is known.
   *
   * @param means of each hour, the latest first, with NaN where there is none; or the window's
   *     alone
   */
  Optional<Band> of(double[] means);

  /** The safe colour of one of some number of bands. */
  static String safeColour(int level, int count) {
    return SAFE_COLOURS.get(
        Math.round((float) level * (SAFE_COLOURS.size() - 1) / Math.max(1, count - 1)));
  }

  /**
   * Bands that each reach up to a limit, which is included. The last has none.
   *
   * @param limits in the variable's unit
   */
  record Steps(List<Label> labels, List<Double> limits, int hours) implements Bands {
    @Override
    public Optional<Band> of(double[] means) {
      int level = (int) limits.stream().filter(limit -> means[0] > limit).count();
      Label label = labels.get(level);
      return Double.isNaN(means[0])
          ? Optional.empty()
          : Optional.of(new Band(level, label.name, label.colour, means[0], OptionalInt.empty()));
    }
  }
}
