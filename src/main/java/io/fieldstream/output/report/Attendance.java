package io.fieldstream.output.report;

import io.fieldstream.window.Reading;
import io.fieldstream.window.Windows;
import java.util.HashMap;
import java.util.Map;

/** The windows in which each sensor reported, from readings in any order. */
public final class Attendance {
  /** Beyond this many, the sensors are not ones that anybody visits. */
  static final int MAX_SENSORS = 200_000;

  private final Windows windows;
  private final Map<String, Presence> sensors = new HashMap<>();
  private Presence network = new Presence();
  private boolean countsReadings;

  /** A set of windows, in words of 64. */
  static final class Presence {
    private final Map<Long, long[]> words = new HashMap<>();
    long first = Long.MAX_VALUE;
    long last = Long.MIN_VALUE;
    long count;

    /** How often a window was added, repeats included. */
    long readings;

    private void add(long window) {
      readings++;
      long[] word = words.computeIfAbsent(window >> 6, unused -> new long[1]);
      count += ~word[0] >>> window & 1;
      word[0] |= 1L << window;
      first = Math.min(first, window);
      last = Math.max(last, window);
    }

    /** Its windows from one to another, both included. It keeps its last, whichever that is. */
    Presence within(long from, long until) {
      if (from <= first && until >= last) {
        return this;
      }
      Presence part = new Presence();
      words.forEach(
          (index, word) -> {
            for (long bits = word[0]; bits != 0; bits &= bits - 1) {
              long window = (index << 6) + Long.numberOfTrailingZeros(bits);
              if (window >= from && window <= until) {
                part.add(window);
              }
            }
          });
      // One that was there before the start is counted from the start.
      part.first = first < from ? from : part.first;
      part.last = last;
      part.readings = readings;
      return part;
    }

    /** How many of its windows are from one up to another, excluded. */
    long between(long from, long to) {
      long total = 0;
      for (Map.Entry<Long, long[]> word : words.entrySet()) {
        long start = word.getKey() << 6;
        if (start + 64 > from && start < to) {
          long mask = (from > start ? -1L << from : -1L) & (to < start + 64 ? ~(-1L << to) : -1L);
          total += Long.bitCount(word.getValue()[0] & mask);
        }
      }
      return total;
    }
  }

  public Attendance(Windows windows) {
    this.windows = windows;
  }

  public void add(Reading reading) {
    countsReadings = true;
    add(reading.sensor(), windows.last(reading.time()));
  }

  /** Notes that a sensor has a sample in a window. */
  public void add(String sensor, long window) {
    network.add(window);
    if (sensors.size() < MAX_SENSORS || sensors.containsKey(sensor)) {
      sensors.computeIfAbsent(sensor, unused -> new Presence()).add(window);
    }
  }

  /** Whether it was given each reading, and so knows how many a sensor had. */
  boolean countsReadings() {
    return countsReadings;
  }

  /** Forgets the windows before one. */
  void forget(long before) {
    network = network.within(before, Windows.END);
    sensors.replaceAll((sensor, presence) -> presence.within(before, Windows.END));
  }

  public int size() {
    return sensors.size();
  }

  public boolean isEmpty() {
    return sensors.isEmpty();
  }

  /** The last window in which any sensor reported. */
  public long last() {
    return network.last;
  }

  public boolean has(String sensor) {
    return sensors.containsKey(sensor);
  }

  Map<String, Presence> sensors() {
    return sensors;
  }

  /** The windows in which any sensor reported. */
  Presence network() {
    return network;
  }
}
