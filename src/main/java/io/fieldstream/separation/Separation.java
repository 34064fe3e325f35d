package io.fieldstream.separation;

import io.fieldstream.covariance.CovarianceSums;
import io.fieldstream.linalg.SymmetricEigen;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * The outcome of separating a mixture.
 *
 * @param sources absent unless the status is {@code OK} or {@code NO_CONVERGENCE}
 */
public record Separation(SeparationStatus status, Optional<Sources> sources) {
  /** The least eigenvalue of the correlation matrix that still leaves its inverse some digits. */
  private static final double LEAST_EIGENVALUE = 1e-11;

  /** Separates by the whole network's matrices. */
  public static Separation of(CovarianceSums sums, Statistic statistic) {
    return of(sums, statistic, () -> matrices(sums, statistic).toList());
  }

  /**
   * Separates a field whose character changes over space, by every tile's covariance and kernel
   * matrices together (Muehlmann, Bachoc and Nordhausen 2022). Tiles with no more samples than
   * variables are left out.
   */
  public static Separation ofTiles(
      CovarianceSums network, List<CovarianceSums> tiles, Statistic statistic) {
    return of(
        network,
        statistic,
        () ->
            tiles.stream()
                .filter(tile -> tile.n() > network.mean().length)
                .flatMap(
                    tile -> Stream.concat(Stream.of(tile.covariance()), matrices(tile, statistic)))
                .toList());
  }

  private static Stream<DMatrixRMaj> matrices(CovarianceSums sums, Statistic statistic) {
    return IntStream.range(0, sums.kernels().size())
        .boxed()
        .flatMap(k -> Stream.ofNullable(statistic.of(sums.result(k))));
  }

  private static Separation of(
      CovarianceSums sums, Statistic statistic, Supplier<List<DMatrixRMaj>> local) {
    if (sums.n() == 0 || sums.n() <= sums.mean().length) {
      return failed(SeparationStatus.TOO_FEW_SAMPLES);
    }
    double[] mean = sums.mean();
    int size = mean.length;
    DMatrixRMaj covariance = sums.covariance();
    double[] deviation =
        IntStream.range(0, size)
            .mapToDouble(i -> Math.sqrt(Math.max(0, covariance.get(i, i))))
            .toArray();
    if (IntStream.range(0, size)
        .anyMatch(i -> deviation[i] <= 1e-14 * Math.abs(mean[i]) + 1e-100)) {
      return failed(SeparationStatus.CONSTANT_VARIABLE);
    }
    // Whitening through the correlations gives the same sources as C^(-1/2), and survives variables
    // in very different units.
    Arrays.setAll(
        covariance.data, e -> covariance.data[e] / deviation[e / size] / deviation[e % size]);
    SymmetricEigen eigen = SymmetricEigen.of(covariance);
    if (Arrays.stream(eigen.values()).anyMatch(value -> value < LEAST_EIGENVALUE)) {
      return failed(SeparationStatus.DEPENDENT_VARIABLES);
    }
    DMatrixRMaj scaled = new DMatrixRMaj(size, size);
    Arrays.setAll(
        scaled.data,
        e -> eigen.vectors().data[e] / Math.sqrt(eigen.values()[e / size]) / deviation[e % size]);
    DMatrixRMaj unmixing = CommonOps_DDRM.multTransA(eigen.vectors(), scaled, null);
    List<DMatrixRMaj> whitened =
        local.get().stream()
            .map(
                matrix ->
                    CommonOps_DDRM.<DMatrixRMaj>multTransB(
                        CommonOps_DDRM.mult(unmixing, matrix, null), unmixing, null))
            .toList();
    if (whitened.isEmpty()) {
      return failed(SeparationStatus.NO_PAIRS);
    }
    boolean settled = JointDiagonalizer.diagonalize(whitened, unmixing);
    return new Separation(
        settled ? SeparationStatus.OK : SeparationStatus.NO_CONVERGENCE,
        Optional.of(new Sources(sums, unmixing, whitened, statistic == Statistic.LDIFF)));
  }

  private static Separation failed(SeparationStatus status) {
    return new Separation(status, Optional.empty());
  }
}
