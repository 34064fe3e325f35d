package io.fieldstream.model.engine;

import io.fieldstream.model.Bytes;
import io.fieldstream.model.Site;
import io.fieldstream.model.epoch.Epoch;
import io.fieldstream.model.patch.Cell;
import io.fieldstream.model.quality.Watch;
import io.fieldstream.model.spatial.Frame;
import io.fieldstream.space.Space;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A sensor that a lane knows. */
final class Member {
  /** The id of a sensor that has just moved. It gets one once it has stayed for a second window. */
  static final int MOVING = -1;

  Site site;

  /** Names the site in the past windows. A sensor at a new position is a new site. */
  int id;

  boolean mobile;

  /** A running mean of the logarithm of its weight. */
  double usualWeight;

  /** For each variable; null until it has had a value. */
  final @Nullable Watch[] watches;

  /** For each variable, its seat in the epoch, or -1. Not stored. */
  final int[] seats;

  /** Its row in the window at hand, or -1; and whether it has several. Not stored. */
  int row = -1;

  boolean several;
  private double @Nullable [] point;

  /** By variable and hour, its latest values that were left out. */
  private final Map<Integer, NavigableMap<Long, Double>> disbelieved = new TreeMap<>();

  Member(Site site, int id, int variables) {
    this.site = site;
    this.id = id;
    watches = new Watch[variables];
    seats = new int[variables];
    Arrays.fill(seats, -1);
  }

  void moveTo(Site other) {
    site = other;
    id = MOVING;
    mobile = true;
    point = null;
    Arrays.fill(seats, -1);
    for (Watch watch : watches) {
      if (watch != null) {
        watch.move();
      }
    }
  }

  NavigableMap<Long, Double> disbelieved(int variable) {
    return disbelieved.getOrDefault(variable, Collections.emptyNavigableMap());
  }

  void disbelieve(int variable, long hour, double value) {
    disbelieved.computeIfAbsent(variable, unused -> new TreeMap<>()).put(hour, value);
  }

  /** Drops those from before an hour. */
  void forgetDisbelieved(long hour) {
    disbelieved.values().forEach(own -> own.headMap(hour).clear());
    disbelieved.values().removeIf(Map::isEmpty);
  }

  Watch watch(int variable) {
    Watch watch = watches[variable];
    if (watch == null) {
      watch = new Watch();
      watches[variable] = watch;
    }
    return watch;
  }

  /** Its seat, unless it has since started afresh; else -1. */
  int seat(int variable, Epoch epoch) {
    Watch watch = watches[variable];
    return watch != null && watch.since() < epoch.first() ? seats[variable] : -1;
  }

  boolean isIn(Cell cell, Space space) {
    if (cell.isEverywhere()) {
      return true;
    }
    if (point == null) {
      point = Frame.embed(space, site.position());
    }
    return cell.contains(point, 0);
  }

  void write(Bytes.Writer out) {
    site.write(out);
    out.putInt(id).putFlag(mobile).putDouble(usualWeight);
    for (Watch watch : watches) {
      out.putFlag(watch != null);
      if (watch != null) {
        watch.write(out);
      }
    }
    out.putList(
        List.copyOf(disbelieved.entrySet()),
        own ->
            out.putInt(own.getKey())
                .putList(
                    List.copyOf(own.getValue().entrySet()),
                    value -> out.putLong(value.getKey()).putDouble(value.getValue())));
  }

  static Member read(Bytes.Reader in, int variables) {
    Member member = new Member(Site.read(in), in.getInt(), variables);
    member.mobile = in.getFlag();
    member.usualWeight = in.getDouble();
    for (int v = 0; v < variables; v++) {
      member.watches[v] = in.getFlag() ? Watch.read(in) : null;
    }
    for (int left = in.getInt(); left > 0; left--) {
      NavigableMap<Long, Double> own = new TreeMap<>();
      member.disbelieved.put(in.getInt(), own);
      in.getList(() -> Map.entry(in.getLong(), in.getDouble()))
          .forEach(value -> own.put(value.getKey(), value.getValue()));
    }
    return member;
  }
}
