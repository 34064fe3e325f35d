package io.fieldstream.basis;

/** Appends a level's raw basis values at a position to a row, by node index. */
@FunctionalInterface
interface RowSource {
  void append(double[] position, BasisRow row);
}
