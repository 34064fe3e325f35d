package io.fieldstream.input.feed;

import static org.assertj.core.api.Assertions.assertThat;

import io.fieldstream.Configs;
import io.fieldstream.window.Reading;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.LongPredicate;
import org.junit.jupiter.api.Test;

class CountersTest {
  private static final long HOUR = 3_600_000;

  /** The increase that stands for each hour once some pairs of an hour and a total have come. */
  private static Map<Long, Double> increases(
      String way, List<double[]> totals, LongPredicate isOpen) {
    Counters counters =
        Counters.onHeap(
            Configs.parse(
                Configs.HOURLY.replace("[x, y]}", "[x, y], counters: {a: " + way + "}}")));
    Map<Long, Double> byHour = new TreeMap<>();
    for (double[] total : totals) {
      counters.add(
          new Reading(
              "p",
              (long) total[0] * HOUR,
              new double[] {1, 1},
              new double[] {total[1], Double.NaN, Double.NaN}),
          isOpen,
          reading -> byHour.put(reading.time() / HOUR, reading.values()[0]));
    }
    return byHour;
  }

  @Test
  void noOrderOrRepeatChangesTheIncreases() {
    // It rises, holds, wavers, restarts, and is then silent for two days.
    List<double[]> totals =
        new ArrayList<>(
            List.of(
                new double[][] {
                  {0, 103.2},
                  {1, 103.4},
                  {2, 103.4},
                  {3, 103.3},
                  {4, 1.5},
                  {6, 4},
                  {54, 30},
                  {55, 31}
                }));
    totals.addAll(List.copyOf(totals));
    Random random = new Random(1);
    for (int turn = 0; turn < 50; turn++) {
      assertThat(increases("total", totals, time -> true))
          .isEqualTo(Map.of(1L, 0.2, 2L, 0.0, 3L, 0.0, 4L, 1.5, 6L, 2.5, 55L, 1.0));
      Collections.shuffle(totals, random);
    }
  }

  @Test
  void aCorrectionChangesTheNextIncreaseToo() {
    assertThat(
            increases(
                "total",
                List.of(new double[][] {{0, 10}, {1, 11}, {2, 15}, {1, 14}}),
                time -> true))
        .isEqualTo(Map.of(1L, 4.0, 2L, 1.0));
  }

  @Test
  void aDailyTotalRestartsThoughItDoesNotFall() {
    assertThat(
            increases(
                "daily",
                List.of(new double[][] {{23, 1}, {24, 2}, {25, 3}, {26, 3.5}}),
                time -> true))
        .isEqualTo(Map.of(24L, 1.0, 25L, 3.0, 26L, 0.5));
    assertThat(
            increases(
                "daily-from-midnight",
                List.of(new double[][] {{23, 1}, {24, 2}, {25, 3}}),
                time -> true))
        .isEqualTo(Map.of(24L, 2.0, 25L, 1.0));
  }

  @Test
  void theLastClosedTotalIsKept() {
    assertThat(
            increases(
                "total",
                List.of(new double[][] {{0, 10}, {1, 11}, {2, 13}, {4, 20}, {3, 16}}),
                time -> time >= 3 * HOUR))
        .isEqualTo(Map.of(1L, 1.0, 2L, 2.0, 3L, 3.0, 4L, 4.0));
  }
}
