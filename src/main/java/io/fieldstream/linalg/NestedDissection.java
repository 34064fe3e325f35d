package io.fieldstream.linalg;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * A fill-reducing order from node positions.
 *
 * <p>A set of nodes is cut at the median of its longest axis. Of each edge that crosses the cut,
 * the end nearer to it, in units of that node's reach, joins the separator. Measuring in reaches
 * keeps a coarse basis function from dragging all the fine ones under it into the separator.
 */
final class NestedDissection {
  private static final int LEAF = 48;
  private static final byte LOW = 1;
  private static final byte HIGH = 2;
  private static final byte SEPARATOR = 4;

  private final SymmetricPattern pattern;
  private final double[][] places;
  private final double[] reach;
  private final byte[] side;
  private final double[] depth;
  private final boolean[] needed;
  private final List<int[]> groups = new ArrayList<>();

  private NestedDissection(SymmetricPattern pattern, double[][] places, double[] reach) {
    this.pattern = pattern;
    this.places = places;
    this.reach = reach;
    side = new byte[pattern.size()];
    depth = new double[pattern.size()];
    needed = new boolean[pattern.size()];
  }

  /** The leaves and separators, in elimination order. */
  static List<int[]> groups(SymmetricPattern pattern, double[][] places, double[] reach) {
    NestedDissection dissection = new NestedDissection(pattern, places, reach);
    dissection.dissect(IntStream.range(0, pattern.size()).toArray());
    return dissection.groups;
  }

  private void dissect(int[] nodes) {
    if (nodes.length <= LEAF) {
      groups.add(nodes);
      return;
    }
    split(nodes, longestAxis(nodes));
    int[] low = select(nodes, s -> s == LOW);
    int[] high = select(nodes, s -> s == HIGH);
    int[] separator = select(nodes, s -> s > HIGH);
    for (int node : nodes) {
      side[node] = 0;
    }
    if (low.length == nodes.length || high.length == nodes.length) {
      groups.add(nodes);
      return;
    }
    dissect(low);
    dissect(high);
    groups.add(alongItsLength(separator));
  }

  private void split(int[] nodes, int axis) {
    double[] sorted =
        Arrays.stream(nodes).mapToDouble(node -> places[node][axis]).sorted().toArray();
    int above = nodes.length / 2;
    while (above < nodes.length - 1 && sorted[above] == sorted[above - 1]) {
      above++;
    }
    double cut = (sorted[above] + sorted[above - 1]) / 2;
    for (int node : nodes) {
      side[node] = places[node][axis] > cut ? HIGH : LOW;
      depth[node] = Math.abs(places[node][axis] - cut) / reach[node];
    }
    int[] columns = pattern.columns();
    for (int i : nodes) {
      int other = (side[i] & ~SEPARATOR) ^ (LOW | HIGH);
      for (int e = pattern.start()[i]; e < pattern.start()[i + 1]; e++) {
        int j = columns[e];
        if ((side[j] & other) != 0) {
          side[depth[i] < depth[j] ? i : j] |= SEPARATOR;
        }
      }
    }
    release(nodes, LOW, HIGH);
    release(nodes, HIGH, LOW);
  }

  /** Returns to their own side the separator nodes that touch nothing left on the other. */
  private void release(int[] nodes, byte own, byte other) {
    int[] columns = pattern.columns();
    int held = own | SEPARATOR;
    for (int i : nodes) {
      int wanted = side[i] == held ? other : side[i] == other ? held : -1;
      for (int e = pattern.start()[i]; wanted > 0 && e < pattern.start()[i + 1]; e++) {
        if (side[columns[e]] == wanted) {
          needed[wanted == held ? columns[e] : i] = true;
        }
      }
    }
    for (int i : nodes) {
      if (side[i] == held && !needed[i]) {
        side[i] = own;
      }
      needed[i] = false;
    }
  }

  private int[] select(int[] nodes, IntPredicate wanted) {
    return Arrays.stream(nodes).filter(node -> wanted.test(side[node])).toArray();
  }

  /** Sorts a separator so that the part next to one subdomain is a run of rows. */
  private int[] alongItsLength(int[] nodes) {
    if (nodes.length <= LEAF) {
      return nodes;
    }
    int axis = longestAxis(nodes);
    return Arrays.stream(nodes)
        .boxed()
        .sorted(Comparator.comparingDouble(node -> places[node][axis]))
        .mapToInt(Integer::intValue)
        .toArray();
  }

  /** By variance, not by range, which the few far buffer nodes of a coarse level would decide. */
  private int longestAxis(int[] nodes) {
    int best = 0;
    double widest = -1;
    for (int axis = 0; axis < places[nodes[0]].length; axis++) {
      double sum = 0;
      double squares = 0;
      for (int node : nodes) {
        double offset = places[node][axis] - places[nodes[0]][axis];
        sum += offset;
        squares += offset * offset;
      }
      double spread = squares - sum * sum / nodes.length;
      if (spread > widest) {
        widest = spread;
        best = axis;
      }
    }
    return best;
  }
}
