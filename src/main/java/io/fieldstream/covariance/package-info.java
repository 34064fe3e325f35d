/**
 * Local covariance matrices, from sums that grow, shrink and merge.
 *
 * <p>{@link io.fieldstream.covariance.LocalCovariance} finds the pairs. Its {@link
 * io.fieldstream.covariance.CovarianceSums} add across disjoint sets of pairs. Sums are kept about
 * a reference near the data, so large means cost no digits.
 */
@NullMarked
package io.fieldstream.covariance;

import org.jspecify.annotations.NullMarked;
