/**
 * A window's slow results as three pure steps, each from a memory and an input to a new memory and
 * an output.
 *
 * <ol>
 *   <li>{@link io.fieldstream.step.SplitStep} separates the sources, and cuts each layer (a
 *       variable or a mapped source) into tasks.
 *   <li>{@link io.fieldstream.step.FitStep} works one task. Tasks are independent, and each layer
 *       and patch has a memory of its own, so they spread over threads and instances.
 *   <li>{@link io.fieldstream.step.GatherStep} joins what spans tasks.
 * </ol>
 *
 * <p>Given the same memory and input, a step gives the same records in the same order, which is
 * what lets an interrupted emission resume. {@code task} has what the steps hand on, and {@code
 * fixed} and {@code learned} the two models' parts in them. {@code products} makes records of the
 * learned model's outcomes. These packages are internal, and know nothing of Kafka.
 */
@NullMarked
package io.fieldstream.step;

import org.jspecify.annotations.NullMarked;
