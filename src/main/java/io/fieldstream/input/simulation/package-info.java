/** A synthetic network with known fields and known faults, for trials and load. Internal. */
@NullMarked
package io.fieldstream.input.simulation;

import org.jspecify.annotations.NullMarked;
