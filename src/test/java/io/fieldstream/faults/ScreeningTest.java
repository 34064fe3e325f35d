package io.fieldstream.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.fieldstream.Spaces;
import io.fieldstream.basis.Basis;
import io.fieldstream.kriging.Kriging;
import io.fieldstream.kriging.Lambda;
import io.fieldstream.kriging.Places;
import io.fieldstream.kriging.Samples;
import io.fieldstream.kriging.Trend;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ScreeningTest {
  private static final int SIDE = 14;
  private static final Kriging KRIGING =
      new Kriging(Basis.on(Spaces.square(40)).levels(3).nodes(8).build(), Trend.LINEAR);

  /**
   * A smooth field on a square of sensors, with one lone sensor far away, plus some errors by
   * index.
   */
  private static Screening screen(Map<Integer, Double> errors) {
    Random random = new Random(1);
    double[][] positions =
        IntStream.rangeClosed(0, SIDE * SIDE)
            .mapToObj(
                i ->
                    i == SIDE * SIDE
                        ? new double[] {38, 38}
                        : new double[] {1.5 * (i % SIDE), 1.5 * (i / SIDE)})
            .toArray(double[][]::new);
    Samples samples =
        Samples.of(
            Places.of(positions),
            IntStream.range(0, positions.length)
                .mapToDouble(
                    i ->
                        3 * Math.sin(positions[i][0] / 4) * Math.cos(positions[i][1] / 5)
                            + 0.3 * random.nextGaussian()
                            + errors.getOrDefault(i, 0.0))
                .toArray());
    return new Screening(
        KRIGING,
        samples,
        Lambda.fit(),
        KRIGING.fit(samples, Lambda.fit()),
        Screening.DEFAULT_THRESHOLD);
  }

  private static IntStream flagged(Screening screening) {
    return IntStream.rangeClosed(0, SIDE * SIDE).filter(screening::isFlagged);
  }

  @Test
  void aGrossErrorNeitherHidesAnotherNorCondemnsItsNeighbours() {
    assertThat(flagged(screen(Map.of()))).isEmpty();
    assertThat(flagged(screen(Map.of(50, 1e6, 51, -6.0, 140, 4.0)))).containsExactly(50, 51, 140);
  }

  @Test
  void anEventThatSeveralNeighboursSeeIsNoFault() {
    assertThat(flagged(screen(Map.of(90, 9.0, 91, 8.0, 104, 9.0, 105, 7.0)))).isEmpty();
    assertThat(flagged(screen(Map.of(90, 9.0)))).containsExactly(90);
  }

  @Test
  void aLoneSensorIsJudgedWithItsUncertainty() {
    assertThat(flagged(screen(Map.of(SIDE * SIDE, 4.0)))).isEmpty();
    assertThat(flagged(screen(Map.of(SIDE * SIDE, 400.0)))).containsExactly(SIDE * SIDE);
  }

  @ParameterizedTest
  @ValueSource(strings = {"ozone", "tmax", "tmin"})
  void catchesShiftedSamplesInRealData(String variable) {
    RealData.Rates rates = RealData.of(variable).shifted(1).rates(Screening.DEFAULT_THRESHOLD);
    assertThat(rates.caught()).isGreaterThanOrEqualTo(0.9);
    assertThat(rates.falseAlarms()).isLessThanOrEqualTo(0.01);
  }

  @Test
  void aSensorIsStuckOnlyWhileItsNeighboursMove() {
    SensorHistory moving = SensorHistory.NEW;
    SensorHistory calm = SensorHistory.NEW;
    for (int window = 0; window < 6; window++) {
      moving = moving.observe(5, 3.5 + window, 1.5 - window, false, FaultRules.DEFAULT);
      calm = calm.observe(0, 0.1, -0.1, false, FaultRules.DEFAULT);
    }
    assertThat(moving.has(Fault.STUCK)).isTrue();
    assertThat(calm.has(Fault.STUCK)).isFalse();
    assertThat(moving.observe(9, 9.5, -0.5, false, FaultRules.DEFAULT).has(Fault.STUCK)).isFalse();
  }

  @Test
  void oneGrossErrorIsNoBias() {
    SensorHistory history = SensorHistory.NEW.observe(1000, 0, 1000, true, FaultRules.DEFAULT);
    assertThat(history.has(Fault.OUTLIER)).isTrue();
    assertThat(history.has(Fault.BIAS)).isFalse();
  }
}
