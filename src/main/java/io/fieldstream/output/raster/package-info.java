/**
 * Maps put back together from their records: to look values up in, to draw, and to write as images
 * and GeoTIFF. Internal.
 */
@NullMarked
package io.fieldstream.output.raster;

import org.jspecify.annotations.NullMarked;
