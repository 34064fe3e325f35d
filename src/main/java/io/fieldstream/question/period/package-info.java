/**
 * Means over time. A {@link io.fieldstream.question.period.Ledger} has the sums of some windows,
 * and ledgers that follow each other add up to a longer one, errors included.
 */
@NullMarked
package io.fieldstream.question.period;

import org.jspecify.annotations.NullMarked;
