package io.fieldstream.window;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fieldstream.Configs;
import java.nio.file.Path;
import java.util.List;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The table, whose long series go to disk, against a plain map of every reading. */
class SampleTableTest {
  private static final Layout LAYOUT = Configs.parse(Configs.HOURLY).layout();
  private static final int SENSORS = 3;

  @TempDir private Path folder;

  private static Readings one(int sensor, long time, double... values) {
    Readings readings = new Readings(LAYOUT);
    readings.add(new Reading("s" + sensor, time, new double[] {1, 1}, values));
    return readings;
  }

  @ParameterizedTest
  @CsvSource({
    "MEAN, 1, 1",
    "MEAN, -1, 1",
    "MEAN, 0, 2000",
    "MEAN, 1, 600",
    "MEAN, 0, 1",
    "MEAN, 0, 5",
    "LATEST, 1, 600",
    "LATEST, 0, 2000"
  })
  void anyOrderOfRepeatsCorrectionsAndWithdrawalsGivesThePlainResult(
      SampleMode mode, int step, int jitter) {
    Random random = new Random(step + 31L * jitter);
    List<NavigableMap<Long, double[]>> plain =
        Stream.<NavigableMap<Long, double[]>>generate(TreeMap::new).limit(SENSORS).toList();
    try (SampleTable table = new SampleTable(LAYOUT, mode, folder)) {
      for (int i = 0; i < 9000; i++) {
        int sensor = i % SENSORS;
        long time = (long) step * (i / SENSORS) + random.nextInt(jitter);
        double[] values = random.doubles(3).map(x -> x < 0.3 ? Double.NaN : x).toArray();
        table.add(one(sensor, time, values));
        plain.get(sensor).merge(time, values, SampleTableTest::corrected);
        for (int column = 0; i % 50 == 0 && column < 3; column++) {
          assertThat(table.samples(new int[] {sensor}).value(0, column))
              .isCloseTo(expected(plain.get(sensor), mode, column), within(1e-13));
        }
      }
      assertThat(table.size()).isEqualTo(SENSORS);
    }
    assertThat(folder).isEmptyDirectory();
  }

  private static double[] corrected(double[] old, double[] fresh) {
    boolean withdrawal = Double.isNaN(fresh[0]) && Double.isNaN(fresh[1]);
    return IntStream.range(0, 3)
        .mapToDouble(c -> withdrawal || !Double.isNaN(fresh[c]) ? fresh[c] : old[c])
        .toArray();
  }

  private static double expected(
      NavigableMap<Long, double[]> readings, SampleMode mode, int column) {
    DoubleStream newestFirst =
        readings.descendingMap().values().stream()
            .mapToDouble(values -> values[column])
            .filter(Double::isFinite);
    return (mode == SampleMode.LATEST ? newestFirst.findFirst() : newestFirst.average())
        .orElse(Double.NaN);
  }

  @Test
  void theMeanOfEqualValuesIsExactlyThatValue() {
    try (SampleTable table = new SampleTable(LAYOUT, SampleMode.MEAN, folder)) {
      IntStream.range(0, 3 * Series.PAGE_ROWS)
          .forEach(time -> table.add(one(0, time, 0.1, time, Double.NaN)));
      assertThat(table.samples(new int[] {0}).valuesOf(new int[] {0}, 0, 2))
          .containsExactly(0.1, (3 * Series.PAGE_ROWS - 1) / 2.0);
    }
  }
}
