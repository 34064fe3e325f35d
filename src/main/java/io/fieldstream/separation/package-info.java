/**
 * Spatial blind source separation (Bachoc et al. 2020), and tests of how many sources have spatial
 * structure. Data that cannot be separated gives a status, never an exception or a NaN.
 */
@NullMarked
package io.fieldstream.separation;

import org.jspecify.annotations.NullMarked;
