/**
 * From rows to readings. One mapping serves files, pipes and JSON messages, and every row ends as
 * exactly one {@link io.fieldstream.input.feed.Outcome}. This package is internal.
 */
@NullMarked
package io.fieldstream.input.feed;

import org.jspecify.annotations.NullMarked;
