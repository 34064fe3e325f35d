package io.fieldstream.linalg;

import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.EigenDecomposition_F64;

/**
 * The eigendecomposition of a symmetric matrix.
 *
 * @param vectors one eigenvector in each row
 */
public record SymmetricEigen(double[] values, DMatrixRMaj vectors) {
  /** Decomposes a matrix, which it may overwrite. */
  public static SymmetricEigen of(DMatrixRMaj matrix) {
    int n = matrix.numRows;
    EigenDecomposition_F64<DMatrixRMaj> decomposition =
        DecompositionFactory_DDRM.eig(n, true, true);
    if (!decomposition.decompose(matrix)) {
      throw new ArithmeticException("an eigendecomposition did not converge");
    }
    SymmetricEigen eigen = new SymmetricEigen(new double[n], new DMatrixRMaj(n, n));
    for (int i = 0; i < n; i++) {
      eigen.values[i] = decomposition.getEigenvalue(i).real;
      System.arraycopy(decomposition.getEigenVector(i).data, 0, eigen.vectors.data, i * n, n);
    }
    return eigen;
  }
}
