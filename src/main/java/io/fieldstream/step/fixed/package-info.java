/** The fixed model's part in the steps: LatticeKrig's fit of each window, and its alerts. */
@NullMarked
package io.fieldstream.step.fixed;

import org.jspecify.annotations.NullMarked;
