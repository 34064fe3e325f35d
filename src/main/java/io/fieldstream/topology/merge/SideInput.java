package io.fieldstream.topology.merge;

import java.util.List;

/**
 * Something other than readings that a window's results depend on. It comes on a topic of its own,
 * which has one partition and outlasts a reset, and it is kept in the merge's store.
 */
interface SideInput {
  /** The windows from one to another, both included. */
  record Span(long first, long last) {}

  String topic();

  /** Takes a message, and returns the windows whose input it has changed. */
  List<Span> take(byte[] message, String origin);
}
