/** From readings to samples: windows in event time, and one window's table of sites. Internal. */
@NullMarked
package io.fieldstream.window;

import org.jspecify.annotations.NullMarked;
