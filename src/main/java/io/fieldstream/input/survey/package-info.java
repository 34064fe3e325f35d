/**
 * Drafts a config from files, in two passes.
 *
 * <p>The first keeps a sample of the rows, a {@code Table}, from which each guess takes its columns
 * and writes its keys. The second reads the files under those keys, as a replay would, and finds
 * the {@code Extent} that sets marks, bounds and windows. What must not be guessed is refused, with
 * the option that settles it. This package is internal.
 */
@NullMarked
package io.fieldstream.input.survey;

import org.jspecify.annotations.NullMarked;
