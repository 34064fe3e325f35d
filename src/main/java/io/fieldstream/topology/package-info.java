/**
 * The Kafka Streams topology: admit, tile and merge.
 *
 * <p>Stream time is never used. A stage closes a window only when every upstream task has promised,
 * in line with its data, to send nothing more for it. Whatever is on the heap can be rebuilt from
 * the stores. So final results do not depend on partitions, threads, speed or restarts. This
 * package is internal.
 */
@NullMarked
package io.fieldstream.topology;

import org.jspecify.annotations.NullMarked;
