/**
 * Corrects cheap sensors by the references among them.
 *
 * <p>{@link io.fieldstream.model.calibration.Pairing} sets each reference against what the cheap
 * sensors around it read. {@link io.fieldstream.model.calibration.Calibrator} learns a {@link
 * io.fieldstream.model.calibration.Correction} from the recent pairs.
 */
@NullMarked
package io.fieldstream.model.calibration;

import org.jspecify.annotations.NullMarked;
