package io.fieldstream.space;

import java.util.Arrays;

/**
 * A sparse grid of cubic cells over points, numbered from 0 in the order they are first used.
 *
 * <p>Two points within the reach lie in the same or in adjacent cells. Very distant cells may share
 * a number, which costs a few distance checks and no correctness.
 */
public final class Cells {
  private final int dimensions;
  private final int bits;
  private final long mask;
  private final double size;

  /** The cells around a wrapped first axis, or 0. */
  private final int around;

  private long[] keys = new long[16];

  /** Open addressing: a cell's number plus one, or 0. */
  private int[] table = new int[32];

  private int count;

  /**
   * An empty grid.
   *
   * @param reach the largest difference on any axis between points that must find each other
   * @param magnitude the size of the points' coordinates, which limits how small a cell can be
   */
  public Cells(Metric metric, double reach, double magnitude) {
    dimensions = metric.pointSize();
    bits = 60 / dimensions;
    mask = (1L << bits) - 1;
    size = Math.max(reach * (1 + 1e-6), magnitude * 1e-8);
    around = metric.wraps() ? (int) Math.max(1, Math.min((double) mask, 360 / size)) : 0;
  }

  public int count() {
    return count;
  }

  /** A value that sorts nearby cells together. */
  public long key(int cell) {
    return keys[cell];
  }

  /** The key of the cell that holds a point. */
  public long keyOf(double[] points, int offset) {
    long key = 0;
    for (int axis = 0; axis < dimensions; axis++) {
      double coordinate = points[offset + axis];
      long index =
          axis == 0 && around > 0
              ? Math.floorMod((long) Math.floor(coordinate / 360 * around), around)
              : (long) Math.floor(coordinate / size);
      key |= (index & mask) << (bits * axis);
    }
    return key;
  }

  /** The number of the cell with this key, which is added if it is new. */
  public int add(long key) {
    int slot = slot(key);
    if (table[slot] != 0) {
      return table[slot] - 1;
    }
    keys[count] = key;
    table[slot] = ++count;
    if (count == keys.length) {
      keys = Arrays.copyOf(keys, 2 * count);
      table = new int[4 * count];
      for (int cell = 0; cell < count; cell++) {
        table[slot(keys[cell])] = cell + 1;
      }
    }
    return count - 1;
  }

  /** The number of the cell with this key, or -1. */
  public int find(long key) {
    return table[slot(key)] - 1;
  }

  /** An array large enough for {@link #adjacent}. */
  public int[] newAdjacent() {
    return new int[(int) Math.pow(3, dimensions)];
  }

  /** Lists the cells in use at and around a key, each once, and returns how many there are. */
  public int adjacent(long key, int[] out) {
    return adjacent(key, dimensions - 1, out, 0);
  }

  private int adjacent(long key, int axis, int[] out, int alreadyFound) {
    int found = alreadyFound;
    if (axis < 0) {
      int cell = find(key);
      if (cell >= 0) {
        out[found++] = cell;
      }
      return found;
    }
    int shift = bits * axis;
    boolean wrapped = axis == 0 && around > 0;
    for (int step = 0; step < (wrapped ? Math.min(3, around) : 3); step++) {
      long index = ((key >>> shift) & mask) + step - 1;
      index = wrapped ? Math.floorMod(index, around) : index & mask;
      found = adjacent((key & ~(mask << shift)) | (index << shift), axis - 1, out, found);
    }
    return found;
  }

  private int slot(long key) {
    // Runs of four cells along the first axis stay together, and so share a cache line.
    long mixed = (key >>> 2) * 0x9E3779B97F4A7C15L;
    int slot =
        (int) ((((mixed ^ (mixed >>> 32)) * 0x9E3779B97F4A7C15L) >>> 33) + (key & 3))
            & (table.length - 1);
    while (table[slot] != 0 && keys[table[slot] - 1] != key) {
      slot = (slot + 1) & (table.length - 1);
    }
    return slot;
  }
}
