package io.fieldstream.input.feed;

import io.fieldstream.config.Config;
import io.fieldstream.kriging.Places;
import io.fieldstream.window.Reading;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** Finds places to predict at whose covariates are far from any that the sensors have. */
final class CovariateRanges {
  /** A value is far outside if it is this many of the sensors' ranges beyond their ends. */
  private static final double FAR = 3;

  /** A few such places, such as peaks, are to be expected. */
  private static final double LEAST_SHARE = 0.25;

  private final Config config;
  private final DoubleSummaryStatistics[] seen;

  CovariateRanges(Config config) {
    this.config = config;
    seen =
        config.covariates().stream()
            .map(name -> new DoubleSummaryStatistics())
            .toArray(DoubleSummaryStatistics[]::new);
  }

  void add(Reading reading) {
    for (int c = 0; c < seen.length; c++) {
      double value = reading.values()[config.variables().size() + c];
      if (!Double.isNaN(value)) {
        seen[c].accept(value);
      }
    }
  }

  List<String> findings() {
    List<String> lines = new ArrayList<>();
    config
        .field()
        .ifPresent(
            field -> {
              field
                  .grid()
                  .ifPresent(
                      grid ->
                          check(grid.places(), "the grid's cells", "field.grid-covariates", lines));
              check(field.points(), "the points", "field.points", lines);
            });
    return lines;
  }

  private void check(Places places, String what, String key, List<String> lines) {
    for (int c = 0; c < seen.length && places.count() > 0; c++) {
      int column = c;
      double least = seen[c].getMin();
      double most = seen[c].getMax();
      double[] values =
          IntStream.range(0, places.count())
              .mapToDouble(i -> places.covariates()[i * seen.length + column])
              .sorted()
              .toArray();
      long far =
          Arrays.stream(values)
              .filter(
                  value ->
                      value < least - FAR * (most - least) || value > most + FAR * (most - least))
              .count();
      boolean apart =
          values.length >= 10 && (values[0] > most || values[values.length - 1] < least);
      if (least < most && (apart || far >= LEAST_SHARE * values.length)) {
        lines.add(
            String.format(
                Locale.ROOT,
                "Warning: %s is from %s to %s at %s, but from %s to %s at the sensors, so the"
                    + " values there are guesses. Check its unit in %s.",
                config.covariates().get(c),
                (float) values[0],
                (float) values[values.length - 1],
                what,
                (float) least,
                (float) most,
                key));
      }
    }
  }
}
