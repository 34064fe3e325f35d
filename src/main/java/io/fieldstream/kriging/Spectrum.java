package io.fieldstream.kriging;

import io.fieldstream.basis.Basis;
import io.fieldstream.linalg.CholeskyFactor;
import io.fieldstream.linalg.Dense;
import io.fieldstream.linalg.SparseRows;
import io.fieldstream.linalg.SymmetricEigen;
import java.util.Arrays;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;

/**
 * The eigendecomposition V D V' of W^½ ΦQ⁻¹Φ' W^½, for few samples. It serves every lambda, and
 * every variable measured at the same places.
 */
final class Spectrum {
  private final Samples samples;
  private final int n;
  private final double[] eigenvalues;

  /** V'W^½, by rows. */
  private final double[] rotation;

  /** Q⁻¹Φ'W^½V, a row for each basis function. */
  private final double[] reach;

  Spectrum(Basis basis, CholeskyFactor precision, Samples samples) {
    this.samples = samples;
    n = samples.count();
    SparseRows rows = Rows.of(basis, samples.places(), 0, n).matrix();
    double[] roots = Arrays.stream(samples.weights()).map(Math::sqrt).toArray();
    double[] transposed = new double[basis.size() * n];
    for (int i = 0; i < n; i++) {
      rows.addToColumn(i, roots[i], transposed, n, i);
    }
    double[] solved = precision.solve(transposed, n);
    double[] covariance = new double[n * n];
    for (int i = 0; i < n; i++) {
      rows.addProduct(i, solved, n, covariance, i * n);
    }
    Arrays.setAll(covariance, e -> covariance[e] * roots[e / n]);
    SymmetricEigen eigen = SymmetricEigen.of(DMatrixRMaj.wrap(n, n, covariance));
    eigenvalues = Arrays.stream(eigen.values()).map(value -> Math.max(0, value)).toArray();
    rotation = eigen.vectors().data;
    reach = transposed;
    Dense.timesTransposed(basis.size(), n, n, 1, solved, 0, n, rotation, 0, n, 0, reach, 0, n);
    Arrays.setAll(rotation, e -> rotation[e] * roots[e % n]);
  }

  boolean serves(Samples other) {
    return Arrays.equals(samples.places().positions(), other.places().positions())
        && Arrays.equals(samples.weights(), other.weights());
  }

  DoubleFunction<Solution> solver(Design design) {
    int width = design.rank() + 1;
    double[] rotated = new double[width * n];
    for (int j = 0; j < width; j++) {
      double[] column = j < design.rank() ? design.columns.get(j) : design.residuals;
      for (int i = 0; i < n; i++) {
        rotated[j * n + i] = Dense.dot(rotation, i * n, column, 0, n);
      }
    }
    return lambda -> new Solved(rotated, width, lambda);
  }

  private final class Solved implements Solution {
    private final int width;
    private final double lambda;
    private final double[] reciprocals;
    private final double[] weighted;
    private final TrendSolution trend;

    Solved(double[] rotated, int width, double lambda) {
      this.width = width;
      this.lambda = lambda;
      reciprocals = Arrays.stream(eigenvalues).map(value -> 1 / (value + lambda)).toArray();
      weighted =
          IntStream.range(0, rotated.length)
              .mapToDouble(e -> rotated[e] * reciprocals[e % n])
              .toArray();
      double[] products = new double[width * width];
      Dense.timesTransposed(
          width, width, n, 1, weighted, 0, n, rotated, 0, n, 0, products, 0, width);
      trend = new TrendSolution(products, width - 1);
    }

    @Override
    public TrendSolution trend() {
      return trend;
    }

    @Override
    public double logDeterminant() {
      return -Arrays.stream(reciprocals).map(Math::log).sum();
    }

    /**
     * With P the inverse covariance less its trend part, these are lambda / w times Py and times
     * the diagonal of P.
     */
    @Override
    public void sharpen(double[] residuals, double[] freedom) {
      double[] bySample = Dense.transpose(rotation, 0, n, n);
      double[] solved = new double[width];
      for (int i = 0; i < n; i++) {
        int row = i * n;
        Arrays.setAll(solved, j -> Dense.dot(weighted, j * n, bySample, row, n));
        double diagonal = 0;
        for (int k = 0; k < n; k++) {
          diagonal += bySample[row + k] * bySample[row + k] * reciprocals[k];
        }
        double noise = lambda / samples.weights()[i];
        residuals[i] = noise * (solved[width - 1] - Dense.dot(solved, 0, trend.beta, 0, width - 1));
        freedom[i] = Math.max(0, noise * (diagonal - trend.variance(solved)));
      }
    }

    @Override
    public Smoother smoother() {
      return (rows, smoothed) -> {
        double[] variances = rows.fieldVariances().clone();
        double[] covariances = new double[n];
        double[] scaled = new double[n];
        for (int r = 0; r < variances.length; r++) {
          Arrays.fill(covariances, 0);
          rows.matrix().addProduct(r, reach, n, covariances, 0);
          for (int j = 0; j < width; j++) {
            smoothed[r * width + j] = Dense.dot(weighted, j * n, covariances, 0, n);
          }
          for (int i = 0; i < n; i++) {
            scaled[i] = covariances[i] * reciprocals[i];
          }
          variances[r] -= Dense.dot(scaled, 0, covariances, 0, n);
        }
        return variances;
      };
    }
  }
}
