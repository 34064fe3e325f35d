package io.fieldstream.basis;

import io.fieldstream.linalg.SparseRows;
import java.util.Arrays;

/**
 * One position's basis values, level after level. It is a buffer to fill again and again, from one
 * thread.
 */
public final class BasisRow {
  int size;
  int[] columns = new int[128];
  double[] values = new double[128];

  /**
   * Two numbers for each entry of the level in hand, which its source and its variance may use as
   * they like.
   */
  int[] codes = new int[128];

  int[] bands = new int[128];
  final int[] levelStart;
  final double[] variances;
  double fieldVariance;

  /** Zero between uses. */
  double[] spread = new double[0];

  private final int[] firstColumns;

  BasisRow(int[] firstColumns) {
    this.firstColumns = firstColumns;
    levelStart = new int[firstColumns.length];
    variances = new double[firstColumns.length - 1];
  }

  /** φ'Q⁻¹φ for a level's row before it was scaled. */
  public double variance(int level) {
    return variances[level];
  }

  /** The variance of the whole field at this position, in units of sigma2. */
  public double fieldVariance() {
    return fieldVariance;
  }

  /** A level's nodes with a value here, rising. */
  public int[] indices(int level) {
    return Arrays.stream(columns, levelStart[level], levelStart[level + 1])
        .map(column -> column - firstColumns[level])
        .toArray();
  }

  public double[] values(int level) {
    return Arrays.copyOfRange(values, levelStart[level], levelStart[level + 1]);
  }

  /** Appends this row, with all levels side by side. */
  public void appendTo(SparseRows rows) {
    rows.append(columns, values, size);
  }

  void reserve(int more) {
    if (size + more > columns.length) {
      int capacity = 2 * (size + more);
      columns = Arrays.copyOf(columns, capacity);
      values = Arrays.copyOf(values, capacity);
      codes = Arrays.copyOf(codes, capacity);
      bands = Arrays.copyOf(bands, capacity);
    }
  }

  void add(int column, double value) {
    reserve(1);
    columns[size] = column;
    values[size++] = value;
  }

  /** Sorts the entries from one on by column. They are few and nearly in order. */
  void sortFrom(int from) {
    for (int i = from + 1; i < size; i++) {
      int column = columns[i];
      double value = values[i];
      int j = i;
      for (; j > from && columns[j - 1] > column; j--) {
        columns[j] = columns[j - 1];
        values[j] = values[j - 1];
      }
      columns[j] = column;
      values[j] = value;
    }
  }
}
