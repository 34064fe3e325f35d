/** Takes the files of backgrounds, from a watched folder or by HTTP, into their topic. */
@NullMarked
package io.fieldstream.runtime.runs;

import org.jspecify.annotations.NullMarked;
