package io.fieldstream.topology.merge;

import java.util.List;
import java.util.function.LongPredicate;

/**
 * Something other than readings that a window's results depend on. It comes on a topic of its own,
 * which has one partition and outlasts a reset, and it is kept in the merge's store.
 */
interface SideInput {
  /**
   * Some of the windows from one to another, both included.
   *
   * @param onlyAhead whether it changes nothing but what they forecast. Forecasts that a later
   *     window has followed stay as they were issued.
   */
  record Span(long first, long last, LongPredicate includes, boolean onlyAhead) {
    Span(long first, long last) {
      this(first, last, window -> true, false);
    }
  }

  String topic();

  /**
   * Takes a message that the broker got at some time, and returns the windows whose input it
   * changes.
   */
  List<Span> take(byte[] message, String origin, long arrival);
}
