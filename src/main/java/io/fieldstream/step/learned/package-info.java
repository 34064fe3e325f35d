/**
 * The learned model's part in the steps: correcting a window, cutting it up and running its lanes.
 */
@NullMarked
package io.fieldstream.step.learned;

import org.jspecify.annotations.NullMarked;
