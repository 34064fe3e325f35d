/**
 * Grids put back together from their blocks: to look values up in, and to write as images and
 * GeoTIFF. Internal.
 */
@NullMarked
package io.fieldstream.raster;

import org.jspecify.annotations.NullMarked;
