package io.fieldstream.input.background;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** The weights that carry values from a source's places to a lattice's nodes. Immutable. */
final class Resampling {
  private final Lattice lattice;
  private final int[] needed;
  private final int[] starts;
  private final int[] members;
  private final float[] weights;

  /** Collects each node's weights in turn. */
  static final class Builder {
    private final IntStream.Builder starts = IntStream.builder().add(0);
    private final IntStream.Builder places = IntStream.builder();
    private final DoubleStream.Builder weights = DoubleStream.builder();
    private int count;

    void add(int place, double weight) {
      if (weight > 1e-6) {
        places.add(place);
        weights.add(weight);
        count++;
      }
    }

    void endNode() {
      starts.add(count);
    }

    Resampling build(Lattice lattice) {
      return new Resampling(
          lattice, starts.build().toArray(), places.build().toArray(), weights.build().toArray());
    }
  }

  private Resampling(Lattice lattice, int[] starts, int[] places, double[] shares) {
    this.lattice = lattice;
    this.starts = starts;
    BitSet used = new BitSet();
    Arrays.stream(places).forEach(used::set);
    needed = used.stream().toArray();
    members = Arrays.stream(places).map(place -> Arrays.binarySearch(needed, place)).toArray();
    weights = new float[shares.length];
    for (int i = 0; i < shares.length; i++) {
      weights[i] = (float) shares[i];
    }
  }

  /** For a source that has nothing in the bounds. */
  static Resampling nowhere() {
    Builder none = new Builder();
    none.endNode();
    return none.build(new Lattice(List.of(new Lattice.Axis(0, 1, 1))));
  }

  /** The source's places that count, in rising order; none if it is for another region. */
  int[] needed() {
    return needed;
  }

  /** A node has a value if places with half of its weight do. {@code values} are those needed. */
  Picture apply(double[] values) {
    float[] nodes = new float[starts.length - 1];
    for (int node = 0; node < nodes.length; node++) {
      double sum = 0;
      double total = 0;
      for (int k = starts[node]; k < starts[node + 1]; k++) {
        double value = values[members[k]];
        if (!Double.isNaN(value)) {
          sum += weights[k] * value;
          total += weights[k];
        }
      }
      nodes[node] = total < 0.499 ? Float.NaN : (float) (sum / total);
    }
    return new Picture(lattice, nodes);
  }
}
