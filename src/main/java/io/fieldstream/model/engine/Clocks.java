package io.fieldstream.model.engine;

import io.fieldstream.model.Bytes;
import io.fieldstream.model.Columns;
import io.fieldstream.model.epoch.Past;
import io.fieldstream.model.epoch.Seating;
import io.fieldstream.model.quality.Watch;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;

/**
 * Finds the sensors whose clocks are hours off: their changes match their neighbours' at another
 * time, and far better than at the same time.
 */
final class Clocks {
  private static final long HOUR = 3_600_000;

  /** Time zones differ by up to this many hours. A smaller lag than the least may be the wind's. */
  private static final int MOST_HOURS = 14;

  private static final int LEAST_HOURS = 2;

  /** The hourly changes that are compared: at least, and at most. */
  private static final int FEWEST = 60;

  private static final int MOST = 240;
  private static final int NEIGHBOURS = 5;

  /** The correlation that the lag must reach, and by how much it must beat that of no lag. */
  private static final double MATCH = 0.5;

  private static final double GAIN = 0.4;

  private Clocks() {}

  /** Keeps a value that the past will lack. A clock that is far off has most of its values left out. */
static void keep(Track track, Member member, int variable, long window, double value) {
long millis = track.setup.cadence().millis();
if (millis != 0 && HOUR % millis == 0 && window % (HOUR / millis) == 0) {
member.disbelieve(variable, window / (HOUR / millis), value);member.forgetDisbelieved(window / (HOUR / millis) - MOST); } }

/** Compares each seat with its neighbours. Windows must divide an hour. */
  static void check(Track track, List<Past> past) {
    long millis = track.setup.cadence().millis();
    if (millis == 0 || HOUR % millis != 0) {
      return;
    }
    for (Seating seating : track.epoch.seatings()) {
      int v = seating.variable();
      if (!seating.maps() || seating.scale().responses() > 1) {
        continue;
      }
      double[][] changes = changes(track, seating, past, HOUR / millis);
      for (Member member : track.roster.all()) {
        int seat = member.seats[v];
        if (seat >= 0) {
          Watch watch = member.watch(v);
          lag(changes[seat], around(changes, seating.neighbours()[seat]), watch.hoursAhead() != 0)
              .ifPresent(hours -> watch.runAhead(hours, true));
        }
      }
    }
  }

  /** Each seat's change over each of the latest hours, the oldest first; NaN if not measured. */
  private static double[][] changes(Track track, Seating seating, List<Past> past, long perHour) {
long last = Math.floorDiv(track.last, perHour) * perHour;
    double[][] series = new double[seating.count()][];
    Arrays.setAll(series, seat -> Columns.filled(MOST + 1, Double.NaN));
    int v = seating.variable();
    for (Past window : past) {
      long age = last - window.window();
      if (age >= 0 && age % perHour == 0 && age / perHour <= MOST) {
        int[] at = window.find(seating.ids());
        for (int seat = 0; seat < at.length; seat++) {
          if (at[seat] >= 0 && window.kinds()[v][at[seat]] >= Past.MEASURED) {
            series[seat][MOST - (int) (age / perHour)] = window.values()[v][at[seat]];
          }
        }
      }
    }
    for (Member member : track.roster.all()) {
int seat = member.seats[v];
member.forgetDisbelieved(last / perHour - MOST);
if (seat >= 0) {
member.disbelieved(v).headMap(last / perHour, true).forEach((hour, value) -> series[seat][MOST - (int) (last / perHour - hour)] = value);
// What it read before a repair says nothing of its clock now.
long since = member.watch(v).since();
for (int t = 0; t <= MOST && last - (MOST - t) * perHour < since; t++) { series[seat][t] = Double.NaN; } } }
return Arrays.stream(series)
        .map(own -> Columns.of(MOST, t -> own[t + 1] - own[t]))
        .toArray(double[][]::new);
  }

  /** The median change of the nearest seats, so that one with a wrong clock blames no other. */
  private static double[] around(double[][] changes, int[] neighbours) {
    double[] known = new double[NEIGHBOURS];
    return Columns.of(
        MOST,
        t -> {
          int count = 0;
          for (int j = 0; j < Math.min(NEIGHBOURS, neighbours.length); j++) {
            if (!Double.isNaN(changes[neighbours[j]][t])) {
              known[count++] = changes[neighbours[j]][t];
            }
          }
          Arrays.sort(known, 0, count);
          return count < 3 ? Double.NaN : (known[count / 2] + known[(count - 1) / 2]) / 2;
        });
  }

  /** The hours by which a series is ahead of another; absent if they do not say. */
  private static OptionalInt lag(double[] own, double[] others, boolean wasOff) {
    double now = correlation(own, others, 0);
    if (Double.isNaN(now)) {
      return OptionalInt.empty();
    }
    if (!wasOff && now > 1 - GAIN) {
      return OptionalInt.of(0);
    }
    int best = 0;
    double most = now;
    for (int lag = -MOST_HOURS; lag <= MOST_HOURS; lag++) {
      double match = correlation(own, others, lag);
      if (match > most) {
        best = lag;
        most = match;
      }
    }
    if (Math.abs(best) < LEAST_HOURS) {
      return OptionalInt.of(0);
    }
    return most > MATCH && most - now > GAIN ? OptionalInt.of(best) : OptionalInt.empty();
  }

  /** The correlation of signed square roots, so that one large change cannot make a match. */
  private static double correlation(double[] own, double[] others, int lag) {
    double both = 0;
    double first = 0;
    double second = 0;
    int count = 0;
    for (int t = Math.max(0, -lag); t < Math.min(MOST, MOST - lag); t++) {
      double product = own[t] * others[t + lag];
      if (!Double.isNaN(product)) {
        both += Math.copySign(Math.sqrt(Math.abs(product)), product);
        first += Math.abs(own[t]);
        second += Math.abs(others[t + lag]);
        count += product == 0 ? 0 : 1;
      }
    }
    return count < FEWEST ? Double.NaN : both / Math.sqrt(first * second);
  }

  /** Writes the lags that were found. With none it writes nothing, so this must come last. */
  static void write(Roster roster, Bytes.Writer out) {
    for (Member member : roster.all()) {
      for (int v = 0; v < member.watches.length; v++) {
        Watch watch = member.watches[v];
        if (watch != null && watch.hoursAhead() != 0) {
          out.putText(member.site.sensor())
              .putInt(v)
              .putInt(watch.hoursAhead())
              .putFlag(watch.isExplained());
        }
      }
    }
  }

  static void read(Roster roster, Bytes.Reader in) {
    while (in.hasMore()) {
      roster
          .find(in.getText())
          .orElseThrow()
          .watch(in.getInt())
          .runAhead(in.getInt(), in.getFlag());
    }
  }
}
