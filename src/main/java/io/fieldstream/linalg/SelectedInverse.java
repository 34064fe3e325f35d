package io.fieldstream.linalg;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Takahashi's recurrence by panels, in place.
 *
 * <p>For a panel with diagonal block D and lower block R, let Y = R D⁻¹. Then Z = A⁻¹ has the lower
 * block -Z_RR Y and the diagonal block (DD')⁻¹ + Y' Z_RR Y, where Z_RR lies wholly in later panels.
 */
final class SelectedInverse {
  private static final int ROWS_PER_TASK = 192;

  /** Panels taken together; it bounds the copies of Y that are alive at once. */
  private static final int BATCH = 16;

  private final CholeskyPlan plan;
  private final double[][] blocks;

  SelectedInverse(CholeskyPlan plan, double[][] blocks) {
    this.plan = plan;
    this.blocks = blocks;
  }

  double[] compute() {
    for (int s = plan.stages.length - 1; s >= 0; s--) {
      int[] stage = plan.stages[s];
      for (int from = 0; from < stage.length; from += BATCH) {
        invert(Arrays.copyOfRange(stage, from, Math.min(stage.length, from + BATCH)));
      }
    }
    double[] values = new double[plan.pattern.entries()];
    for (int k = 0; k < blocks.length; k++) {
      Panel panel = plan.panels[k];
      for (int e = 0; e < panel.entries().length; e++) {
        values[panel.entries()[e]] = blocks[k][panel.offsets()[e]];
      }
      blocks[k] = new double[0];
    }
    return values;
  }

  private void invert(int[] independent) {
    List<Runnable> starts = new ArrayList<>();
    List<Runnable> strips = new ArrayList<>();
    List<Runnable> ends = new ArrayList<>();
    for (int k : independent) {
      Work work = new Work(plan.panels[k], blocks[k]);
      starts.add(work::start);
      for (int row = 0; row < work.below; row += ROWS_PER_TASK) {
        int from = row;
        strips.add(() -> work.lowerStrip(from, Math.min(work.below, from + ROWS_PER_TASK)));
      }
      ends.add(work::diagonal);
    }
    plan.run(starts);
    plan.run(strips);
    plan.run(ends);
  }

  /**
   * A run of a panel's lower rows that are columns of one later panel, and where the rows from that
   * run on lie in it.
   */
  private record Run(int from, int to, int panel, int[] positions) {}

  private final class Work {
    private final Panel panel;
    private final double[] block;
    private final int width;
    private final int below;
    private final double[] inverseTransposed;
    private final double[] yTransposed;
    private final List<Run> runs = new ArrayList<>();

    Work(Panel panel, double[] block) {
      this.panel = panel;
      this.block = block;
      width = panel.width();
      below = panel.below();
      inverseTransposed = Dense.transpose(block, 0, width, width);
      yTransposed = new double[width * below];
    }

    void start() {
      Dense.timesTransposed(
          width,
          below,
          width,
          1,
          inverseTransposed,
          0,
          width,
          block,
          width * width,
          width,
          0,
          yTransposed,
          0,
          below);
      int[] rows = panel.rows();
      int from = width;
      while (from < rows.length) {
        int owner = plan.panelOfColumn[rows[from]];
        Panel later = plan.panels[owner];
        int to = panel.positionOf(later.first() + later.width());
        runs.add(
            new Run(from - width, to - width, owner, later.positionsOf(rows, from, rows.length)));
        from = to;
      }
    }

    /**
     * Multiplies a strip of Z_RR by Y, gathering the strip a run of columns at a time to stay in
     * cache.
     */
    void lowerStrip(int from, int to) {
      int target = (width + from) * width;
      Arrays.fill(block, target, (width + to) * width, 0);
      double[] piece =
          new double
              [(to - from) * runs.stream().mapToInt(run -> run.to - run.from).max().orElse(0)];
      for (Run columns : runs) {
        int count = columns.to - columns.from;
        gatherBelow(columns, from, to, piece);
        for (Run rows : runs) {
          if (rows.from < columns.from) {
            gatherAbove(columns, rows, from, to, piece);
          }
        }
        Dense.timesTransposed(
            to - from,
            width,
            count,
            -1,
            piece,
            0,
            count,
            yTransposed,
            columns.from,
            below,
            1,
            block,
            target,
            width);
      }
    }

    private void gatherBelow(Run columns, int from, int to, double[] piece) {
      double[] source = blocks[columns.panel];
      int sourceWidth = plan.panels[columns.panel].width();
      int count = columns.to - columns.from;
      int[] positions = columns.positions;
      for (int i = Math.max(from, columns.from); i < to; i++) {
        int base = positions[i - columns.from] * sourceWidth;
        int out = (i - from) * count;
        if (positions[count - 1] - positions[0] == count - 1) {
          System.arraycopy(source, base + positions[0], piece, out, count);
        } else {
          for (int j = 0; j < count; j++) {
            piece[out + j] = source[base + positions[j]];
          }
        }
      }
    }

    /** Entries above the diagonal are read from their mirror images. */
    private void gatherAbove(Run columns, Run rows, int from, int to, double[] piece) {
      int first = Math.max(from, rows.from);
      int end = Math.min(to, rows.to);
      double[] source = blocks[rows.panel];
      int sourceWidth = plan.panels[rows.panel].width();
      int count = columns.to - columns.from;
      int[] positions = rows.positions;
      for (int j = 0; first < end && j < count; j++) {
        int base = positions[columns.from + j - rows.from] * sourceWidth;
        for (int i = first; i < end; i++) {
          piece[(i - from) * count + j] = source[base + positions[i - rows.from]];
        }
      }
    }

    void diagonal() {
      Dense.timesTransposed(
          width,
          width,
          width,
          1,
          inverseTransposed,
          0,
          width,
          inverseTransposed,
          0,
          width,
          0,
          block,
          0,
          width);
      Dense.timesTransposed(
          width,
          width,
          below,
          -1,
          yTransposed,
          0,
          below,
          Dense.transpose(block, width * width, below, width),
          0,
          below,
          1,
          block,
          0,
          width);
    }
  }
}
