package io.fieldstream.covariance;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;

/**
 * Fixed-length records in one array, with each cell's records side by side. A cell that outgrows
 * its slab moves to the end.
 */
final class Slabs {
  private static final int MAX_LENGTH = Integer.MAX_VALUE - 8;

  final int stride;
  double[] data = new double[0];

  private int[] start = new int[0];
  private int[] size = new int[0];
  private int[] capacity = new int[0];
  private int used;

  private final int margin;

  /** The array reaches {@code margin} numbers past the last record. */
  Slabs(int stride, int margin) {
    this.stride = stride;
    this.margin = margin;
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
    int[] grown = new int[cells.length];
    long needed = (long) used + margin;
    for (int i = 0; i < cells.length; i++) {
      grown[i] = grownCapacity(cells[i], additions.applyAsInt(i));
      needed += (long) grown[i] * stride;
    }
    boolean fits = needed <= data.length;
    for (int i = 0; i < cells.length; i++) {
      if (grown[i] > 0) {
        capacity[cells[i]] = grown[i];
        if (fits) {
          moveToEnd(cells[i], data);
        }
      }
    }
    if (!fits) {
      repack(cellCount);
    }
  }

  /** Moves every cell to a new array, without the slabs that were outgrown. */
  private void repack(int cellCount) {
    long needed = Arrays.stream(capacity, 0, cellCount).asLongStream().sum() * stride + margin;
    double[] old = data;
    data =
        new double
            [Math.toIntExact(
                old.length == 0 ? needed : Math.max(needed, Math.min(MAX_LENGTH, needed * 3 / 2)))];
    used = 0;
    for (int cell = 0; cell < cellCount; cell++) {
      moveToEnd(cell, old);
    }
  }

  private void moveToEnd(int cell, double[] from) {
    System.arraycopy(from, start[cell], data, used, size[cell] * stride);
    start[cell] = used;
    used += capacity[cell] * stride;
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
