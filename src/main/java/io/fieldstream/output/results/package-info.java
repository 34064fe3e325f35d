/**
 * From sums, fits and sources to output records. This package is internal, and knows nothing of
 * Kafka.
 */
@NullMarked
package io.fieldstream.output.results;

import org.jspecify.annotations.NullMarked;
