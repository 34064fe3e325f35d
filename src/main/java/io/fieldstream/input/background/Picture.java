package io.fieldstream.input.background;

import io.fieldstream.model.Slice;

/** Values on a lattice, NaN where there is none. */
record Picture(Lattice lattice, float[] values) {
  /** The values at another lattice's nodes. */
  float[] on(Lattice other) {
    if (other.equals(lattice)) {
      return values;
    }
    Slice slice = lattice.slice(values);
    float[] moved = new float[other.size()];
    for (int node = 0; node < moved.length; node++) {
      moved[node] = (float) slice.at(other.position(node));
    }
    return moved;
  }
}
