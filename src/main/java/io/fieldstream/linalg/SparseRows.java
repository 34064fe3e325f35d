package io.fieldstream.linalg;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixSparseCSC;

/**
 * A sparse matrix Φ that grows by rows, with the products that kriging needs. Columns rise within a
 * row.
 */
public final class SparseRows {
  private static final int COLUMNS_PER_TASK = 512;

  private final int width;
  private int rows;
  private int[] start = new int[16];
  private int[] columns = new int[256];
  private double[] values = new double[256];

  public SparseRows(int width) {
    this.width = width;
  }

  public int rows() {
    return rows;
  }

  /** Appends a row made of the first {@code count} columns and values. */
  public void append(int[] rowColumns, double[] rowValues, int count) {
    int used = start[rows];
    if (used + count > columns.length) {
      columns = Arrays.copyOf(columns, (used + count) * 3 / 2);
      values = Arrays.copyOf(values, columns.length);
    }
    if (rows + 2 > start.length) {
      start = Arrays.copyOf(start, 2 * start.length);
    }
    System.arraycopy(rowColumns, 0, columns, used, count);
    System.arraycopy(rowValues, 0, values, used, count);
    start[++rows] = used + count;
  }

  /** One row times a vector. */
  public double dot(int row, double[] vector) {
    double sum = 0;
    for (int e = start[row]; e < start[row + 1]; e++) {
      sum += values[e] * vector[columns[e]];
    }
    return sum;
  }

  /** Adds one row times a row-major matrix of k columns to {@code out}, from {@code offset}. */
  public void addProduct(int row, double[] matrix, int k, double[] out, int offset) {
    for (int e = start[row]; e < start[row + 1]; e++) {
      Dense.addScaled(values[e], matrix, columns[e] * k, out, offset, k);
    }
  }

  /** Adds {@code factor} times one row to column j of a row-major matrix of k columns. */
  public void addToColumn(int row, double factor, double[] matrix, int k, int j) {
    for (int e = start[row]; e < start[row + 1]; e++) {
      matrix[columns[e] * k + j] += factor * values[e];
    }
  }

  /** Adds Φ'WΦ to values on a pattern that holds every pair of columns that share a row. */
  public void addGram(double[] weights, SymmetricPattern pattern, double[] gram) {
    ByColumn byColumn = byColumn();
    IntStream.range(0, (width + COLUMNS_PER_TASK - 1) / COLUMNS_PER_TASK)
        .parallel()
        .forEach(
            task -> {
              int end = Math.min(width, (task + 1) * COLUMNS_PER_TASK);
              if (byColumn.start[task * COLUMNS_PER_TASK] == byColumn.start[end]) {
                return;
              }
              double[] sum = new double[end];
              for (int j = task * COLUMNS_PER_TASK; j < end; j++) {
                for (int c = byColumn.start[j]; c < byColumn.start[j + 1]; c++) {
                  int last = byColumn.entry[c];
                  double factor = weights[byColumn.row[c]] * values[last];
                  for (int e = start[byColumn.row[c]]; e <= last; e++) {
                    sum[columns[e]] += factor * values[e];
                  }
                }
                for (int e = pattern.start()[j]; e < pattern.start()[j + 1]; e++) {
                  gram[e] += sum[pattern.columns()[e]];
                  sum[pattern.columns()[e]] = 0;
                }
              }
            });
  }

  /**
   * φ'Zφ for every row φ, where Z is given on a pattern that holds every pair of columns that share
   * a row.
   */
  public double[] quadraticForms(SymmetricPattern pattern, double[] matrix) {
    ByColumn byColumn = byColumn();
    double[] forms = new double[rows];
    double[] spread = new double[width];
    for (int j = 0; j < width; j++) {
      if (byColumn.start[j] == byColumn.start[j + 1]) {
        continue;
      }
      for (int e = pattern.start()[j]; e < pattern.start()[j + 1]; e++) {
        spread[pattern.columns()[e]] = matrix[e];
      }
      for (int c = byColumn.start[j]; c < byColumn.start[j + 1]; c++) {
        int last = byColumn.entry[c];
        double sum = 0;
        for (int e = start[byColumn.row[c]]; e < last; e++) {
          sum += spread[columns[e]] * values[e];
        }
        forms[byColumn.row[c]] += values[last] * (2 * sum + spread[j] * values[last]);
      }
    }
    return forms;
  }

  /** A copy in EJML's form. */
  public DMatrixSparseCSC toMatrix() {
    ByColumn byColumn = byColumn();
    DMatrixSparseCSC matrix = new DMatrixSparseCSC(rows, width, start[rows]);
    System.arraycopy(byColumn.start, 0, matrix.col_idx, 0, width + 1);
    for (int c = 0; c < start[rows]; c++) {
      matrix.nz_rows[c] = byColumn.row[c];
      matrix.nz_values[c] = values[byColumn.entry[c]];
    }
    matrix.nz_length = start[rows];
    matrix.indicesSorted = true;
    return matrix;
  }

  private record ByColumn(int[] start, int[] row, int[] entry) {}

  private ByColumn byColumn() {
    int entries = start[rows];
    ByColumn result = new ByColumn(new int[width + 1], new int[entries], new int[entries]);
    for (int e = 0; e < entries; e++) {
      result.start[columns[e] + 1]++;
    }
    for (int j = 0; j < width; j++) {
      result.start[j + 1] += result.start[j];
    }
    int[] next = result.start.clone();
    for (int i = 0; i < rows; i++) {
      for (int e = start[i]; e < start[i + 1]; e++) {
        int slot = next[columns[e]]++;
        result.row[slot] = i;
        result.entry[slot] = e;
      }
    }
    return result;
  }
}
