package io.fieldstream.basis;

/** The nodes of one level, in the basis's own coordinates. */
sealed interface Lattice permits RegularLattice, SphereLattice {
  int count();

  double spacing();

  double[] position(int node);

  /** The value that a-weight must exceed. */
  int floor();

  /** Visits a node's neighbours with their weights, which the autoregression subtracts. */
  void neighbours(int node, Neighbour visitor);

  interface Neighbour {
    void visit(int node, double weight);
  }
}
