package io.fieldstream.window;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/** A growing list of readings, or of samples, kept in columns. */
public final class Readings {
  private final Layout layout;
  private int size;
  private long textLength;
  private String[] sensors;
  private long[] times;
  private double[] positions;
  private double[] values;

  public Readings(Layout layout) {
    this(layout, 1);
  }

  public Readings(Layout layout, int capacity) {
    this.layout = layout;
    sensors = new String[capacity];
    times = new long[capacity];
    positions = new double[capacity * layout.dimensions()];
    values = new double[capacity * layout.width()];
  }

  public Layout layout() {
    return layout;
  }

  public int size() {
    return size;
  }

  /** An upper bound on the bytes that these take in a message. */
  public long bytes() {
    return 3 * textLength + size * (12 + 8L * (layout.dimensions() + layout.width()));
  }

  public String sensor(int index) {
    return sensors[index];
  }

  public long time(int index) {
    return times[index];
  }

  /** Every reading's coordinates in turn, perhaps with room to spare. Not a copy. */
  public double[] positions() {
    return positions;
  }

  /** Every reading's values in turn, perhaps with room to spare. Not a copy. */
  public double[] values() {
    return values;
  }

  public double[] position(int index) {
    return Arrays.copyOfRange(
        positions, index * layout.dimensions(), (index + 1) * layout.dimensions());
  }

  public double value(int index, int column) {
    return values[index * layout.width() + column];
  }

  /** Whether a reading has every variable. */
  public boolean isComplete(int index) {
    return layout.present(values, index * layout.width()) == layout.variables();
  }

  /** Whether a reading has any variable. */
  public boolean hasValue(int index) {
    return layout.present(values, index * layout.width()) > 0;
  }

  public void add(Reading reading) {
    add(reading.sensor(), reading.time(), reading.position(), 0, reading.values(), 0);
  }

  public void add(Readings other, int index) {
    add(
        other.sensors[index],
        other.times[index],
        other.positions,
        index * layout.dimensions(),
        other.values,
        index * layout.width());
  }

  public void add(
      String sensor,
      long time,
      double[] position,
      int positionOffset,
      double[] newValues,
      int valuesOffset) {
    if (size == sensors.length) {
      int capacity = size + size / 2 + 4;
      sensors = Arrays.copyOf(sensors, capacity);
      times = Arrays.copyOf(times, capacity);
      positions = Arrays.copyOf(positions, capacity * layout.dimensions());
      values = Arrays.copyOf(values, capacity * layout.width());
    }
    sensors[size] = sensor;
    times[size] = time;
    textLength += sensor.length();
    System.arraycopy(
        position, positionOffset, positions, size * layout.dimensions(), layout.dimensions());
    System.arraycopy(newValues, valuesOffset, values, size * layout.width(), layout.width());
    size++;
  }

  /** The coordinates of some readings, one after another. */
  public double[] positionsOf(int[] indices) {
    return gather(positions, layout.dimensions(), indices, 0, layout.dimensions());
  }

  /** A run of the value columns of some readings, one reading after another. */
  public double[] valuesOf(int[] indices, int firstColumn, int columns) {
    return gather(values, layout.width(), indices, firstColumn, columns);
  }

  private static double[] gather(double[] from, int stride, int[] indices, int first, int count) {
    double[] gathered = new double[indices.length * count];
    for (int i = 0; i < indices.length; i++) {
      System.arraycopy(from, indices[i] * stride + first, gathered, i * count, count);
    }
    return gathered;
  }

  /** A copy ordered by sensor, time and position, and so independent of the order of arrival. */
  public Readings sorted() {
    int d = layout.dimensions();
    Readings sorted = new Readings(layout, size);
    IntStream.range(0, size)
        .boxed()
        .sorted(
            Comparator.comparing(this::sensor)
                .thenComparingLong(this::time)
                .thenComparing(
                    (a, b) ->
                        Arrays.compare(
                            positions, a * d, (a + 1) * d, positions, b * d, (b + 1) * d)))
        .forEach(index -> sorted.add(this, index));
    return sorted;
  }
}
