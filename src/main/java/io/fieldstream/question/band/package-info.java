/** Scales that put a value into words: the public indices of air quality, and a network's own. */
@NullMarked
package io.fieldstream.question.band;

import org.jspecify.annotations.NullMarked;
