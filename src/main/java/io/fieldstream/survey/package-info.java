/** Looks at a file, and drafts a config for it that says what was guessed. Internal. */
@NullMarked
package io.fieldstream.survey;

import org.jspecify.annotations.NullMarked;
