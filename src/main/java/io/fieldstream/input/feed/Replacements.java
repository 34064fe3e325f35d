package io.fieldstream.input.feed;

import io.fieldstream.window.Reading;

/**
 * Notices when a value replaces a different one, in a fixed 16 MB. It keeps a fingerprint of each
 * value's place and of the value; as it fills, new ones push out old ones.
 */
final class Replacements {
  private static final int SLOTS = 1 << 21;
  private static final int PROBES = 8;
  private static final long VALUE_BITS = (1L << 22) - 1;

  private final long[] slots = new long[SLOTS];
  private final int variables;
  private long forgotten;

  Replacements(int variables) {
    this.variables = variables;
  }

  /** Takes a reading, and says whether it changed a value that came before. */
  boolean changes(Reading reading) {
    long place = 0;
    for (int i = 0; i < reading.sensor().length(); i++) {
      place = (place + reading.sensor().charAt(i)) * 0x9e3779b97f4a7c15L;
    }
    place = mix(mix(place) + reading.time());
    for (double coordinate : reading.position()) {
      place = mix(place + Double.doubleToLongBits(coordinate));
    }
    boolean changed = false;
    for (int v = 0; v < variables; v++) {
      double value = reading.values()[v];
      if (!Double.isNaN(value)) {
        long key = (mix(place + v + 1) | Long.MIN_VALUE) & ~VALUE_BITS;
        // A reading's values lie side by side, so that they cost one trip to memory.
        changed |= put((int) place + v, key | (mix(Double.doubleToLongBits(value + 0.0)) >>> 42));
      }
    }
    return changed;
  }

  private boolean put(int home, long entry) {
    for (int probe = 0; probe < PROBES; probe++) {
      int slot = (home + probe * variables) & (SLOTS - 1);
      long old = slots[slot];
      if (old == 0 || (old ^ entry) >>> 22 == 0) {
        slots[slot] = entry;
        return old != 0 && old != entry;
      }
    }
    slots[(home + (int) (forgotten++ % PROBES) * variables) & (SLOTS - 1)] = entry;
    return false;
  }

  /** False once a replacement could have been missed. */
  boolean isExact() {
    return forgotten == 0;
  }

  private static long mix(long bits) {
    long mixed = (bits ^ (bits >>> 32)) * 0xd6e8feb86659fd93L;
    mixed = (mixed ^ (mixed >>> 32)) * 0xd6e8feb86659fd93L;
    return mixed ^ (mixed >>> 32);
  }
}
