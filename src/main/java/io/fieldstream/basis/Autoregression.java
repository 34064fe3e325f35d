package io.fieldstream.basis;

/** How a level's matrix B, whose precision is B'B, is filled. */
sealed interface Autoregression {
  /** Visits the entries of one row. */
  void row(Lattice lattice, int node, Lattice.Neighbour entry);

  /** The same a-weight at every node. */
  record Constant(double a) implements Autoregression {
    @Override
    public void row(Lattice lattice, int node, Lattice.Neighbour entry) {
      entry.visit(node, a);
      lattice.neighbours(node, (other, weight) -> entry.visit(other, -weight));
    }
  }

  /** An a-weight for each node. */
  record ByNode(double[] a) implements Autoregression {
    @Override
    public void row(Lattice lattice, int node, Lattice.Neighbour entry) {
      new Constant(a[node]).row(lattice, node, entry);
    }
  }

  /** Entry [dy + 1][dx + 1] multiplies the node at offset (dx, dy) on a rectangle. */
  record Stencil(double[][] entries) implements Autoregression {
    @Override
    public void row(Lattice lattice, int node, Lattice.Neighbour entry) {
      int[] counts = ((RegularLattice) lattice).counts();
      for (int dy = -1; dy <= 1; dy++) {
        for (int dx = -1; dx <= 1; dx++) {
          int x = node % counts[0] + dx;
          int y = node / counts[0] + dy;
          if (x >= 0 && x < counts[0] && y >= 0 && y < counts[1]) {
            entry.visit(y * counts[0] + x, entries[dy + 1][dx + 1]);
          }
        }
      }
    }
  }
}
