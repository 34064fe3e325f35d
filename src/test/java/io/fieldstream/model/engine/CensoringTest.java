package io.fieldstream.model.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.fieldstream.linalg.Ranks;
import io.fieldstream.model.Columns;
import io.fieldstream.model.posterior.Ground;
import io.fieldstream.model.spatial.Weights;
import org.junit.jupiter.api.Test;

/** Non-detects in a made-up field whose true values are known. */
class CensoringTest {
  @Test
  void estimatesStayUnderTheLimitAndBeatItsHalf() {
    Weather weather = new Weather(2, 80, 12);
    Ground ground = new Ground(Weather.SPACE, false, weather.sites);
    Weights weights = Weights.NONE;
    double halves = 0;
    double estimates = 0;
    for (double[] hour : weather.first) {
      double[] truth = Columns.of(hour.length, i -> Math.exp(hour[i] / 3));
      double limit = Ranks.quantile(truth, 0.4);
      int[] censored = Columns.where(truth.length, i -> truth[i] < limit);
      double[] values = Columns.of(truth.length, i -> truth[i] < limit ? limit / 2 : truth[i]);
      weights = Censoring.estimate(values, censored, ground, weights);
      for (int i = 0; i < truth.length; i++) {
        if (truth[i] < limit) {
          assertThat(values[i]).isPositive().isLessThanOrEqualTo(limit);
          halves += Columns.square(0.5 - truth[i] / limit);
          estimates += Columns.square((values[i] - truth[i]) / limit);
        } else {
          assertThat(values[i]).isEqualTo(truth[i]);
        }
      }
    }
    assertThat(Math.sqrt(estimates / halves)).isLessThan(0.9);
  }
}
