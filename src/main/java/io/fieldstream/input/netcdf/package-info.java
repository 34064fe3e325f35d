/**
 * NetCDF files, classic and NetCDF-4, and what the CF conventions make of their numbers.
 *
 * <p>A variable is read a block at a time. A value that was never written, is marked as missing or
 * lies outside its valid range is NaN. Nothing here is for several threads at once. This package is
 * internal.
 */
@NullMarked
package io.fieldstream.input.netcdf;

import org.jspecify.annotations.NullMarked;
