package io.fieldstream.covariance;

import io.fieldstream.space.Cells;
import io.fieldstream.space.Metric;
import io.fieldstream.space.Space;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Local covariance sums for a set of samples that grows and shrinks. A change costs its neighbours,
 * never the whole set. Not thread-safe.
 *
 * <p>Samples are passed one after another in flat arrays: {@code positions} has the space's
 * dimensions for each, and {@code values} the variables. Large batches are the fastest, because
 * they are taken in spatial order.
 */
public final class LocalCovariance {
  private static final int REFERENCE_SAMPLES = 31;

  private final List<Kernel> kernels;
  private final Metric metric;
  private final int dimensions;
  private final int variables;
  private final Channels channels;
  private final Cells cells;
  private final PairFinder finder;
  private final RunningSums running;
  private final BitSet unsettled = new BitSet();
  private final double[] reference;
  private final BitSet hadGuests = new BitSet();

  public LocalCovariance(Space space, List<Kernel> kernels, int variables) {
    if (kernels.isEmpty() || variables < 1) {
      throw new IllegalArgumentException("at least one kernel and one variable are needed");
    }
    if (space.dimensions() != 2
        && kernels.stream().anyMatch(Kernel.Directional.class::isInstance)) {
      throw new IllegalArgumentException(
          "a kernel with a direction needs two dimensions, and the "
              + space.geometry()
              + " has "
              + space.dimensions());
    }
    this.kernels = List.copyOf(kernels);
    this.variables = variables;
    metric = space.metric();
    dimensions = space.dimensions();
    channels = new Channels(this.kernels, metric);
    double magnitude =
        space.onGlobe()
            ? 1
            : IntStream.range(0, dimensions)
                .mapToDouble(axis -> Math.abs(space.lower(axis)) + space.extent(axis))
                .max()
                .orElseThrow();
    cells = new Cells(metric, Math.sqrt(channels.separationLimit), magnitude);
    running = new RunningSums(variables, channels.count());
    finder = new PairFinder(metric, channels, variables, running);
    reference = new double[variables];
  }

  /**
   * The rank of a sample in one shard of a tiled computation. A pair is counted only if the sample
   * from the lower tile is at home, and guests do not count as samples.
   */
  public static long rank(long tile, boolean home) {
    return 2 * tile + (home ? 0 : 1);
  }

  /** Whether a rank is that of a sample at home. */
  public static boolean isHome(long rank) {
    return (rank & 1) == 0;
  }

  /** The tile in a rank. */
  public static long tile(long rank) {
    return rank >> 1;
  }

  public void add(double[] positions, double[] values) {
    add(positions, values, new long[positions.length / dimensions]);
  }

  /** Adds samples, each with its {@link #rank}. */
  public void add(double[] positions, double[] values, long[] ranks) {
    change(positions, values, ranks, 1);
  }

  /** Takes out samples that were added with exactly these positions and values. */
  public void remove(double[] positions, double[] values) {
    remove(positions, values, new long[positions.length / dimensions]);
  }

  /** Takes out samples that were added with exactly these positions, values and ranks. */
  public void remove(double[] positions, double[] values, long[] ranks) {
    change(positions, values, ranks, -1);
  }

  /** The sums as they stand. */
  public CovarianceSums sums() {
    Slabs slabs = finder.slabs;
    unsettled.stream()
        .forEach(
            cell -> {
              for (int at = slabs.start(cell); at < slabs.end(cell); at += slabs.stride) {
                finder.settle(slabs.data, at);
              }
            });
    unsettled.clear();
    running.flush();
    List<PairSums> sums = new ArrayList<>(List.of(running.selfPairs()));
    for (int k = 0; k < kernels.size(); k++) {
      PairSums total = new PairSums(variables);
      for (int channel : channels.of(k)) {
        running.channels[channel].addTo(total);
      }
      sums.add(total);
    }
    return new CovarianceSums(kernels, reference.clone(), sums);
  }

  private void change(double[] positions, double[] values, long[] ranks, int sign) {
    int count = ranks.length;
    if (positions.length != count * dimensions || values.length != count * variables) {
      throw new IllegalArgumentException(
          "each sample needs " + dimensions + " coordinates and " + variables + " values");
    }
    requireFinite(positions);
    requireFinite(values);
    if (cells.count() == 0 && count > 0) {
      chooseReference(values, count);
    }
    int pointSize = metric.pointSize();
    double[] points = new double[count * pointSize];
    long[] keys = new long[count];
    for (int i = 0; i < count; i++) {
      metric.embed(positions, i * dimensions, points, i * pointSize);
      keys[i] = cells.keyOf(points, i * pointSize);
    }
    Groups groups = Groups.of(keys, metric);
    int[] homes = Arrays.stream(groups.keys()).mapToInt(cells::add).toArray();
    finder.slabs.reserve(
        cells.count(), homes, g -> sign > 0 ? groups.start()[g + 1] - groups.start()[g] : 0);

    int[] adjacent = cells.newAdjacent();
    double[][] records = new double[16][finder.slabs.stride];
    for (int g = 0; g < homes.length; g++) {
      int around = cells.adjacent(groups.keys()[g], adjacent);
      boolean hasGuests = false;
      for (int c = 0; c < around; c++) {
        unsettled.set(adjacent[c]);
        hasGuests |= hadGuests.get(adjacent[c]);
      }
      // Gathering a few samples before pairing any lets their cache misses overlap.
      int end = groups.start()[g + 1];
      for (int from = groups.start()[g]; from < end; from += records.length) {
        int gathered = Math.min(records.length, end - from);
        for (int r = 0; r < gathered; r++) {
          int i = groups.members()[from + r];
          if (!isHome(ranks[i])) {
            hadGuests.set(homes[g]);
            hasGuests = true;
          }
          for (int axis = 0; axis < pointSize; axis++) {
            records[r][axis] = points[i * pointSize + axis];
          }
          records[r][finder.rankAt] = (double) ranks[i];
          for (int v = 0; v < variables; v++) {
            records[r][finder.valuesAt + v] = values[i * variables + v] - reference[v];
          }
        }
        for (int r = 0; r < gathered; r++) {
          change(records[r], homes[g], adjacent, around, sign, hasGuests);
        }
      }
    }
  }

  private void change(
      double[] record, int cell, int[] adjacent, int around, int sign, boolean hasGuests) {
    Arrays.fill(record, finder.degreesAt, record.length, 0);
    if (sign < 0 && !finder.slabs.take(cell, record, finder.degreesAt)) {
      throw new IllegalArgumentException("a sample to remove was never added");
    }
    finder.pair(record, adjacent, around, sign, hasGuests);
    if (sign > 0) {
      finder.slabs.append(cell, record);
    } else {
      finder.settle(record, 0);
    }
    if (isHome((long) record[finder.rankAt])) {
      running.addSample(record, finder.valuesAt, sign);
    }
  }

  /** A median, so that one wild sample does not cost the others their digits. */
  private void chooseReference(double[] values, int count) {
    int taken = Math.min(count, REFERENCE_SAMPLES);
    Arrays.setAll(
        reference,
        v ->
            IntStream.range(0, taken)
                .mapToDouble(i -> values[i * (count / taken) * variables + v])
                .sorted()
                .toArray()[taken / 2]);
  }

  private static void requireFinite(double[] numbers) {
    for (double number : numbers) {
      if (!Double.isFinite(number)) {
        throw new IllegalArgumentException("positions and values must be finite, not " + number);
      }
    }
  }
}
