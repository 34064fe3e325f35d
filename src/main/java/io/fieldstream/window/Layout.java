package io.fieldstream.window;

import java.util.Arrays;

/**
 * The numbers that a reading holds: its coordinates, and then as values the variables, the
 * covariates and the weight. NaN marks what is absent.
 */
public record Layout(int dimensions, int variables, int covariates) {
  /** The number of values. */
  public int width() {
    return variables + covariates + 1;
  }

  /** The weight's place among the values. */
  public int weightAt() {
    return variables + covariates;
  }

  /** An array of absent numbers. */
  public static double[] absent(int length) {
    double[] numbers = new double[length];
    Arrays.fill(numbers, Double.NaN);
    return numbers;
  }

  /** How many variables are present among the values at an offset. */
  public int present(double[] values, int offset) {
    int present = 0;
    for (int v = 0; v < variables; v++) {
      present += Double.isNaN(values[offset + v]) ? 0 : 1;
    }
    return present;
  }
}
