/** Results in forms that other programs and people read: CSV, GeoJSON and a report. Internal. */
@NullMarked
package io.fieldstream.output.export;

import org.jspecify.annotations.NullMarked;
