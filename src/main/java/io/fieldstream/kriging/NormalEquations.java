package io.fieldstream.kriging;

import io.fieldstream.basis.Basis;
import io.fieldstream.linalg.CholeskyFactor;
import io.fieldstream.linalg.CholeskyPlan;
import io.fieldstream.linalg.Dense;
import io.fieldstream.linalg.SparseRows;
import io.fieldstream.linalg.SymmetricPattern;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The sparse form, for many samples: G = Φ'WΦ + lambda Q, factored once for each lambda. Memory
 * does not grow with the samples.
 */
final class NormalEquations {
  private final CholeskyPlan plan;
  private final double[] precision;
  private final double precisionLogDeterminant;
  private final int n;
  private final int width;
  private final double[] gram;

  /** Φ'W [U y], a row for each basis function. */
  private final double[] right;

  /** [U y]' W [U y]. */
  private final double[] products;

  NormalEquations(Basis basis, CholeskyPlan plan, double precisionLogDeterminant, Design design) {
    this.plan = plan;
    this.precisionLogDeterminant = precisionLogDeterminant;
    precision = basis.precisionOn(plan.pattern());
    n = design.samples.count();
    width = design.rank() + 1;
    gram = new double[precision.length];
    right = new double[basis.size() * width];
    List<double[]> columns = new ArrayList<>(design.columns);
    columns.add(design.residuals);
    products =
        IntStream.range(0, width * width)
            .mapToDouble(e -> design.inner(columns.get(e / width), columns.get(e % width)))
            .toArray();
    for (int from = 0; from < n; from += Rows.CHUNK) {
      int to = Math.min(n, from + Rows.CHUNK);
      SparseRows rows = Rows.of(basis, design.samples.places(), from, to).matrix();
      double[] weights = Arrays.copyOfRange(design.samples.weights(), from, to);
      rows.addGram(weights, plan.pattern(), gram);
      for (int i = 0; i < weights.length; i++) {
        for (int j = 0; j < width; j++) {
          rows.addToColumn(i, weights[i] * columns.get(j)[from + i], right, width, j);
        }
      }
    }
  }

  Solved solve(double lambda) {
    return new Solved(lambda);
  }

  final class Solved implements Solution {
    private final double lambda;
    private final CholeskyFactor factor;

    /** G⁻¹Φ'W [U y]. */
    private final double[] coefficients;

    private final TrendSolution trend;

    private Solved(double lambda) {
      this.lambda = lambda;
      factor = plan.factor(entry -> gram[entry] + lambda * precision[entry]);
      coefficients = factor.solve(right, width);
      double[] reduced = products.clone();
      for (int row = 0; row < right.length; row += width) {
        for (int e = 0; e < reduced.length; e++) {
          reduced[e] -= right[row + e / width] * coefficients[row + e % width];
        }
      }
      trend =
          new TrendSolution(
              Arrays.stream(reduced).map(value -> value / lambda).toArray(), width - 1);
    }

    @Override
    public TrendSolution trend() {
      return trend;
    }

    @Override
    public double logDeterminant() {
      return factor.logDeterminant()
          - precisionLogDeterminant
          + (n - plan.pattern().size()) * Math.log(lambda);
    }

    @Override
    public Smoother smoother() {
      return smoother(plan.pattern(), factor.intoSelectedInverse(), coefficients, width, lambda);
    }

    /** Static, so that a fit does not keep the Gram matrix alive. */
    private static Smoother smoother(
        SymmetricPattern pattern,
        double[] inverse,
        double[] coefficients,
        int width,
        double lambda) {
      return (rows, smoothed) -> {
        for (int r = 0; r < rows.matrix().rows(); r++) {
          rows.matrix().addProduct(r, coefficients, width, smoothed, r * width);
        }
        return Arrays.stream(rows.matrix().quadraticForms(pattern, inverse))
            .map(form -> lambda * form)
            .toArray();
      };
    }

    /** A draw of the basis coefficients, given the trend's. */
    double[] draw(double[] beta, double tau, double[] normals) {
      double[] draw = factor.colour(normals);
      Arrays.setAll(
          draw,
          i ->
              tau * draw[i]
                  + coefficients[(i + 1) * width - 1]
                  - Dense.dot(coefficients, i * width, beta, 0, beta.length));
      return draw;
    }
  }
}
