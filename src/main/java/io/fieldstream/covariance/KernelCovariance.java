package io.fieldstream.covariance;

import org.ejml.data.DMatrixRMaj;
import org.jspecify.annotations.Nullable;

/**
 * What one kernel measures on a set of samples. With f the kernel's weight, sums run over ordered
 * pairs, each sample with itself included.
 *
 * @param n the samples
 * @param weight Σ f
 * @param lcov (1/n) Σ f (x_i - mean)(x_j - mean)'
 * @param lcovUncentered (1/n) Σ f x_i x_j'
 * @param ldiff (1/n) Σ f (x_i - x_j)(x_i - x_j)'
 * @param lcovNorm lcov / sqrt(Σ f² / n), or null if the kernel holds no pair
 * @param semivariance half the weighted mean of (x_i - x_j)(x_i - x_j)', or null if the kernel
 *     joins no two samples
 */
public record KernelCovariance(
    long n,
    double weight,
    double[] mean,
    DMatrixRMaj lcov,
    DMatrixRMaj lcovUncentered,
    DMatrixRMaj ldiff,
    @Nullable DMatrixRMaj lcovNorm,
    @Nullable DMatrixRMaj semivariance) {}
