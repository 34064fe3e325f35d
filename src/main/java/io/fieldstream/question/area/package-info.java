/** Polygons from GeoJSON, the nodes that fill them, and who lives there. */
@NullMarked
package io.fieldstream.question.area;

import org.jspecify.annotations.NullMarked;
