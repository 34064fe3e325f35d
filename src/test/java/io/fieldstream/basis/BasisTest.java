package io.fieldstream.basis;

import static io.fieldstream.Numbers.assertClose;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fieldstream.Spaces;
import io.fieldstream.space.Geometry;
import io.fieldstream.space.Space;
import java.util.Map;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.data.DMatrixSparseCSC;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.NormOps_DDRM;
import org.ejml.ops.DConvertMatrixStruct;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class BasisTest {
  private static BasisBuilder small(Space space) {
    return space.geometry() == Geometry.SPHERE
        ? Basis.on(space).levels(2).startLevel(2)
        : Basis.on(space).levels(2).nodes(space.dimensions() == 3 ? 3 : 5).buffer(1);
  }

  /** φ'Q⁻¹φ = |B'⁻¹φ|², by a dense solve. */
  private static void assertMatchesDenseInverse(Basis raw, double[][] positions, double tolerance) {
    BasisRow row = raw.newRow();
    for (int l = 0; l < raw.levels().size(); l++) {
      Level level = raw.levels().get(l);
      DMatrixRMaj inverse =
          DConvertMatrixStruct.convert(level.autoregression(), (DMatrixRMaj) null);
      CommonOps_DDRM.invert(inverse);
      for (double[] position : positions) {
        raw.evaluate(position, row);
        DMatrixRMaj phi = new DMatrixRMaj(level.size(), 1);
        for (int e = 0; e < row.indices(l).length; e++) {
          phi.set(row.indices(l)[e], row.values(l)[e] / Math.sqrt(level.alpha()));
        }
        assertThat(row.indices(l)).isSorted().doesNotHaveDuplicates();
        assertClose(
            row.variance(l),
            Math.pow(NormOps_DDRM.normF(CommonOps_DDRM.multTransA(inverse, phi, null)), 2),
            tolerance);
      }
    }
  }

  @ParameterizedTest
  @MethodSource("io.fieldstream.Spaces#all")
  void variancesEqualThoseOfTheDenseInverse(Space space) {
    double[][] positions = Spaces.crowded(space, 25, new Random(1));
    for (double overlap : new double[] {0.9, 2.5, 3.2}) {
      assertMatchesDenseInverse(
          small(space).overlap(overlap).normalize(false).build(), positions, 1e-9);
    }
  }

  @ParameterizedTest
  @MethodSource("io.fieldstream.Spaces#all")
  void bothRoutesGiveTheSameRowsOfUnitVariance(Space space) {
    double a = space.geometry() == Geometry.SPHERE ? 1.2 : 2 * space.dimensions() + 0.3;
    Basis constant = small(space).aWeight(a).build();
    Basis byNode =
        small(space)
            .aWeightByNode(
                constant.levels().stream()
                    .map(level -> DoubleStream.generate(() -> a).limit(level.size()).toArray())
                    .toArray(double[][]::new))
            .build();
    double[][] positions = Spaces.crowded(space, 50, new Random(2));
    assertClose(byNode.matrix(positions).nz_values, constant.matrix(positions).nz_values, 1e-10);
    BasisRow row = constant.newRow();
    constant.evaluate(positions[0], row);
    assertClose(row.fieldVariance(), 1, 1e-12);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-9, 1e-4, 8})
  void staysExactNearTheFloorAndWhereBandsAreShared(double excess) {
    Space line = Space.of(Geometry.INTERVAL, new double[] {0, 100});
    assertMatchesDenseInverse(
        Basis.on(line).levels(1).nodes(300).buffer(0).aWeight(2 + excess).normalize(false).build(),
        Spaces.crowded(line, 60, new Random(3)),
        1e-8);
    Space strip = Space.of(Geometry.RECTANGLE, new double[] {0, 100}, new double[] {0, 20});
    assertMatchesDenseInverse(
        Basis.on(strip)
            .levels(1)
            .nodes(50)
            .buffer(0)
            .aWeight(4 + excess)
            .shape(Shape.TENSOR)
            .normalize(false)
            .build(),
        Spaces.crowded(strip, 60, new Random(3)),
        1e-9);
  }

  @Test
  void aUsersFunctionOnALatticeEqualsTheSameOnItsCentres() {
    Space space = Spaces.square(30);
    BasisFunction cone = d -> 1 - d;
    Basis basis = Basis.on(space).levels(1).nodes(7).function(cone).normalize(false).build();
    Level level = basis.levels().get(0);
    double[][] positions = Spaces.crowded(space, 20, new Random(4));
    DMatrixSparseCSC centred =
        new CentredBasis(space.metric(), cone, level.nodes(), level.support()).matrix(positions);
    assertClose(
        DConvertMatrixStruct.convert(centred, (DMatrixRMaj) null).data,
        DConvertMatrixStruct.convert(basis.matrix(positions), (DMatrixRMaj) null).data,
        1e-12);
    DMatrixSparseCSC varying =
        new CentredBasis(
                space.metric(), cone, new double[][] {{0, 0}, {0, 0}}, new double[] {4, 10})
            .matrix(new double[][] {{3, 4}});
    assertThat(new double[] {varying.get(0, 0), varying.get(0, 1)}).containsExactly(0, 0.5);
  }

  @Test
  void theSphereHasTheIcosahedralNodeCounts() {
    assertThat(
            IntStream.rangeClosed(1, 8).map(grid -> new SphereLattice(Space.earth(), grid).count()))
        .containsExactly(12, 42, 162, 642, 2562, 10_242, 40_962, 163_842);
  }

  @Test
  void aPositionOutOfReachHasAZeroRow() {
    Basis basis = small(Spaces.square(1)).build();
    assertThat(basis.matrix(new double[][] {{1e30, 0}, {-40, -40}}).nz_length).isZero();
  }

  @Test
  void badSettingsSayWhatToChange() {
    Space square = Spaces.square(1);
    Map<String, BasisBuilder> refusals =
        Map.of(
            "a-weight must be above 4", Basis.on(square).aWeight(4),
            "scale is singular", Basis.on(square).scale(new double[][] {{1, 2}, {2, 4}}),
            "raise start-level",
                Basis.on(Space.of(Geometry.SPHERE, new double[] {10, 11}, new double[] {10, 11}))
                    .startLevel(2),
            "shape tensor needs euclidean", Basis.on(Space.earth()).shape(Shape.TENSOR),
            "fewer levels or nodes", Basis.on(square).levels(12).nodes(50_000),
            "level 0 is not positive definite", Basis.on(square).stencil(new double[3][3]));
    refusals.forEach(
        (message, builder) ->
            assertThatThrownBy(builder::build)
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining(message));
  }
}
