/**
 * Rows from text as real networks write it: delimited or JSON, in any common encoding.
 *
 * <p>A row that cannot be parsed is still delivered, with its problem, and reading goes on in
 * bounded memory. This package is internal.
 */
@NullMarked
package io.fieldstream.input.table;

import org.jspecify.annotations.NullMarked;
