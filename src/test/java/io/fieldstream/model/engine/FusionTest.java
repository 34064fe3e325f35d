package io.fieldstream.model.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.fieldstream.model.Columns;
import io.fieldstream.model.Doubt;
import io.fieldstream.model.Site;
import io.fieldstream.model.Slice;
import io.fieldstream.model.patch.Given;
import io.fieldstream.model.patch.PatchWindow;
import io.fieldstream.model.posterior.Predictions;
import io.fieldstream.model.posterior.Targets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A few sensors with a model's grid, against the same sensors alone. */
class FusionTest {
  private static final int HOURS = 110;
  private static final int SCORED_FROM = 60;

  /**
   * With fewer, the variance of the sites' own offsets is too unsure for intervals to be checked.
   */
  private static final int SENSORS = 30;

  private static final int HIDDEN = 60;
  private static final int NODES = 15;
  private static final int LEAD = 6;

  private static final Weather WEATHER = new Weather(3, SENSORS + HIDDEN, HOURS + LEAD);
  private static final Targets PLACES =
      new Targets(
          Weather.SPACE,
          Site.places(WEATHER.sites.subList(SENSORS, SENSORS + HIDDEN)),
          Collections.nCopies(HIDDEN, ""));
  private static final Run ALONE = run(hour -> Slice.NONE);

  /** The errors of the map and of the forecasts, the map's coverage, and each window's map. */
  private record Run(double map, double forecast, double coverage, List<Predictions> maps) {}

  /** A model that is too high, and varies too little. It has no value east of some longitude. */
  private static Slice modelled(Weather weather, int hour, double east) {
    return modelled(weather, hour, east, 1);
  }

  private static Slice modelled(Weather weather, int hour, double east, double unit) {
    double step = 1.0 / (NODES - 1);
    float[] values = new float[NODES * NODES];
    for (int node = 0; node < values.length; node++) {
      double x = node % NODES * step;
      double y = Math.floorDiv(node, NODES) * step;
      values[node] =
          x > east
              ? Float.NaN
              : (float) (unit * (10 + 0.6 * weather.field(hour, new double[] {x, y})));
    }
    return new Slice(new double[2], new double[] {step, step}, new int[] {NODES, NODES}, values);
  }

  private static PatchWindow input(int hour, IntFunction<Slice> background) {
    NavigableMap<Integer, Slice> slices = new TreeMap<>();
    IntStream.of(0, 1, LEAD).forEach(lead -> slices.put(lead, background.apply(hour + lead)));
    slices.values().removeIf(Slice::isNone);
    return WEATHER
        .window(hour, (unused, sensor, value) -> sensor < SENSORS ? value : Double.NaN)
        .given(List.of(new Given(slices, Doubt.NONE), Given.NOTHING));
  }

  private static Run run(IntFunction<Slice> background) {
    Lane lane = new Lane(Weather.SETUP, Archive.NONE, false);
    List<Predictions> maps = new ArrayList<>();
    double map = 0;
    double forecast = 0;
    double inside = 0;
    for (int hour = 0; hour < HOURS; hour++) {
      Outcome outcome =
          lane.take(
                  input(hour, background),
                  new Lane.Request(hour, Lane.Role.NEXT, 0, Long.MIN_VALUE))
              .outcomes()
              .get(0);
      if (hour >= SCORED_FROM) {
        Predictions found = outcome.at(PLACES).predictions();
        maps.add(found);
        for (int k = 0; k < HIDDEN; k++) {
          double truth = WEATHER.first[hour][SENSORS + k];
          map +=
              Columns.square(
                  found.reading(k).mean() - WEATHER.field(hour, PLACES.places().position(k)));
          inside += found.reading(k).lower() <= truth && truth <= found.reading(k).upper() ? 1 : 0;
        }
        for (Outcome.Ahead ahead : outcome.sites().forecasts()) {
          double truth = WEATHER.first[hour + ahead.lead()][Weather.sensor(ahead.site())];
          forecast += ahead.lead() == LEAD ? Columns.square(ahead.reading().mean() - truth) : 0;
        }
      }
    }
    return new Run(Math.sqrt(map), Math.sqrt(forecast), inside / (HIDDEN * maps.size()), maps);
  }

  @Test
  void aBiasedModelHelpsTheMapAndItsFutureHoursTheForecasts() {
    Run helped = run(hour -> modelled(WEATHER, hour, 1));
    assertThat(helped.map / ALONE.map).isLessThan(0.75);
    assertThat(helped.forecast / ALONE.forecast).isLessThan(0.4);
    assertThat(helped.coverage).isBetween(0.9, 0.99);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1000, 0.001})
  void aRunInAnotherUnitIsSetAside(double unit) {
    IntPredicate inRun = hour -> hour >= 70 && hour < 82;
    Run without = run(hour -> inRun.test(hour) ? Slice.NONE : modelled(WEATHER, hour, 1));
    Run misled = run(hour -> modelled(WEATHER, hour, 1, inRun.test(hour) ? unit : 1));
    assertThat(misled.map).isEqualTo(without.map);
    assertThat(misled.forecast).isEqualTo(without.forecast);
  }

  @Test
  void aUselessModelDoesNoHarm() {
    Weather other = new Weather(4, 1, HOURS + LEAD);
    // Its hours run backwards, so that it does not even know the time of day.
    Run misled = run(hour -> modelled(other, (HOURS + LEAD - 1 - hour) / 2, 1));
    assertThat(misled.map / ALONE.map).isLessThan(1.04);
    assertThat(misled.forecast / ALONE.forecast).isLessThan(1.04);
  }

  @Test
  void whatItLacksIsMappedFromTheSensorsAloneAndSaysSo() {
    Run partly = run(hour -> hour == HOURS - 2 ? Slice.NONE : modelled(WEATHER, hour, 0.8));
    int last = HOURS - SCORED_FROM - 1;
    for (int k = 0; k < HIDDEN; k++) {
      double x = PLACES.places().position(k)[0];
      assertThat(partly.maps.get(last - 1).isBacked(k)).isFalse();
      assertThat(partly.maps.get(last - 1).reading(k))
          .isEqualTo(ALONE.maps.get(last - 1).reading(k));
      if (x > 0.87) {
        assertThat(partly.maps.get(last).isBacked(k)).isFalse();
        assertThat(partly.maps.get(last).reading(k)).isEqualTo(ALONE.maps.get(last).reading(k));
      } else if (x < 0.78) {
        assertThat(partly.maps.get(last).isBacked(k)).isTrue();
      }
    }
  }
}
