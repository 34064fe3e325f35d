package io.fieldstream.kriging;

import io.fieldstream.linalg.Dense;
import java.util.Arrays;

/**
 * Generalized least squares for the trend, from the products of [U y] under the inverse covariance
 * C⁻¹ of the samples, in units of sigma2.
 */
final class TrendSolution {
  final double[] beta;

  /** (y - Uβ)' C⁻¹ (y - Uβ). */
  final double residualSquares;

  private final int rank;

  /** The inverse of the Cholesky factor of U'C⁻¹U. */
  private final double[] root;

  /** {@code products} is square, with a row for each trend column and a last one for y. */
  TrendSolution(double[] products, int rank) {
    this.rank = rank;
    root = new double[rank * rank];
    for (int i = 0; i < rank; i++) {
      System.arraycopy(products, i * (rank + 1), root, i * rank, rank);
    }
    Dense.invertCholeskyFactor(root, rank);
    double[] whitened =
        whiten(Arrays.copyOfRange(products, rank * (rank + 1), products.length - 1));
    beta = colour(whitened);
    residualSquares =
        Math.max(0, products[products.length - 1] - Dense.dot(whitened, 0, whitened, 0, rank));
  }

  /** The variance of g'β, in units of sigma2. */
  double variance(double[] g) {
    double[] whitened = whiten(g);
    return Dense.dot(whitened, 0, whitened, 0, rank);
  }

  private double[] whiten(double[] vector) {
    double[] result = new double[rank];
    Arrays.setAll(result, i -> Dense.dot(root, i * rank, vector, 0, i + 1));
    return result;
  }

  /** Turns standard normals into a draw with β's covariance, in units of sigma2. */
  double[] colour(double[] normals) {
    double[] result = new double[rank];
    for (int i = 0; i < rank; i++) {
      Dense.addScaled(normals[i], root, i * rank, result, 0, i + 1);
    }
    return result;
  }
}
