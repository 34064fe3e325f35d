package io.fieldstream.separation;

import static io.fieldstream.Numbers.assertClose;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fieldstream.covariance.CovarianceSums;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SeparationTest {
  @ParameterizedTest
  @EnumSource(Statistic.class)
  void recoversTheMixing(Statistic statistic) {
    Mixtures mixture = new Mixtures(3000, 3, 1);
    Sources sources = mixture.separate(statistic);
    assertThat(mixture.distanceIndex(sources)).isLessThan(0.12);
    assertClose(
        CommonOps_DDRM.mult(sources.unmixing(), sources.mixing(), new DMatrixRMaj(4, 4)).data,
        CommonOps_DDRM.identity(4).data,
        1e-9);
  }

  @Test
  void theTestRejectsWhiteNoiseAtAboutItsLevel() {
    assertThat(Mixtures.rejectionRate(500, 0, 600)).isBetween(0.025, 0.075);
  }

  @ParameterizedTest
  @EnumSource(Bootstrap.Method.class)
  void theBootstrapCountsTheSignalsAndIsSeeded(Bootstrap.Method method) {
    Mixtures mixture = new Mixtures(400, 2, 2);
    List<DimensionTest> tests =
        new Bootstrap(method, 99, 5)
            .tests(Mixtures.SPACE, Mixtures.RINGS, mixture.positions, mixture.values);
    assertThat(DimensionTest.signals(tests, 0.05)).isEqualTo(2);
    assertThat(tests.get(0).pValue()).isEqualTo(0.01);
    assertThat(tests.get(2).pValue())
        .isCloseTo(mixture.separate(Statistic.LCOV_NORM).tests().get(2).pValue(), within(0.2));
    assertThat(
            new Bootstrap(method, 99, 5)
                .tests(Mixtures.SPACE, Mixtures.RINGS, mixture.positions, mixture.values))
        .isEqualTo(tests);
  }

  @Test
  void tracksFollowSourcesThatSwapRankAndSign() {
    Sources sources = new Mixtures(1000, 3, 3).separate(Statistic.LCOV);
    double[] rows = sources.unmixing().data;
    double[] previous =
        IntStream.range(0, 16)
            .mapToDouble(e -> e < 4 ? -rows[e + 4] : e < 8 ? rows[e - 4] : rows[e])
            .toArray();
    Tracks tracks = Tracks.follow(previous, sources);
    assertThat(tracks.track()).containsExactly(1, 0, 2, 3);
    assertThat(tracks.sign()).containsExactly(1, -1, 1, 1);
    assertClose(tracks.unmixing(), previous, 1e-15);
  }

  @Test
  void tilesSeparateSourcesThatDifferOnlyInWhereTheyVary() {
    Mixtures mixture = new Mixtures(4, 0, 4);
    Random random = new Random(4);
    List<CovarianceSums> tiles =
        IntStream.range(0, 4)
            .mapToObj(
                tile -> {
                  DMatrixRMaj sources =
                      DMatrixRMaj.wrap(
                          500,
                          4,
                          IntStream.range(0, 2000)
                              .mapToDouble(e -> random.nextGaussian() * (e % 4 == tile ? 3 : 1))
                              .toArray());
                  return Mixtures.sums(
                      random.doubles(1000, 5 * tile, 5 * tile + 5).toArray(),
                      CommonOps_DDRM.multTransB(sources, mixture.mixing, new DMatrixRMaj(500, 4))
                          .data);
                })
            .toList();
    CovarianceSums network = tiles.stream().reduce(CovarianceSums::combine).orElseThrow();
    assertThat(
            mixture.distanceIndex(
                Separation.ofTiles(network, tiles, Statistic.LCOV_NORM).sources().orElseThrow()))
        .isLessThan(0.15);
    assertThat(
            mixture.distanceIndex(
                Separation.of(network, Statistic.LCOV_NORM).sources().orElseThrow()))
        .isGreaterThan(0.3);
  }

  @Test
  void hardWindowsNameTheirCause() {
    Mixtures mixture = new Mixtures(200, 2, 5);
    Function<IntToDoubleFunction, SeparationStatus> withLastVariable =
        last ->
            Separation.of(
                    Mixtures.sums(
                        mixture.positions,
                        IntStream.range(0, 800)
                            .mapToDouble(
                                e -> e % 4 == 3 ? last.applyAsDouble(e) : mixture.values[e])
                            .toArray()),
                    Statistic.LCOV)
                .status();
    assertThat(withLastVariable.apply(e -> 0.1)).isEqualTo(SeparationStatus.CONSTANT_VARIABLE);
    assertThat(withLastVariable.apply(e -> 2 * mixture.values[e - 1] + 5))
        .isEqualTo(SeparationStatus.DEPENDENT_VARIABLES);
    assertThat(withLastVariable.apply(e -> 1e-12 * mixture.values[e]))
        .isEqualTo(SeparationStatus.OK);
    assertThat(
            Separation.of(
                    Mixtures.sums(
                        Arrays.copyOf(mixture.positions, 8), Arrays.copyOf(mixture.values, 16)),
                    Statistic.LCOV)
                .status())
        .isEqualTo(SeparationStatus.TOO_FEW_SAMPLES);
    assertThat(
            Separation.of(Mixtures.sums(new double[400], mixture.values), Statistic.LCOV_NORM)
                .status())
        .isEqualTo(SeparationStatus.NO_PAIRS);
  }
}
