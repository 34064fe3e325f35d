package io.fieldstream.linalg;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** The symbolic analysis of a pattern: its order, its panels and who updates whom. Immutable. */
public final class CholeskyPlan {
  /**
   * Wide enough for the matrix product to run near its peak, and narrow enough to waste little on
   * diagonal blocks.
   */
  private static final int MAX_WIDTH = 192;

  private static final double PARALLEL_FLOPS = 2e8;

  final SymmetricPattern pattern;

  /** Each node's position in the elimination order. */
  final int[] rank;

  final int[] panelOfColumn;
  final Panel[] panels;

  /** For each panel, the earlier panels that have rows in its columns. */
  final int[][] updaters;

  /** Panels by height in the elimination tree. Those of one stage are independent. */
  final int[][] stages;

  private long factorEntries;
  private double flops;

  /**
   * Orders and analyses a pattern.
   *
   * @param places each node's Cartesian position
   * @param reach how far each node's edges extend, relative to the others'
   */
  public CholeskyPlan(SymmetricPattern pattern, double[][] places, double[] reach) {
    this.pattern = pattern;
    rank = new int[pattern.size()];
    panelOfColumn = new int[pattern.size()];
    int[] firsts = numberColumns(NestedDissection.groups(pattern, places, reach));
    panels = new Panel[firsts.length - 1];
    int[] heights = buildPanels(firsts);
    updaters =
        invert(
            panels.length,
            k ->
                Arrays.stream(panels[k].rows())
                    .skip(panels[k].width())
                    .map(row -> panelOfColumn[row])
                    .distinct());
    stages = invert(Arrays.stream(heights).max().orElse(0) + 1, k -> IntStream.of(heights[k]));
  }

  public SymmetricPattern pattern() {
    return pattern;
  }

  /** The numbers that a factor stores. */
  public long factorEntries() {
    return factorEntries;
  }

  /**
   * Factors the matrix that has these values on the pattern.
   *
   * @throws NotPositiveDefiniteException if it has no Cholesky factor
   */
  public CholeskyFactor factor(IntToDoubleFunction valueOfEntry) {
    return new CholeskyFactor(this, valueOfEntry);
  }

  /** Runs independent tasks, on all cores if the matrix is large enough to gain from it. */
  void run(List<Runnable> tasks) {
    (flops > PARALLEL_FLOPS ? tasks.parallelStream() : tasks.stream()).forEach(Runnable::run);
  }

  private int[] numberColumns(List<int[]> groups) {
    IntStream.Builder firsts = IntStream.builder();
    int column = 0;
    int panel = -1;
    for (int[] group : groups) {
      int pieces = Math.max(1, (group.length + MAX_WIDTH - 1) / MAX_WIDTH);
      int width = (group.length + pieces - 1) / pieces;
      for (int i = 0; i < group.length; i++) {
        if (i % width == 0) {
          firsts.add(column);
          panel++;
        }
        panelOfColumn[column] = panel;
        rank[group[i]] = column++;
      }
    }
    return firsts.add(column).build().toArray();
  }

  /**
   * A panel's rows are those of its own entries and of its children. Returns the panels' heights.
   */
  private int[] buildPanels(int[] firsts) {
    int[] counts = new int[panels.length];
    forEachEntry((entry, row, column) -> counts[panelOfColumn[column]]++);
    int[][] entries = new int[panels.length][];
    int[][] slots = new int[panels.length][];
    Arrays.setAll(entries, k -> new int[counts[k]]);
    Arrays.setAll(slots, k -> new int[counts[k]]);
    Arrays.fill(counts, 0);
    forEachEntry(
        (entry, row, column) -> {
          int k = panelOfColumn[column];
          entries[k][counts[k]] = entry;
          slots[k][counts[k]++] =
              Math.addExact(Math.multiplyExact(row, MAX_WIDTH), column - firsts[k]);
        });
    int[] heights = new int[panels.length];
    int[] position = new int[rank.length];
    Map<Integer, List<Panel>> children = new HashMap<>();
    BitSet present = new BitSet();
    for (int k = 0; k < panels.length; k++) {
      int first = firsts[k];
      int width = firsts[k + 1] - first;
      present.clear();
      for (int slot : slots[k]) {
        present.set(slot / MAX_WIDTH - first);
      }
      for (Panel child : children.getOrDefault(k, List.of())) {
        for (int i = child.width(); i < child.rows().length; i++) {
          present.set(child.rows()[i] - first);
        }
      }
      int[] rows = present.stream().map(offset -> first + offset).toArray();
      for (int i = 0; i < rows.length; i++) {
        position[rows[i]] = i;
      }
      for (int e = 0; e < slots[k].length; e++) {
        slots[k][e] = position[slots[k][e] / MAX_WIDTH] * width + slots[k][e] % MAX_WIDTH;
      }
      panels[k] = new Panel(first, width, rows, entries[k], slots[k]);
      factorEntries += (long) rows.length * width;
      flops += width * Math.pow(rows.length - width / 2.0, 2);
      if (rows.length > width) {
        int parent = panelOfColumn[rows[width]];
        children.computeIfAbsent(parent, key -> new ArrayList<>()).add(panels[k]);
        heights[parent] = Math.max(heights[parent], heights[k] + 1);
      }
    }
    return heights;
  }

  private interface EntryVisitor {
    void visit(int entry, int row, int column);
  }

  /** Visits the lower triangle in elimination order's coordinates. */
  private void forEachEntry(EntryVisitor visitor) {
    for (int i = 0; i < rank.length; i++) {
      for (int e = pattern.start()[i]; e < pattern.start()[i + 1]; e++) {
        int other = rank[pattern.columns()[e]];
        visitor.visit(e, Math.max(rank[i], other), Math.min(rank[i], other));
      }
    }
  }

  /** For each target, the rising panels that point at it. */
  private int[][] invert(int targets, IntFunction<IntStream> targetsOfPanel) {
    IntStream.Builder[] lists = new IntStream.Builder[targets];
    Arrays.setAll(lists, target -> IntStream.builder());
    for (int k = 0; k < panels.length; k++) {
      for (int target : targetsOfPanel.apply(k).toArray()) {
        lists[target].add(k);
      }
    }
    return Arrays.stream(lists).map(list -> list.build().toArray()).toArray(int[][]::new);
  }
}
