package io.fieldstream.covariance;

/**
 * Samples on their way into the sums, gathered in columns so that each entry of a matrix is one
 * long inner product. A row is a sample's values, and then some numbers for each channel.
 */
final class RowBuffer {
  static final int ROWS = 64;

  /** Moves some rows of the columns into the sums. */
  interface Drain {
    void take(double[] columns, int rows);
  }

  private final double[] columns;
  private final int width;
  private final Drain drain;
  private int rows;

  RowBuffer(int width, Drain drain) {
    this.width = width;
    this.drain = drain;
    columns = new double[width * ROWS];
  }

  /** Adds a row made of a run of one array and then all of another. */
  void add(double[] values, int offset, double[] rest) {
    int split = width - rest.length;
    for (int column = 0; column < split; column++) {
      columns[column * ROWS + rows] = values[offset + column];
    }
    for (int column = split; column < width; column++) {
      columns[column * ROWS + rows] = rest[column - split];
    }
    if (++rows == ROWS) {
      flush();
    }
  }

  void flush() {
    drain.take(columns, rows);
    rows = 0;
  }
}
