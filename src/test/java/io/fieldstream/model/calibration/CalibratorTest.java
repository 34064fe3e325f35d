package io.fieldstream.model.calibration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fieldstream.model.Cadence;
import io.fieldstream.model.Columns;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Corrections that are learned from made-up pairs, whose true correction is known. */
class CalibratorTest {
  private static final Cadence HOURLY = new Cadence(3_600_000);
  private static final int HOURS = 700;

  private final Random random = new Random(1);
  private final List<Pair> pairs = new ArrayList<>();

  /** What a cheap sensor reads. */
  private interface Sensor {
    double read(int hour, double truth, double humidity);
  }

  private void compare(String reference, String name, Sensor sensor) {
    for (int hour = 0; hour < HOURS; hour++) {
      double truth = 20 * Math.exp(0.5 * random.nextGaussian());
      double humidity = 30 + 60 * random.nextDouble();
      pairs.add(
          new Pair(
              hour,
              reference,
              name,
              truth + 0.5 * random.nextGaussian(),
              sensor.read(hour, truth, humidity),
              new double[] {humidity}));
    }
  }

  private Correction learn(Sensor sensor) {
    List.of("r1", "r2", "r3").forEach(reference -> compare(reference, "", sensor));
    pairs.sort(Comparator.comparingLong(Pair::window));
    return Calibrator.learn(pairs, HOURS, HOURLY, Correction.NONE).correction();
  }

  private static void assertCorrects(Correction correction, String name, Sensor sensor) {
    for (double truth : new double[] {10, 20, 50}) {
      for (double humidity : new double[] {35, 60, 85}) {
        assertThat(
                correction.apply(
                    name, sensor.read(HOURS, truth, humidity), new double[] {humidity}))
            .as("%s at %s%%", truth, humidity)
            .isCloseTo(truth, within(0.04 * truth));
      }
    }
  }

  @Test
  void itTakesOutAGainThatGrowsWithHumidity() {
    Sensor damp =
        (hour, truth, humidity) -> 1.5 * truth * (1 + 0.6 * Columns.square(humidity / 100));
    assertCorrects(learn(damp), "any", damp);
  }

  @Test
  void itDoesNotLagBehindSensorsThatAge() {
    Sensor ageing = (hour, truth, humidity) -> truth * (1.6 - 0.3 * hour / HOURS);
    assertCorrects(learn(ageing), "any", ageing);
  }

  @Test
  void aSensorBesideAReferenceGetsItsOwnGain() {
    Sensor usual = (hour, truth, humidity) -> 1.5 * truth;
    Sensor keen = (hour, truth, humidity) -> 1.9 * truth;
    compare("r1", "keen", keen);
    Correction correction = learn(usual);
    assertCorrects(correction, "keen", keen);
    assertCorrects(correction, "other", usual);
  }

  @Test
  void aFireAtOneReferenceTeachesNothing() {
    IntStream.range(HOURS - 30, HOURS)
        .forEach(hour -> pairs.add(new Pair(hour, "r1", "", 400, 30, new double[] {60})));
    Sensor usual = (hour, truth, humidity) -> 1.5 * truth;
    assertCorrects(learn(usual), "any", usual);
  }

  @Test
  void referencesThatDisagreeLeaveMoreDoubt() {
    double agreed = learn((hour, truth, humidity) -> 1.5 * truth).doubt().at(20);
    compare("r4", "", (hour, truth, humidity) -> 2 * truth);
    pairs.sort(Comparator.comparingLong(Pair::window));
    assertThat(agreed).isLessThan(0.2);
    assertThat(Calibrator.learn(pairs, HOURS, HOURLY, Correction.NONE).correction().doubt().at(20))
        .isGreaterThan(1);
  }
}
