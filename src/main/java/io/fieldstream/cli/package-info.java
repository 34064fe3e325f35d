/** The commands. Results go to standard output, and progress and logs to standard error. */
@NullMarked
package io.fieldstream.cli;

import org.jspecify.annotations.NullMarked;
