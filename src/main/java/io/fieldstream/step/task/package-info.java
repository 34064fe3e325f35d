/** What the steps hand to each other and to a model: the occasion, the memory and the tasks. */
@NullMarked
package io.fieldstream.step.task;

import org.jspecify.annotations.NullMarked;
