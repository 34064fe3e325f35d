/**
 * Running things: the embedded broker, topics, the processor's life, and the programs that send and
 * receive. This package is internal.
 */
@NullMarked
package io.fieldstream.runtime;

import org.jspecify.annotations.NullMarked;
