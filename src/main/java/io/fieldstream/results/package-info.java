/**
 * From a window's sums and samples to output records. Given the same window and the same {@link
 * io.fieldstream.results.Memory}, the records and their order are the same, which is what lets an
 * interrupted emission resume. This package is internal, and knows nothing of Kafka.
 */
@NullMarked
package io.fieldstream.results;

import org.jspecify.annotations.NullMarked;
