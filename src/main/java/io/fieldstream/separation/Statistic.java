package io.fieldstream.separation;

import io.fieldstream.covariance.KernelCovariance;
import org.ejml.data.DMatrixRMaj;
import org.jspecify.annotations.Nullable;

/** Which matrix of each kernel to diagonalize. */
public enum Statistic {
  LCOV,
  LCOV_NORM,
  /** Local differences, which a drift in the mean disturbs least. Smaller means smoother. */
  LDIFF;

  /** Null if the kernel holds no pair. */
  @Nullable DMatrixRMaj of(KernelCovariance kernel) {
    return switch (this) {
      case LCOV -> kernel.weight() > 0 ? kernel.lcov() : null;
      case LCOV_NORM -> kernel.lcovNorm();
      case LDIFF -> kernel.semivariance() != null ? kernel.ldiff() : null;
    };
  }
}
