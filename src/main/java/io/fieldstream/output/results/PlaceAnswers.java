package io.fieldstream.output.results;

import io.fieldstream.kriging.Quantity;
import io.fieldstream.model.Moments;
import io.fieldstream.model.posterior.RegionMeans;
import io.fieldstream.question.period.Subject;
import java.util.List;

/**
 * What is known of a variable at the points, or over the areas, in one window.
 *
 * @param levels the thresholds and then the warnings' limits, as {@code means} numbers them
 */
public record PlaceAnswers(
    Subject.Kind kind,
    List<String> names,
    List<double[]> positions,
    RegionMeans means,
    double[] levels,
    Quantity quantity) {
  public Subject subject(int place) {
    return new Subject(kind, names.get(place));
  }

  public Moments value(int place) {
    return means.mean(place).moments(means.shape(place));
  }

  /** The chance that the field at a point, or its mean over an area, is above one of the levels. */
  public double chance(int place, int level) {
    return kind == Subject.Kind.POINT
        ? means.chance(place, level)
        : value(place).above(levels[level], quantity);
  }
}
