/**
 * Fits, predictions with exact standard errors, and conditional simulation.
 *
 * <p>The model is y = Uβ + Φc + ε, with c ~ N(0, sigma2 Q⁻¹), ε_i ~ N(0, tau² / w_i) and lambda =
 * tau² / sigma2. Data that cannot be fitted gives a status, never an exception or a NaN.
 */
@NullMarked
package io.fieldstream.kriging;

import org.jspecify.annotations.NullMarked;
