package io.fieldstream.covariance;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;

/**
 * Fixed-length records in one array, with each cell's records side by side. A cell that outgrows
 * its slab moves to the end.
 */
final class Slabs {
  final int stride;
  double[] data = new double[0];

  private int[] start = new int[0];
  private int[] size = new int[0];
  private int[] capacity = new int[0];
  private int used;

  Slabs(int stride) {
    this.stride = stride;
  }

  /** The offset of a cell's first record. */
  int start(int cell) {
    return start[cell];
  }

  /** The offset just past a cell's last record. */
  int end(int cell) {
    return start[cell] + size[cell] * stride;
  }

  /** Makes room for more records in some cells, in the order given. */
  void reserve(int cellCount, int[] cells, IntUnaryOperator additions) {
    if (cellCount > start.length) {
      start = Arrays.copyOf(start, 2 * cellCount);
      size = Arrays.copyOf(size, 2 * cellCount);
      capacity = Arrays.copyOf(capacity, 2 * cellCount);
    }
    long needed = used;
    for (int i = 0; i < cells.length; i++) {
      needed += (long) grownCapacity(cells[i], additions.applyAsInt(i)) * stride;
    }
    if (needed > data.length) {
      data = Arrays.copyOf(data, Math.toIntExact(Math.max(needed, data.length * 3L / 2)));
    }
    for (int i = 0; i < cells.length; i++) {
      int cell = cells[i];
      int grown = grownCapacity(cell, additions.applyAsInt(i));
      if (grown > 0) {
        System.arraycopy(data, start[cell], data, used, size[cell] * stride);
        start[cell] = used;
        capacity[cell] = grown;
        used += grown * stride;
      }
    }
  }

  /** Zero if the slab is large enough as it is. */
  private int grownCapacity(int cell, int more) {
    return size[cell] + more <= capacity[cell]
        ? 0
        : Math.max(size[cell] + more, 2 * capacity[cell]);
  }

  void append(int cell, double[] record) {
    System.arraycopy(record, 0, data, end(cell), stride);
    size[cell]++;
  }

  /**
   * Moves a record that starts with the same {@code keyLength} numbers out into {@code record};
   * false if there is none.
   */
  boolean take(int cell, double[] record, int keyLength) {
    for (int at = start[cell]; at < end(cell); at += stride) {
      if (Arrays.equals(data, at, at + keyLength, record, 0, keyLength)) {
        System.arraycopy(data, at, record, 0, stride);
        size[cell]--;
        System.arraycopy(data, end(cell), data, at, stride);
        return true;
      }
    }
    return false;
  }
}
