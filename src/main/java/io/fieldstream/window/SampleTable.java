package io.fieldstream.window;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntPredicate;

/**
 * One window's readings, with repeats and corrections resolved, and the samples they make.
 *
 * <p>Samples are numbered in the order their first readings came, and keep their numbers. So the
 * same readings in the same order rebuild the same table.
 */
public final class SampleTable {
  private static final int RUN = 64;

  private final Layout layout;
  private final SampleMode mode;
  private final Readings readings;
  private final IndexTable samplesByKey = new IndexTable();

  /** A sample's first reading is found through the sample, so this holds only the others. */
  private final IndexTable laterReadings = new IndexTable();

  private int[] firstReading = new int[16];

  /** Links each sample's readings, from its first; -1 ends the list. */
  private int[] nextReading = new int[16];

  private final int[] hashes = new int[RUN];
  private int samples;
  private BitSet changed = new BitSet();

  public SampleTable(Layout layout, SampleMode mode) {
    this.layout = layout;
    this.mode = mode;
    readings = new Readings(layout);
  }

  /** The sample numbers in use, those of withdrawn samples included. */
  public int size() {
    return samples;
  }

  public void add(Readings batch) {
    for (int from = 0; from < batch.size(); from += RUN) {
      int count = Math.min(RUN, batch.size() - from);
      for (int i = 0; i < count; i++) {
        hashes[i] =
            IndexTable.hash(
                batch.siteHash(from + i) + (mode == SampleMode.EACH ? batch.time(from + i) : 0));
      }
      samplesByKey.prefetch(hashes, count);
      for (int i = 0; i < count; i++) {
        add(batch, from + i, hashes[i]);
      }
    }
  }

  private void add(Readings batch, int index, int hash) {
    long time = batch.time(index);
    IntPredicate sameSite = r -> readings.isSameSite(r, batch, index);
    IntPredicate sameReading = r -> readings.time(r) == time && sameSite.test(r);
    boolean each = mode == SampleMode.EACH;
    int sample =
        samplesByKey.findOrAdd(
            hash, s -> (each ? sameReading : sameSite).test(firstReading[s]), samples);
    changed.set(sample);
    int fresh = readings.size();
    if (fresh == nextReading.length) {
      nextReading = Arrays.copyOf(nextReading, fresh + fresh / 2);
    }
    if (sample == samples) {
      if (samples == firstReading.length) {
        firstReading = Arrays.copyOf(firstReading, samples + samples / 2);
      }
      firstReading[samples++] = fresh;
      nextReading[fresh] = -1;
      readings.add(batch, index);
      return;
    }
    int first = firstReading[sample];
    int reading =
        readings.time(first) == time
            ? first
            : laterReadings.findOrAdd(
                IndexTable.hash(((long) sample << 42) + time), sameReading, fresh);
    if (reading == fresh) {
      nextReading[fresh] = nextReading[first];
      nextReading[first] = fresh;
      readings.add(batch, index);
    } else {
      correct(reading, batch, index);
    }
  }

  private void correct(int reading, Readings batch, int index) {
    int width = layout.width();
    boolean withdrawn = layout.present(batch.values(), index * width) == 0;
    for (int column = 0; column < width; column++) {
      double value = batch.value(index, column);
      if (withdrawn || !Double.isNaN(value)) {
        readings.values()[reading * width + column] = value;
      }
    }
  }

  /** A sample's coordinate on an axis. */
  public double coordinate(int number, int axis) {
    return readings.positions()[firstReading[number] * layout.dimensions() + axis];
  }

  /** The samples touched since the last call. */
  public BitSet takeChanged() {
    BitSet taken = changed;
    changed = new BitSet();
    return taken;
  }

  /**
   * Some samples as they now stand. One that was withdrawn has no variable. A sample has a time
   * only if it is a single reading.
   */
  public Readings samples(int[] numbers) {
    Readings result = new Readings(layout, numbers.length);
    double[] values = new double[layout.width()];
    for (int number : numbers) {
      int first = firstReading[number];
      boolean single = nextReading[first] < 0;
      for (int column = 0; column < values.length; column++) {
        values[column] =
            single
                ? readings.value(first, column)
                : mode == SampleMode.LATEST ? latest(first, column) : mean(first, column);
      }
      result.add(
          readings,
          first,
          mode == SampleMode.EACH ? readings.time(first) : Windows.NONE,
          values,
          0);
    }
    return result;
  }

  private double latest(int first, int column) {
    int newest = first;
    for (int r = nextReading[first]; r >= 0; r = nextReading[r]) {
      if (!Double.isNaN(readings.value(r, column))
          && (Double.isNaN(readings.value(newest, column))
              || readings.time(r) > readings.time(newest))) {
        newest = r;
      }
    }
    return readings.value(newest, column);
  }

  /** Taken about one of the values, so that equal values give exactly that value. */
  private double mean(int first, int column) {
    double reference = Double.NaN;
    double sum = 0;
    int count = 0;
    for (int r = first; r >= 0; r = nextReading[r]) {
      double value = readings.value(r, column);
      if (!Double.isNaN(value)) {
        reference = count++ == 0 ? value : reference;
        sum += value - reference;
      }
    }
    return reference + sum / count;
  }
}
