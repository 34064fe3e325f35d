package io.fieldstream.covariance;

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

  void addPartners(double sign, double[] values, int offset, double[] partners) {
    int e = 0;
    for (int i = 0; i < size; i++) {
      double value = sign * values[offset + i];
      for (int j = 0; j < size; j++) {
        cross[e++] += value * partners[j];
      }
    }
  }

  void addDegree(double degree, double[] values, int offset) {
    for (int i = 0; i < size; i++) {
      double value = degree * values[offset + i];
      first[i] += value;
      for (int j = 0; j <= i; j++) {
        own[i * size + j] += value * values[offset + j];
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
