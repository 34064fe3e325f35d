package io.fieldstream.question.band;

import io.fieldstream.model.Columns;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;

/**
 * The US Air Quality Index of one pollutant, with the breakpoints of May 2024. Particles go by the
 * NowCast, carbon monoxide by eight hours, ozone by the worse of its own NowCast and one hour, and
 * the other gases by one hour. Sulfur dioxide's top bands go by 24 hours.
 *
 * @param factor takes a value to µg/m³ for particles, and to ppb for gases
 * @param daily whether each window is a day, whose mean needs no NowCast
 */
record UsIndex(Pollutant pollutant, double factor, boolean daily) implements Bands {
  private static final List<Label> LABELS =
      List.of(
          new Label("Good", "#00e400"),
          new Label("Moderate", "#ffff00"),
          new Label("Unhealthy for sensitive groups", "#ff7e00"),
          new Label("Unhealthy", "#ff0000"),
          new Label("Very unhealthy", "#8f3f97"),
          new Label("Hazardous", "#7e0023"));

  /** The last index before each band, and the last of all. */
  private static final int[] INDICES = {-1, 50, 100, 150, 200, 300, 500};

  /**
   * A table. Values are cut to whole steps before they are looked up.
   *
   * @param first the lowest band that it has
   * @param ends in steps, the last value before that band and the last of each
   */
  private record Table(double step, int first, int... ends) {
    /** The index; negative under the table, and on the last band's line over it. */
    int index(double value) {
      double steps = Math.floor(Math.max(0, value) / step + 1e-9);
      if (!(steps > ends[0])) {
        return -1;
      }
      int k = 1;
      while (k < ends.length - 1 && steps > ends[k]) {
        k++;
      }
      int low = INDICES[first + k - 1] + 1;
      int high = INDICES[first + k];
      double index = low + (high - low) * (steps - ends[k - 1] - 1) / (ends[k] - ends[k - 1] - 1);
      return (int) Math.round(Math.min(high == 500 ? 1e6 : high, index));
    }
  }

  private static final Table PM25 = new Table(0.1, 0, -1, 90, 354, 554, 1254, 2254, 3254);
  private static final Table PM10 = new Table(1, 0, -1, 54, 154, 254, 354, 424, 604);
  private static final Table OZONE_8H = new Table(1, 0, -1, 54, 70, 85, 105, 200);
  private static final Table OZONE_1H = new Table(1, 2, 124, 164, 204, 404, 604);
  private static final Table CO = new Table(100, 0, -1, 44, 94, 124, 154, 304, 504);
  private static final Table NO2 = new Table(1, 0, -1, 53, 100, 360, 649, 1249, 2049);
  private static final Table SO2_1H = new Table(1, 0, -1, 35, 75, 185, 304);
  private static final Table SO2_24H = new Table(1, 4, 304, 604, 1004);

  @Override
  public List<Label> labels() {
    return LABELS;
  }

  @Override
  public int hours() {
    return switch (pollutant) {
      case PM25, PM10 -> daily ? 0 : 12;
      case O3 -> OzoneNowCast.HOURS;
      case CO -> 8;
      case NO2 -> 1;
      case SO2 -> 24;
    };
  }

  @Override
  public Optional<Band> of(double[] means) {
    Stream<Optional<Band>> found =
        switch (pollutant) {
          case PM25 -> Stream.of(look(PM25, daily ? means[0] : nowCast(means)));
          case PM10 -> Stream.of(look(PM10, daily ? means[0] : nowCast(means)));
          case O3 ->
              Stream.of(
                  look(
                      OZONE_8H,
                      OzoneNowCast.of(Columns.of(means.length, h -> factor * means[h])) / factor),
                  look(OZONE_1H, means[0]));
          case CO -> Stream.of(look(CO, mean(means)));
          case NO2 -> Stream.of(look(NO2, means[0]));
          case SO2 -> Stream.of(look(SO2_1H, means[0]), look(SO2_24H, mean(means)));
        };
    return found
        .flatMap(Optional::stream)
        .max(Comparator.comparingInt(band -> band.index().orElseThrow()));
  }

  private Optional<Band> look(Table table, double value) {
    int index = table.index(factor * value);
    if (index < 0) {
      return Optional.empty();
    }
    int level = (int) Arrays.stream(INDICES, 1, LABELS.size()).filter(last -> index > last).count();
    return Optional.of(
        new Band(
            level,
            LABELS.get(level).name(),
            LABELS.get(level).colour(),
            value,
            OptionalInt.of(index)));
  }

  /** The mean, if three quarters of the hours are known. */
  static double mean(double[] means) {
    double sum = 0;
    int known = 0;
    for (double mean : means) {
      sum += Double.isNaN(mean) ? 0 : mean;
      known += Double.isNaN(mean) ? 0 : 1;
    }
    return 4 * known >= 3 * means.length ? sum / known : Double.NaN;
  }

  /** Recent hours count the more, the faster the air changes. It needs two of the last three. */
  private static double nowCast(double[] means) {
    double least = Double.POSITIVE_INFINITY;
    double most = 0;
    int recent = 0;
    for (int h = 0; h < means.length; h++) {
      if (!Double.isNaN(means[h])) {
        least = Math.min(least, means[h]);
        most = Math.max(most, means[h]);
        recent += h < 3 ? 1 : 0;
      }
    }
    double rate = most > 0 ? Math.max(0.5, least / most) : 1;
    double sum = 0;
    double weights = 0;
    double weight = 1;
    for (double mean : means) {
      sum += Double.isNaN(mean) ? 0 : weight * mean;
      weights += Double.isNaN(mean) ? 0 : weight;
      weight *= rate;
    }
    return recent < 2 ? Double.NaN : sum / weights;
  }
}
