package io.fieldstream.space;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * Square tiles in coordinate units, shared out among shards.
 *
 * <p>A pair of samples belongs to the lower of their two tiles. So a sample must reach the shard of
 * its own tile and, as a guest, the shard of every lower tile within reach. Reaching more shards
 * than that is harmless. Immutable.
 */
public final class Tiling {
  /**
   * Past this many tiles in reach, it is cheaper to send a sample to every shard than to list them.
   */
  private static final int MAX_LISTED = 512;

  private final Space space;
  private final Metric metric;
  private final double size;
  private final double reach;
  private final long[] counts;

  /**
   * Tiles of a size, for kernels that reach a distance; a negative reach means that nobody needs
   * guests.
   */
  public Tiling(Space space, double size, double reach) {
    this.space = space;
    this.metric = space.metric();
    this.size = size;
    this.reach = reach;
    check(space, size);
    counts = new long[space.dimensions()];
    Arrays.setAll(counts, axis -> (long) (space.extent(axis) / size) + 1);
  }

  /**
   * Checks a tile size.
   *
   * @throws IllegalArgumentException unless it is positive, and the tiles can be numbered exactly
   */
  public static void check(Space space, double size) {
    if (!(size > 0)
        || IntStream.range(0, space.dimensions())
                .mapToDouble(axis -> space.extent(axis) / size + 1)
                .reduce(1, (a, b) -> a * b)
            > 1e15) {
      throw new IllegalArgumentException("tile must be positive, and give under 10^15 tiles");
    }
  }

  /** A size at which few samples are guests, while there are still tiles to share out. */
  public static double defaultSize(Space space, double reach) {
    double longest =
        IntStream.range(0, space.dimensions()).mapToDouble(space::extent).max().orElseThrow();
    double inCoordinates =
        space
            .metric()
            .halfWidth(new double[space.dimensions()], space.dimensions() - 1, Math.max(0, reach));
    return Math.min(longest / 2, Math.max(longest / 16, 16 * inCoordinates));
  }

  /** The tile of a normalized position inside the bounds, given at an offset. */
  public long tile(double[] positions, int offset) {
    long tile = 0;
    for (int axis = 0; axis < counts.length; axis++) {
      tile = tile * counts[axis] + index(axis, positions[offset + axis]);
    }
    return tile;
  }

  /** A tile's indices, joined as {@code 3/1}. */
  public String name(long tile) {
    String[] indices = new String[counts.length];
    long rest = tile;
    for (int axis = counts.length - 1; axis >= 0; axis--) {
      indices[axis] = Long.toString(rest % counts[axis]);
      rest /= counts[axis];
    }
    return String.join("/", indices);
  }

  /** The shard that owns a tile. Stored state depends on this function. */
  public static int shard(long tile, int shards) {
    return (int) ((((tile * 0x9E3779B97F4A7C15L) >>> 32) * shards) >>> 32);
  }

  /** Sets, in {@code out}, the shards that need a sample at this position. */
  public void shards(double[] position, int shards, BitSet out) {
    long home = tile(position, 0);
    out.set(shard(home, shards));
    if (reach < 0 || shards == 1) {
      return;
    }
    double listed = 1;
    for (int axis = 0; axis < counts.length; axis++) {
      listed *= Math.min((double) counts[axis], 2 * halfWidth(position, axis) / size + 1);
    }
    if (listed > MAX_LISTED) {
      out.set(0, shards);
    } else {
      visit(position, 0, 0, home, shards, out);
    }
  }

  private void visit(double[] position, int axis, long prefix, long home, int shards, BitSet out) {
    if (axis == counts.length) {
      if (prefix < home) {
        out.set(shard(prefix, shards));
      }
      return;
    }
    double halfWidth = halfWidth(position, axis);
    int turns = axis == 0 && space.hasLongitude() ? 1 : 0;
    for (int turn = -turns; turn <= turns; turn++) {
      double from = position[axis] + 360 * turn - halfWidth;
      double to = position[axis] + 360 * turn + halfWidth;
      if (to >= space.lower(axis) && from <= space.upper(axis)) {
        long last = index(axis, to);
        for (long i = index(axis, from); i <= last; i++) {
          visit(position, axis + 1, prefix * counts[axis] + i, home, shards, out);
        }
      }
    }
  }

  /**
   * Widened past any rounding error, since a missing guest loses pairs and a spare one costs
   * nothing.
   */
  private double halfWidth(double[] position, int axis) {
    return metric.halfWidth(position, axis, reach) * (1 + 1e-6)
        + 1e-12 * (Math.abs(position[axis]) + space.extent(axis));
  }

  private long index(int axis, double coordinate) {
    return Math.max(
        0, Math.min(counts[axis] - 1, (long) Math.floor((coordinate - space.lower(axis)) / size)));
  }
}
