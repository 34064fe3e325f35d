/**
 * From rows to readings. One mapping serves files, pipes and JSON messages, and every row ends as
 * exactly one {@link io.fieldstream.feed.Outcome}. This package is internal.
 */
@NullMarked
package io.fieldstream.feed;

import org.jspecify.annotations.NullMarked;
