/**
 * The tables in files, folders, zip archives, workbooks and Parquet files, each as a {@link
 * io.fieldstream.input.files.Part}.
 *
 * <p>All are read as streams. What unpacks past the limits of {@code Unpacking} is refused, and no
 * name in an archive is ever used as a path. This package is internal.
 */
@NullMarked
package io.fieldstream.input.files;

import org.jspecify.annotations.NullMarked;
