package io.fieldstream.linalg;

import java.util.Arrays;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixSparseCSC;

/**
 * The lower triangle of a sparse symmetric matrix, without its values.
 *
 * @param start row i has the entries from {@code start[i]} to {@code start[i + 1]}, exclusive
 * @param columns each entry's column; they rise within a row and end with the diagonal
 */
public record SymmetricPattern(int[] start, int[] columns) {
  /** Lists the columns of one row, in any order, with repeats and either triangle allowed. */
  @FunctionalInterface
  public interface Neighbours {
    void list(int row, IntConsumer column);
  }

  /** Builds a pattern from a symmetric relation, calling it from several threads. */
  public static SymmetricPattern of(int size, Neighbours neighbours) {
    int[][] rows = new int[size][];
    IntStream.range(0, size)
        .parallel()
        .forEach(
            row -> {
              IntStream.Builder found = IntStream.builder().add(row);
              neighbours.list(
                  row,
                  column -> {
                    if (column < row) {
                      found.add(column);
                    }
                  });
              int[] sorted = found.build().toArray();
              Arrays.sort(sorted);
              int kept = 1;
              for (int i = 1; i < sorted.length; i++) {
                if (sorted[i] != sorted[kept - 1]) {
                  sorted[kept++] = sorted[i];
                }
              }
              rows[row] = Arrays.copyOf(sorted, kept);
            });
    int[] start = new int[size + 1];
    for (int i = 0; i < size; i++) {
      start[i + 1] = Math.addExact(start[i], rows[i].length);
    }
    int[] columns = new int[start[size]];
    for (int i = 0; i < size; i++) {
      System.arraycopy(rows[i], 0, columns, start[i], rows[i].length);
    }
    return new SymmetricPattern(start, columns);
  }

  public int size() {
    return start.length - 1;
  }

  public int entries() {
    return columns.length;
  }

  /**
   * Adds {@code factor} times a symmetric matrix, placed on the diagonal at {@code corner}, to
   * values.
   */
  public void add(double factor, DMatrixSparseCSC matrix, int corner, double[] values) {
    for (int j = 0; j < matrix.numCols; j++) {
      int row = corner + j;
      for (int e = matrix.col_idx[j]; e < matrix.col_idx[j + 1]; e++) {
        if (matrix.nz_rows[e] <= j) {
          int entry =
              Arrays.binarySearch(columns, start[row], start[row + 1], corner + matrix.nz_rows[e]);
          values[entry] += factor * matrix.nz_values[e];
        }
      }
    }
  }
}
