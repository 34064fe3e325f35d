package io.fieldstream.linalg;

import static io.fieldstream.Numbers.assertClose;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.fieldstream.Spaces;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.CholeskyDecomposition_F64;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CholeskyTest {
  /** A random positive definite matrix on scattered nodes, with EJML's dense form as its twin. */
  private record Problem(CholeskyPlan plan, double[] values, DMatrixRMaj dense) {
    static Problem of(int size, double reach, long seed) {
      Random random = new Random(seed);
      double[][] places =
          Stream.generate(() -> random.doubles(2).toArray()).limit(size).toArray(double[][]::new);
      SymmetricPattern pattern =
          SymmetricPattern.of(
              size,
              (row, column) ->
                  IntStream.range(0, row)
                      .filter(
                          j ->
                              Math.hypot(
                                      places[row][0] - places[j][0], places[row][1] - places[j][1])
                                  < reach)
                      .forEach(column));
      DMatrixRMaj dense = CommonOps_DDRM.identity(size);
      forEachEntry(
          pattern,
          (i, j) -> {
            double value = i.equals(j) ? 0 : random.nextGaussian();
            dense.add(i, j, value);
            dense.add(j, i, value);
            dense.add(i, i, Math.abs(value));
            dense.add(j, j, Math.abs(value));
          });
      return new Problem(
          new CholeskyPlan(
              pattern, places, DoubleStream.generate(() -> reach).limit(size).toArray()),
          onPattern(pattern, dense),
          dense);
    }

    CholeskyFactor factor() {
      return plan.factor(entry -> values[entry]);
    }
  }

  private static void forEachEntry(SymmetricPattern pattern, BiConsumer<Integer, Integer> visitor) {
    for (int i = 0; i < pattern.size(); i++) {
      for (int e = pattern.start()[i]; e < pattern.start()[i + 1]; e++) {
        visitor.accept(i, pattern.columns()[e]);
      }
    }
  }

  private static double[] onPattern(SymmetricPattern pattern, DMatrixRMaj dense) {
    DoubleStream.Builder values = DoubleStream.builder();
    forEachEntry(pattern, (i, j) -> values.add(dense.get(i, j)));
    return values.build().toArray();
  }

  @ParameterizedTest
  @CsvSource({"1, 1", "2, 2", "49, 0.3", "193, 2", "300, 0.02", "700, 0.12", "1201, 0.35"})
  void agreesWithDenseAlgebra(int size, double reach) {
    Problem problem = Problem.of(size, reach, size);
    DMatrixRMaj inverse = problem.dense.copy();
    CommonOps_DDRM.invertSPD(problem.dense.copy(), inverse);
    CholeskyDecomposition_F64<DMatrixRMaj> twin = DecompositionFactory_DDRM.chol(size, true);
    twin.decompose(problem.dense.copy());
    DMatrixRMaj lower = twin.getT(null);
    DMatrixRMaj right = DMatrixRMaj.wrap(size, 3, Spaces.normals(new Random(1), 3 * size));

    CholeskyFactor factor = problem.factor();

    assertThat(factor.logDeterminant())
        .isCloseTo(
            IntStream.range(0, size).mapToDouble(i -> 2 * Math.log(lower.get(i, i))).sum(),
            within(1e-9));
    assertClose(
        factor.solve(right.data, 3),
        CommonOps_DDRM.mult(inverse, right, new DMatrixRMaj(size, 3)).data,
        1e-11);
    assertClose(factor.intoSelectedInverse(), onPattern(problem.plan.pattern(), inverse), 1e-11);
    assertThatThrownBy(() -> factor.solve(right.data, 3)).hasMessageContaining("overwritten");
  }

  @Test
  void theVectorKernelsEqualTheirTwinsAtAwkwardSizes() {
    Random random = new Random(2);
    for (int trial = 0; trial < 40; trial++) {
      int m = 1 + random.nextInt(14);
      int n = 1 + random.nextInt(trial % 2 == 0 ? 40 : 420);
      int k = 1 + random.nextInt(trial % 3 == 0 ? 600 : 9);
      double[] a = Spaces.normals(random, 3 + m * (k + 1));
      double[] b = Spaces.normals(random, 5 + n * (k + 2));
      double[] plain = Spaces.normals(random, 7 + m * (n + 3));
      double[] tuned = plain.clone();
      new BlasKernels().addProduct(m, n, k, -0.5, a, 3, k + 1, b, 5, k + 2, plain, 7, n + 3);
      new VectorKernels().addProduct(m, n, k, -0.5, a, 3, k + 1, b, 5, k + 2, tuned, 7, n + 3);
      new BlasKernels().addScaled(new BlasKernels().dot(a, 1, b, 2, k), b, 1, plain, 2, n);
      new VectorKernels().addScaled(new VectorKernels().dot(a, 1, b, 2, k), b, 1, tuned, 2, n);
      assertClose(tuned, plain, 1e-13);
      new BlasKernels().multiply(b, 1, b, 4, plain, n);
      new VectorKernels().multiply(b, 1, b, 4, tuned, n);
      assertClose(tuned, plain, 1e-13);
    }
  }

  @Test
  void dissectionKeepsTheFactorSparse() {
    assertThat(Problem.of(2000, 0.04, 1).plan.factorEntries()).isLessThan(2000L * 2000 / 20);
  }

  @Test
  void refusesAnIndefiniteMatrix() {
    Problem problem = Problem.of(100, 0.3, 1);
    problem.values[problem.values.length - 1] = -1;
    assertThatThrownBy(problem::factor).isInstanceOf(NotPositiveDefiniteException.class);
  }
}
