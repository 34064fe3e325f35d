package io.fieldstream.question.band;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.fieldstream.model.Columns;
import java.util.Arrays;
import java.util.Optional;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.junit.jupiter.api.Test;

class BandsTest {
  private static int index(Pollutant pollutant, String unit, double... hours) {
    Bands bands = pollutant.american(unit, false);
    return bands
        .of(Columns.of(bands.hours(), h -> hours[Math.min(h, hours.length - 1)]))
        .orElseThrow()
        .index()
        .orElseThrow();
  }

  @Test
  void theUsIndexMeetsItsBreakpoints() {
    assertThat(
            DoubleStream.of(0, 9.09, 9.1, 35.4, 35.5, 55.5, 125.5, 225.5, 325.4)
                .mapToInt(value -> index(Pollutant.PM25, "µg/m³", value)))
        .containsExactly(0, 50, 51, 100, 101, 151, 201, 301, 500);
    assertThat(index(Pollutant.O3, "ppm", 0.078)).isEqualTo(126);
    assertThat(index(Pollutant.O3, "ppb", 165, 20)).isEqualTo(151);
    assertThat(index(Pollutant.CO, "ppm", 9.4)).isEqualTo(100);
    assertThat(index(Pollutant.SO2, "ppb", 400, 10)).isEqualTo(200);
  }

  @Test
  void theNowCastHalvesEachHourOfFastChangeAndNeedsTwoOfThree() {
    Bands bands = Pollutant.PM25.american("ug/m3", false);
    double[] hours = Columns.filled(12, Double.NaN);
    hours[0] = 100;
    assertThat(bands.of(hours)).isEmpty();
    hours[2] = 20;
    assertThat(bands.of(hours).orElseThrow().value()).isEqualTo((100 + 20 / 4.0) / 1.25);
  }

  @Test
  void theEuropeanIndexGoesByTheHourAndRefusesOtherUnits() {
    assertThat(
            DoubleStream.of(5, 5.1, 141)
                .mapToObj(
                    value ->
                        Pollutant.PM25
                            .european("µg m-3")
                            .of(new double[] {value})
                            .orElseThrow()
                            .name()))
        .containsExactly("Good", "Fair", "Extremely poor");
    assertThatThrownBy(() -> Pollutant.NO2.european("ppb")).hasMessageContaining("µg/m³");
    assertThat(Stream.of("PM2.5", "pm10_ugm3", "Ozone", "co2").map(Pollutant::named))
        .containsExactly(
            Optional.of(Pollutant.PM25),
            Optional.of(Pollutant.PM10),
            Optional.of(Pollutant.O3),
            Optional.empty());
  }

  @Test
  void ozonesNowCastIsARegressionOnFourDaysAndUntilThenALine() {
    Random random = new Random(1);
    double[] hours =
        Columns.of(336, h -> 50 + 25 * Math.cos(h * Math.PI / 12) + 3 * random.nextGaussian());
    DMatrixRMaj lags = new DMatrixRMaj(238, 97);
    DMatrixRMaj centred = new DMatrixRMaj(238, 1);
    for (int h = 3; h <= 240; h++) {
      System.arraycopy(hours, h, lags.data, 97 * (h - 3), 96);
      lags.set(h - 3, 96, 1);
      centred.set(h - 3, Columns.mean(Arrays.copyOfRange(hours, h - 3, h + 5)));
    }
    DMatrixRMaj slopes = new DMatrixRMaj(97, 1);
    CommonOps_DDRM.solve(lags, centred, slopes);
    double expected =
        slopes.get(96) + IntStream.range(0, 96).mapToDouble(a -> slopes.get(a) * hours[a]).sum();
    Bands bands = Pollutant.O3.american("ppb", false);
    assertThat(bands.of(hours).orElseThrow().value()).isCloseTo(expected, within(1e-4));
    Arrays.fill(hours, 20, 23, Double.NaN);
    assertThat(bands.of(hours).orElseThrow().value()).isCloseTo(expected, within(2.0));
    Arrays.fill(hours, 20, 28, Double.NaN);
    assertThat(bands.of(hours).orElseThrow().value()).isEqualTo(0.85 * hours[0] + 4.5);
  }
}
