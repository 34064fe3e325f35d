/** What results say of the sensors, for a person who must choose which to visit. Internal. */
@NullMarked
package io.fieldstream.output.report;

import org.jspecify.annotations.NullMarked;
