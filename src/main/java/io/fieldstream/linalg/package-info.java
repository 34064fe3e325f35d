/**
 * Sparse symmetric algebra: ordering, supernodal Cholesky and the selected inverse.
 *
 * <p>A {@link io.fieldstream.linalg.SymmetricPattern} fixes where entries may be, and a plain array
 * holds their values. One {@link io.fieldstream.linalg.CholeskyPlan} serves every matrix on a
 * pattern. Results do not depend on the number of cores. This package is internal.
 */
@NullMarked
package io.fieldstream.linalg;

import org.jspecify.annotations.NullMarked;
