/**
 * Multiresolution bases of compactly supported functions on lattices (Nychka et al. 2015).
 *
 * <p>Start from {@link io.fieldstream.basis.Basis#on}. Normalization is exact, and after set-up a
 * row costs the same on a lattice of any size.
 */
@NullMarked
package io.fieldstream.basis;

import org.jspecify.annotations.NullMarked;
