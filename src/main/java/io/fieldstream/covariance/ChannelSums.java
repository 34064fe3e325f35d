package io.fieldstream.covariance;

import io.fieldstream.linalg.Dense;

/**
 * One channel's running sums, in the form that is cheapest to update.
 *
 * <p>A sample y whose new partners have the weighted sum u adds y u' here, which costs p² a sample
 * and only p a pair. Its own total weight g adds g y and g y y'.
 */
final class ChannelSums {
  private final int size;
  private final double[] first;
  private final double[] cross;
  private final double[] own;
  private final double[] scaled = new double[RowBuffer.ROWS];
  private double pairs;
  private double weight;
  private double squaredWeight;

  ChannelSums(int size) {
    this.size = size;
    first = new double[size];
    cross = new double[size * size];
    own = new double[size * size];
  }

  /** Counts unordered pairs; negative amounts take them out. */
  void addTotals(double newPairs, double newWeight, double newSquaredWeight) {
    pairs += newPairs;
    weight += newWeight;
    squaredWeight += newSquaredWeight;
  }

  /** Adds a {@link RowBuffer}'s samples, whose partners' sums start at a column. */
  void addPartners(double[] columns, int rows, int partnersAt) {
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < size; j++) {
        cross[i * size + j] +=
            Dense.dot(
                columns, i * RowBuffer.ROWS, columns, (partnersAt + j) * RowBuffer.ROWS, rows);
      }
    }
  }

  /** Adds a {@link RowBuffer}'s samples, whose degrees are in a column. */
  void addDegrees(double[] columns, int rows, int degreeAt) {
    for (int i = 0; i < size; i++) {
      first[i] += Dense.dot(columns, i * RowBuffer.ROWS, columns, degreeAt * RowBuffer.ROWS, rows);
      Dense.multiply(columns, i * RowBuffer.ROWS, columns, degreeAt * RowBuffer.ROWS, scaled, rows);
      for (int j = 0; j <= i; j++) {
        own[i * size + j] += Dense.dot(scaled, 0, columns, j * RowBuffer.ROWS, rows);
      }
    }
  }

  /** Adds these sums to those over ordered pairs. */
  void addTo(PairSums sums) {
    if (pairs == 0) {
      return;
    }
    sums.addTotals(2 * pairs, 2 * weight, 2 * squaredWeight);
    for (int i = 0; i < size; i++) {
      sums.addFirst(i, first[i]);
      for (int j = 0; j < size; j++) {
        double product = cross[i * size + j] + cross[j * size + i];
        sums.addSecond(i, j, product, own(i, j) - product);
      }
    }
  }

  /** The sums of samples paired with themselves, if only degrees of one were added. */
  PairSums asSelfPairs(long samples) {
    PairSums sums = new PairSums(size);
    sums.addTotals((double) samples, (double) samples, (double) samples);
    for (int i = 0; i < size; i++) {
      sums.addFirst(i, first[i]);
      for (int j = 0; j < size; j++) {
        sums.addSecond(i, j, own(i, j), 0);
      }
    }
    return sums;
  }

  private double own(int i, int j) {
    return own[Math.max(i, j) * size + Math.min(i, j)];
  }
}
