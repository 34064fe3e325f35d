package io.fieldstream.window;

import java.util.function.IntPredicate;

/**
 * A hash set of indices into someone else's arrays, at 8 bytes a slot. The owner says when two are
 * equal.
 */
final class IndexTable {
  /** The hash in the upper half and the index plus one in the lower, or 0. */
  private long[] slots = new long[16];

  private int count;

  /** Keeps the loads of {@link #prefetch} from being optimized away. */
  @SuppressWarnings("UnusedVariable")
  private long fetched;

  static int hash(long key) {
    long mixed = key * 0x9E3779B97F4A7C15L;
    return (int) (((mixed ^ (mixed >>> 32)) * 0x9E3779B97F4A7C15L) >>> 32);
  }

  /** Loads the slots of some hashes, so that their cache misses overlap. */
  void prefetch(int[] hashes, int count) {
    for (int i = 0; i < count; i++) {
      fetched += slots[hashes[i] & (slots.length - 1)];
    }
  }

  /** Returns the index that matches, or adds {@code fresh} and returns that. */
  int findOrAdd(int hash, IntPredicate matches, int fresh) {
    int slot = hash & (slots.length - 1);
    for (; slots[slot] != 0; slot = (slot + 1) & (slots.length - 1)) {
      if ((int) (slots[slot] >>> 32) == hash && matches.test((int) slots[slot] - 1)) {
        return (int) slots[slot] - 1;
      }
    }
    slots[slot] = ((long) hash << 32) | (fresh + 1L);
    if (++count > slots.length / 4 * 3) {
      grow();
    }
    return fresh;
  }

  private void grow() {
    long[] old = slots;
    slots = new long[2 * old.length];
    for (long entry : old) {
      if (entry != 0) {
        int slot = (int) (entry >>> 32) & (slots.length - 1);
        while (slots[slot] != 0) {
          slot = (slot + 1) & (slots.length - 1);
        }
        slots[slot] = entry;
      }
    }
  }
}
