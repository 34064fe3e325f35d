/**
 * Backgrounds: a model's or a radar's values, from tables and NetCDF, as one {@link
 * io.fieldstream.model.Slice} for each window.
 *
 * <p>A window's slice depends on the files' content and names alone, not on the order of their
 * rows, of their arrival or of the questions. The heap holds an index of the times and a few
 * slices, so a year needs little more than a day. This package is internal.
 */
@NullMarked
package io.fieldstream.input.background;

import org.jspecify.annotations.NullMarked;
