package io.fieldstream.kriging;

import java.util.Arrays;

/**
 * Positions with their covariates, one place after another in flat arrays.
 *
 * @param count the number of places
 */
public record Places(int count, double[] positions, double[] covariates) {
  public Places {
    if (count < 0
        || (count > 0 && (positions.length % count != 0 || covariates.length % count != 0))) {
      throw new IllegalArgumentException(
          "every place needs the same number of coordinates and of covariates");
    }
    if (!Arrays.stream(positions).allMatch(Double::isFinite)
        || !Arrays.stream(covariates).allMatch(Double::isFinite)) {
      throw new IllegalArgumentException("positions and covariates must be finite");
    }
  }

  /** Places without covariates. */
  public static Places of(double[]... positions) {
    return new Places(
        positions.length,
        Arrays.stream(positions).flatMapToDouble(Arrays::stream).toArray(),
        new double[0]);
  }

  public double[] position(int index) {
    int dimensions = positions.length / count;
    return Arrays.copyOfRange(positions, index * dimensions, (index + 1) * dimensions);
  }

  /** The places at some indices. */
  public Places select(int[] indices) {
    return new Places(indices.length, select(positions, indices), select(covariates, indices));
  }

  double[] select(double[] perPlace, int[] indices) {
    int width = count == 0 ? 0 : perPlace.length / count;
    double[] selected = new double[indices.length * width];
    for (int i = 0; i < indices.length; i++) {
      System.arraycopy(perPlace, indices[i] * width, selected, i * width, width);
    }
    return selected;
  }
}
