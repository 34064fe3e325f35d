package io.fieldstream.covariance;

/**
 * Weighted sums over ordered pairs of values y, taken about some reference.
 *
 * <p>The squared differences are kept instead of Σ f y_i y_i', because they do not change when the
 * reference moves.
 */
final class PairSums {
  private static final int PAIRS = 0;
  private static final int WEIGHT = 1;
  private static final int SQUARED_WEIGHT = 2;
  private static final int FIRST = 3;

  private final int size;

  /** The three totals, then Σ f y_i, Σ f y_i y_j' and half of Σ f (y_i - y_j)(y_i - y_j)'. */
  final double[] numbers;

  PairSums(int size) {
    this.size = size;
    numbers = new double[length(size)];
  }

  static int length(int size) {
    return FIRST + size + 2 * size * size;
  }

  /** The pairs with a weight. It tells an empty set from the rounding error that removals leave. */
  double pairs() {
    return numbers[PAIRS];
  }

  double weight() {
    return numbers[WEIGHT];
  }

  double squaredWeight() {
    return numbers[SQUARED_WEIGHT];
  }

  double first(int i) {
    return numbers[FIRST + i];
  }

  double product(int i, int j) {
    return numbers[FIRST + size + i * size + j];
  }

  double halfSquaredDifference(int i, int j) {
    return numbers[FIRST + size + (size + i) * size + j];
  }

  void addTotals(double pairs, double weight, double squaredWeight) {
    numbers[PAIRS] += pairs;
    numbers[WEIGHT] += weight;
    numbers[SQUARED_WEIGHT] += squaredWeight;
  }

  void addFirst(int i, double value) {
    numbers[FIRST + i] += value;
  }

  void addSecond(int i, int j, double product, double halfSquaredDifference) {
    numbers[FIRST + size + i * size + j] += product;
    numbers[FIRST + size + (size + i) * size + j] += halfSquaredDifference;
  }

  /** Adds other sums, with {@code shift} added to each of their values first. */
  void add(PairSums other, double[] shift) {
    if (other.pairs() == 0) {
      return;
    }
    addTotals(other.pairs(), other.weight(), other.squaredWeight());
    for (int i = 0; i < size; i++) {
      addFirst(i, other.first(i) + other.weight() * shift[i]);
      for (int j = 0; j < size; j++) {
        double moved =
            (other.first(i) * shift[j] + shift[i] * other.first(j))
                + other.weight() * (shift[i] * shift[j]);
        addSecond(i, j, other.product(i, j) + moved, other.halfSquaredDifference(i, j));
      }
    }
  }
}
