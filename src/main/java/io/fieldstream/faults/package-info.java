/**
 * Finds sensors that disagree with their neighbours.
 *
 * <p>{@link io.fieldstream.faults.Screening} judges one window's samples. {@link
 * io.fieldstream.faults.SensorHistory} follows one sensor over windows, and says when to raise and
 * clear its alerts.
 */
@NullMarked
package io.fieldstream.faults;

import org.jspecify.annotations.NullMarked;
