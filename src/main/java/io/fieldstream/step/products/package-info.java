/**
 * Records from the learned model's outcomes: maps, fills, scores, areas, periods and warnings.
 * Nothing here feeds back into the model.
 */
@NullMarked
package io.fieldstream.step.products;

import org.jspecify.annotations.NullMarked;
