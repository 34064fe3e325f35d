/**
 * Where things are: geometries, distances, tiles and the neighbour search.
 *
 * <p>A <em>position</em> is in the user's coordinates. A <em>point</em> is its image in the
 * Cartesian space of a {@link io.fieldstream.space.Metric}, where searches run, so that poles and
 * the date line are no special case.
 */
@NullMarked
package io.fieldstream.space;

import org.jspecify.annotations.NullMarked;
