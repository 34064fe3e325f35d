package io.fieldstream.kriging;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;

/**
 * Maximizes a smooth function of log lambda with few evaluations, since each may be a large
 * factorization.
 *
 * <p>It walks uphill to a bracket, then steps to the top of the parabola through the best three
 * points. A general optimizer spends about twice as many.
 */
final class LambdaSearch {
  private static final int MAX_STEPS = 40;
  private static final int POLISHING_STEPS = 4;
  private static final double WIDTH = 0.05;
  private static final double GOLDEN = 0.381966;

  private final DoubleUnaryOperator function;
  private final double lowest;
  private final double highest;
  private final NavigableMap<Double, Double> known = new TreeMap<>();

  LambdaSearch(DoubleUnaryOperator function, double lowest, double highest) {
    this.function = function;
    this.lowest = lowest;
    this.highest = highest;
  }

  /**
   * Evaluates evenly over the range, to find the highest of several peaks when evaluations are
   * cheap.
   */
  void scan(int steps) {
    for (int i = 0; i < steps; i++) {
      evaluate(lowest + (highest - lowest) * i / steps);
    }
    evaluate(highest);
  }

  /**
   * The best argument, to about the tolerance. It is exactly an end of the range if the function
   * rises to it.
   */
  double maximize(double start, double tolerance) {
    if (known.isEmpty()) {
      evaluate(start);
    }
    double stride = 0.6;
    for (int step = 0; step < MAX_STEPS; step++) {
      double best = ranked().get(0);
      Double below = known.lowerKey(best);
      Double above = known.higherKey(best);
      if ((below == null && best > lowest) || (above == null && best < highest)) {
        evaluate(below == null && best > lowest ? best - stride : best + stride);
        stride *= 1.5;
      } else if (below == null || above == null) {
        break;
      } else {
        double next = vertex();
        if (!(next > below && next < above)) {
          next = best + GOLDEN * ((above - best > best - below ? above : below) - best);
        }
        if (Math.abs(next - best) < tolerance) {
          break;
        }
        evaluate(next);
      }
    }
    return ranked().get(0);
  }

  /**
   * Refines a maximum by Newton steps on differences of a fixed width. Comparing values finds a
   * peak only to the square root of the rounding error, so two machines would disagree in the
   * eighth digit; this agrees to about the eleventh.
   */
  double polish(double peak) {
    double x = peak;
    for (int step = 0;
        step < POLISHING_STEPS && x - WIDTH > lowest && x + WIDTH < highest;
        step++) {
      double below = function.applyAsDouble(x - WIDTH);
      double above = function.applyAsDouble(x + WIDTH);
      double move = WIDTH * (above - below) / (2 * (2 * function.applyAsDouble(x) - above - below));
      if (!(Math.abs(move) < WIDTH)) {
        break;
      }
      x += move;
    }
    return x;
  }

  private void evaluate(double argument) {
    known.computeIfAbsent(Math.max(lowest, Math.min(highest, argument)), function::applyAsDouble);
  }

  private List<Double> ranked() {
    return known.entrySet().stream()
        .sorted(Map.Entry.<Double, Double>comparingByValue().reversed())
        .map(Map.Entry::getKey)
        .toList();
  }

  private double vertex() {
    double[] x = ranked().stream().limit(3).mapToDouble(Double::doubleValue).toArray();
    double[] y = Arrays.stream(x).map(argument -> requireNonNull(known.get(argument))).toArray();
    double first = (x[0] - x[1]) * (y[0] - y[2]);
    double second = (x[0] - x[2]) * (y[0] - y[1]);
    return x[0] - ((x[0] - x[1]) * first - (x[0] - x[2]) * second) / (2 * (first - second));
  }
}
