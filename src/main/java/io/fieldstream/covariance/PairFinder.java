package io.fieldstream.covariance;

import io.fieldstream.space.Metric;
import java.util.Arrays;

/**
 * The hot loop: pairs one sample with the stored samples near it.
 *
 * <p>A record is a point, a rank, the values about the reference, and a degree for each channel:
 * the weight of the pairs it has gained since its degrees were last moved into the sums.
 */
final class PairFinder {
  private static final int MAX_HITS = 512;

  /** The values summed in one pass. A pass reads on past a record's last, and ignores those. */
  private static final int GROUP = 6;

  final int rankAt;
  final int valuesAt;
  final int degreesAt;
  final Slabs slabs;

  private final RunningSums sums;
  private final Metric metric;
  private final Channels channels;
  private final int variables;
  private final boolean plane;

  /** The least separation that is out of reach. */
  private final double beyond;

  private final int[] hits = new int[MAX_HITS];
  private final double[] separations = new double[MAX_HITS];
  private final int[] banded;
  private final int[] bandEnd;
  private final double[] group = new double[GROUP];

  /** For each channel in turn, the weighted sums of the new partners' values. */
  private final double[] partners;

  PairFinder(Metric metric, Channels channels, int variables, RunningSums sums) {
    this.sums = sums;
    this.metric = metric;
    this.channels = channels;
    this.variables = variables;
    plane = metric.pointSize() == 2 && !metric.wraps();
    beyond = Math.nextUp(channels.separationLimit);
    rankAt = metric.pointSize();
    valuesAt = rankAt + 1;
    degreesAt = valuesAt + variables;
    slabs = new Slabs(degreesAt + channels.count(), GROUP - 1);

    bandEnd = new int[channels.bands() + 1];
    banded = new int[bandEnd.length * MAX_HITS];
    partners = new double[channels.count() * variables];
  }

  /** Adds (sign 1) or subtracts (sign -1) the pairs between a record and those in some cells. */
  void pair(double[] record, int[] cells, int cellCount, double sign, boolean hasGuests) {
    Arrays.fill(partners, 0);
    int found = 0;
    for (int c = 0; c < cellCount; c++) {
      int end = slabs.end(cells[c]);
      int from = slabs.start(cells[c]);
      while (from < end) {
        int to = Math.min(end, from + (MAX_HITS - found) * slabs.stride);
        found = plane ? scanPlane(record, from, to, found) : scan(record, from, to, found);
        from = to;
        if (found > MAX_HITS / 2) {
          accumulate(record, found, sign, hasGuests);
          found = 0;
        }
      }
    }
    accumulate(record, found, sign, hasGuests);
    sums.addPartners(record, valuesAt, partners);
  }

  /**
   * About a third of the candidates are hits, so the sign bit counts them where a branch would be
   * mispredicted.
   */
  private int scanPlane(double[] record, int from, int to, int alreadyFound) {
    double[] data = slabs.data;
    double x = record[0];
    double y = record[1];
    int stride = slabs.stride;
    int found = alreadyFound;
    for (int at = from; at < to; at += stride) {
      double dx = data[at] - x;
      double dy = data[at + 1] - y;
      double separation = dx * dx + dy * dy;
      hits[found] = at;
      separations[found] = separation;
      found += isNegative(separation - beyond);
    }
    return found;
  }

  private int scan(double[] record, int from, int to, int alreadyFound) {
    int found = alreadyFound;
    for (int at = from; at < to; at += slabs.stride) {
      double separation = metric.separation(record, 0, slabs.data, at);
      hits[found] = at;
      separations[found] = separation;
      found += isNegative(separation - beyond);
    }
    return found;
  }

  private static int isNegative(double value) {
    return (int) (Double.doubleToRawLongBits(value) >>> 63);
  }

  private void accumulate(double[] record, int candidates, double sign, boolean hasGuests) {
    int found = hasGuests ? keepOwned(record, candidates) : candidates;
    for (int band = 0; band < bandEnd.length; band++) {
      bandEnd[band] = band * MAX_HITS;
    }
    for (int h = 0; h < found; h++) {
      banded[bandEnd[channels.band(separations[h])]++] = hits[h];
    }
    for (int band = 0; band < channels.bands(); band++) {
      if (bandEnd[band] > band * MAX_HITS) {
        addBand(record, band, sign);
      }
    }
    for (int k = 0; k < channels.weighted.size(); k++) {
      addWeighted(record, channels.weighted.get(k), channels.bands() + k, found, sign);
    }
  }

  /** A pair is counted where the sample of lower rank is at home, which an even rank marks. */
  private int keepOwned(double[] record, int candidates) {
    double rank = record[rankAt];
    int kept = 0;
    for (int h = 0; h < candidates; h++) {
      hits[kept] = hits[h];
      separations[kept] = separations[h];
      kept += (int) (~(long) Math.min(rank, slabs.data[hits[h] + rankAt]) & 1);
    }
    return kept;
  }

  private void addBand(double[] record, int band, double sign) {
    double[] data = slabs.data;
    int from = band * MAX_HITS;
    int to = bandEnd[band];
    int degree = degreesAt + band;
    for (int v = 0; v < variables; v += GROUP) {
      double gain = v == 0 ? sign : 0;
      double a = 0;
      double b = 0;
      double c = 0;
      double d = 0;
      double e = 0;
      double f = 0;
      for (int h = from; h < to; h++) {
        int at = banded[h] + valuesAt + v;
        a += data[at];
        b += data[at + 1];
        c += data[at + 2];
        d += data[at + 3];
        e += data[at + 4];
        f += data[at + 5];
        data[banded[h] + degree] += gain;
      }
      group[0] = a;
      group[1] = b;
      group[2] = c;
      group[3] = d;
      group[4] = e;
      group[5] = f;
      for (int i = 0; i < Math.min(GROUP, variables - v); i++) {
        partners[band * variables + v + i] += sign * group[i];
      }
    }
    double count = sign * (to - from);
    record[degree] += count;
    sums.channels[band].addTotals(count, count, count);
  }

  private void addWeighted(double[] record, Kernel kernel, int channel, int found, double sign) {
    double[] data = slabs.data;
    boolean directional = kernel instanceof Kernel.Directional;
    int pairs = 0;
    double total = 0;
    double squares = 0;
    for (int h = 0; h < found; h++) {
      int at = hits[h];
      double weight = kernel.weight(metric.distance(separations[h]));
      if (weight == 0
          || (directional
              && separations[h] > 0
              && !kernel.admits(metric.angle(record, 0, data, at)))) {
        continue;
      }
      for (int v = 0; v < variables; v++) {
        partners[channel * variables + v] += sign * weight * data[at + valuesAt + v];
      }
      data[at + degreesAt + channel] += sign * weight;
      pairs++;
      total += weight;
      squares += weight * weight;
    }
    record[degreesAt + channel] += sign * total;
    sums.channels[channel].addTotals(sign * pairs, sign * total, sign * squares);
  }

  /** Moves the degrees of the record at an offset into the sums. */
  void settle(double[] records, int offset) {
    long any = 0;
    for (int at = offset + degreesAt; at < offset + slabs.stride; at++) {
      any |= Double.doubleToRawLongBits(records[at]);
    }
    if (any != 0) {
      sums.addDegrees(records, offset + valuesAt);
      Arrays.fill(records, offset + degreesAt, offset + slabs.stride, 0);
    }
  }
}
