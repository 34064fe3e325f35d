package io.fieldstream.linalg;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;

/**
 * The factor L of A = LL', computed left-looking, a panel at a time.
 *
 * <p>Each diagonal block is kept inverted, so that every large operation is a matrix product.
 */
public final class CholeskyFactor {
  private static final int ROWS_PER_TASK = 384;

  /**
   * For up to this many right-hand sides, transposing a panel costs more than a matrix product
   * saves.
   */
  private static final int FEW_COLUMNS = 8;

  private final CholeskyPlan plan;
  private final double[][] blocks;
  private final double logDeterminant;
  private boolean consumed;

  CholeskyFactor(CholeskyPlan plan, IntToDoubleFunction valueOfEntry) {
    this.plan = plan;
    blocks = new double[plan.panels.length][];
    double[] logDeterminants = new double[blocks.length];
    for (int[] stage : plan.stages) {
      List<Runnable> loads = new ArrayList<>();
      List<Runnable> diagonals = new ArrayList<>();
      List<Runnable> strips = new ArrayList<>();
      for (int k : stage) {
        Panel panel = plan.panels[k];
        loads.add(() -> load(k, valueOfEntry));
        diagonals.add(
            () -> {
              update(k, 0, panel.width());
              logDeterminants[k] = Dense.invertCholeskyFactor(blocks[k], panel.width());
            });
        for (int row = panel.width(); row < panel.rows().length; row += ROWS_PER_TASK) {
          int from = row;
          int to = Math.min(panel.rows().length, row + ROWS_PER_TASK);
          diagonals.add(() -> update(k, from, to));
          strips.add(() -> divide(k, from, to));
        }
      }
      plan.run(loads);
      plan.run(diagonals);
      plan.run(strips);
    }
    logDeterminant = Arrays.stream(logDeterminants).sum();
  }

  public double logDeterminant() {
    return logDeterminant;
  }

  /** A⁻¹B, for a row-major B of k columns. */
  public double[] solve(double[] right, int k) {
    requireIntact();
    double[] x = new double[right.length];
    for (int i = 0; i < plan.rank.length; i++) {
      System.arraycopy(right, i * k, x, plan.rank[i] * k, k);
    }
    for (int p = 0; p < blocks.length; p++) {
      forward(plan.panels[p], blocks[p], x, k);
    }
    return backward(x, k);
  }

  /** Turns independent standard normals into a draw with covariance A⁻¹. */
  public double[] colour(double[] normals) {
    requireIntact();
    return backward(normals.clone(), 1);
  }

  /**
   * The entries of A⁻¹ on the pattern. This overwrites the factor, which is unusable afterwards.
   */
  public double[] intoSelectedInverse() {
    requireIntact();
    consumed = true;
    return new SelectedInverse(plan, blocks).compute();
  }

  private void requireIntact() {
    if (consumed) {
      throw new IllegalStateException("the factor was overwritten by its selected inverse");
    }
  }

  private void load(int k, IntToDoubleFunction valueOfEntry) {
    Panel panel = plan.panels[k];
    double[] block = new double[panel.rows().length * panel.width()];
    for (int e = 0; e < panel.entries().length; e++) {
      block[panel.offsets()[e]] = valueOfEntry.applyAsDouble(panel.entries()[e]);
    }
    blocks[k] = block;
  }

  /** Subtracts every earlier panel's contribution from a strip of panel k's rows. */
  private void update(int k, int fromRow, int toRow) {
    Panel target = plan.panels[k];
    double[] block = blocks[k];
    int width = target.width();
    double[] product = new double[0];
    for (int earlier : plan.updaters[k]) {
      Panel source = plan.panels[earlier];
      int from = source.positionOf(target.rows()[fromRow]);
      int to = source.positionOf(target.rows()[toRow - 1] + 1);
      int top = source.positionOf(target.first());
      int columns = source.positionOf(target.first() + width) - top;
      int depth = source.width();
      double[] factor = blocks[earlier];
      if (columns == width && to - from == toRow - fromRow) {
        Dense.timesTransposed(
            to - from,
            width,
            depth,
            -1,
            factor,
            from * depth,
            depth,
            factor,
            top * depth,
            depth,
            1,
            block,
            fromRow * width,
            width);
      } else if (to > from) {
        if (product.length == 0) {
          product = new double[(toRow - fromRow) * width];
        }
        Dense.timesTransposed(
            to - from,
            columns,
            depth,
            1,
            factor,
            from * depth,
            depth,
            factor,
            top * depth,
            depth,
            0,
            product,
            0,
            columns);
        int[] rows = target.positionsOf(source.rows(), from, to);
        for (int i = 0; i < rows.length; i++) {
          int base = rows[i] * width - target.first();
          for (int j = 0; j < columns; j++) {
            block[base + source.rows()[top + j]] -= product[i * columns + j];
          }
        }
      }
    }
  }

  private void divide(int k, int fromRow, int toRow) {
    int width = plan.panels[k].width();
    double[] strip = Arrays.copyOfRange(blocks[k], fromRow * width, toRow * width);
    Dense.timesTransposed(
        toRow - fromRow,
        width,
        width,
        1,
        strip,
        0,
        width,
        blocks[k],
        0,
        width,
        0,
        blocks[k],
        fromRow * width,
        width);
  }

  private static void forward(Panel panel, double[] block, double[] x, int k) {
    int width = panel.width();
    int own = panel.first() * k;
    double[] known = Dense.transpose(x, own, width, k);
    if (Arrays.stream(known).allMatch(value -> value == 0)) {
      return;
    }
    Dense.timesTransposed(width, k, width, 1, block, 0, width, known, 0, width, 0, x, own, k);
    double[] product = new double[panel.below() * k];
    Dense.timesTransposed(
        panel.below(),
        k,
        width,
        1,
        block,
        width * width,
        width,
        Dense.transpose(x, own, width, k),
        0,
        width,
        0,
        product,
        0,
        k);
    for (int i = 0; i < panel.below(); i++) {
      Dense.addScaled(-1, product, i * k, x, panel.rows()[width + i] * k, k);
    }
  }

  /** Solves L'X = Y, overwriting Y, and returns X in the nodes' own order. */
  private double[] backward(double[] x, int k) {
    for (int p = blocks.length - 1; p >= 0; p--) {
      Panel panel = plan.panels[p];
      int width = panel.width();
      int below = panel.below();
      int own = panel.first() * k;
      double[] rest = Dense.transpose(x, own, width, k);
      if (k <= FEW_COLUMNS) {
        for (int i = 0; i < below; i++) {
          for (int j = 0; j < k; j++) {
            Dense.addScaled(
                -x[panel.rows()[width + i] * k + j],
                blocks[p],
                (width + i) * width,
                rest,
                j * width,
                width);
          }
        }
      } else {
        double[] later = new double[below * k];
        for (int i = 0; i < below; i++) {
          System.arraycopy(x, panel.rows()[width + i] * k, later, i * k, k);
        }
        Dense.timesTransposed(
            k,
            width,
            below,
            -1,
            Dense.transpose(later, 0, below, k),
            0,
            below,
            Dense.transpose(blocks[p], width * width, below, width),
            0,
            below,
            1,
            rest,
            0,
            width);
      }
      Dense.timesTransposed(
          width,
          k,
          width,
          1,
          Dense.transpose(blocks[p], 0, width, width),
          0,
          width,
          rest,
          0,
          width,
          0,
          x,
          own,
          k);
    }
    double[] result = new double[x.length];
    for (int i = 0; i < plan.rank.length; i++) {
      System.arraycopy(x, plan.rank[i] * k, result, i * k, k);
    }
    return result;
  }
}
