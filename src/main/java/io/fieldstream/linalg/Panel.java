package io.fieldstream.linalg;

import java.util.Arrays;

/**
 * A run of consecutive columns of the factor, stored as one dense row-major block.
 *
 * @param first the first column, in elimination order
 * @param rows the rising rows of the block, starting with the panel's own columns
 * @param entries the pattern's entries that fall in this panel
 * @param offsets where in the block each of those entries lies
 */
record Panel(int first, int width, int[] rows, int[] entries, int[] offsets) {
  /** The number of rows under the diagonal block. */
  int below() {
    return rows.length - width;
  }

  /** The position of the first row that is at least {@code row}. */
  int positionOf(int row) {
    int found = Arrays.binarySearch(rows, row);
    return found < 0 ? -found - 1 : found;
  }

  /** Where a rising run of another panel's rows, all of which this panel has, lies in this one. */
  int[] positionsOf(int[] others, int from, int to) {
    int[] positions = new int[to - from];
    int at = from < to ? positionOf(others[from]) : 0;
    for (int i = from; i < to; i++) {
      while (rows[at] != others[i]) {
        at++;
      }
      positions[i - from] = at;
    }
    return positions;
  }
}
