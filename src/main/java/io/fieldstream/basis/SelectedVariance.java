package io.fieldstream.basis;

import io.fieldstream.linalg.CholeskyPlan;
import io.fieldstream.linalg.NotPositiveDefiniteException;
import io.fieldstream.linalg.SymmetricPattern;
import io.fieldstream.space.Metric;
import java.util.List;

/**
 * Row variances for any autoregression, from the entries of Q⁻¹ between nodes whose functions
 * overlap.
 */
final class SelectedVariance implements RowVariance {
  private final SymmetricPattern pattern;
  private final double[] inverse;

  SelectedVariance(Level level, int number, Metric metric, Shape shape) {
    CholeskyPlan plan = new Overlaps(List.of(level), metric, shape).planWithRows();
    Heap.require(
        8.0 * plan.factorEntries() + 24.0 * plan.pattern().entries(),
        "normalizing level " + number);
    pattern = plan.pattern();
    double[] precision = new double[pattern.entries()];
    pattern.add(1, level.sharedPrecision(), 0, precision);
    try {
      inverse = plan.factor(entry -> precision[entry]).intoSelectedInverse();
    } catch (NotPositiveDefiniteException e) {
      throw new IllegalArgumentException(
          "the precision of level "
              + number
              + " is not positive definite: its autoregression is singular, or nearly. Raise"
              + " a-weight, or the stencil's centre",
          e);
    }
  }

  @Override
  public double of(BasisRow row, int from) {
    if (row.spread.length < pattern.size()) {
      row.spread = new double[pattern.size()];
    }
    double[] spread = row.spread;
    int[] columns = pattern.columns();
    int lowest = Integer.MAX_VALUE;
    for (int i = from; i < row.size; i++) {
      spread[row.columns[i]] = row.values[i];
      lowest = Math.min(lowest, row.columns[i]);
    }
    double variance = 0;
    for (int i = from; i < row.size; i++) {
      int diagonal = pattern.start()[row.columns[i] + 1] - 1;
      int first = pattern.start()[row.columns[i]];
      double even = 0;
      double odd = 0;
      int e = diagonal - 1;
      // Entries before the row's lowest node meet only zeros.
      for (; e > first && columns[e] >= lowest; e -= 2) {
        even += inverse[e] * spread[columns[e]];
        odd += inverse[e - 1] * spread[columns[e - 1]];
      }
      double sum = even + odd + (e == first ? inverse[e] * spread[columns[e]] : 0);
      variance += row.values[i] * (2 * sum + inverse[diagonal] * row.values[i]);
    }
    for (int i = from; i < row.size; i++) {
      spread[row.columns[i]] = 0;
    }
    return variance;
  }
}
