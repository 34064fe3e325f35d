package io.fieldstream.model.engine;

import io.fieldstream.model.Bytes;
import io.fieldstream.model.Columns;
import io.fieldstream.model.epoch.Past;
import io.fieldstream.model.epoch.Seating;
import io.fieldstream.model.quality.Watch;
import io.fieldstream.model.spatial.Frame;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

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

  /**
   * So many of the neighbours must be in step with their own. Where waves travel through a sparse
   * network, every sensor lags another, and none of the clocks is wrong.
   */
  private static final int IN_STEP = 3;

  private Clocks() {}

  /**
   * Keeps a value that the past will lack. A clock that is far off has most of its values left out.
   */
  static void keep(Track track, Member member, int variable, long window, double value) {
    long millis = track.setup.cadence().millis();
    if (millis != 0 && HOUR % millis == 0 && window % (HOUR / millis) == 0) {
      member.disbelieve(variable, window / (HOUR / millis), value);
      member.forgetDisbelieved(window / (HOUR / millis) - MOST);
    }
  }

  /** Compares each settled sensor with its neighbours. Windows must divide an hour. */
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
      List<Member> members =
          track.roster.settled().stream().filter(member -> member.watches[v] != null).toList();
      double[][] changes = changes(members, v, past, track.last, HOUR / millis);
      double[][] ofSeats = new double[seating.count()][];
      Arrays.fill(ofSeats, Columns.filled(MOST, Double.NaN));
      for (int m = 0; m < members.size(); m++) {
        if (members.get(m).seats[v] >= 0) {
          ofSeats[members.get(m).seats[v]] = changes[m];
        }
      }
      IntPredicate keepsTime =
          seat ->
              correlation(ofSeats[seat], around(ofSeats, seating.neighbours()[seat]), 0) > MATCH;
      for (int m = 0; m < members.size(); m++) {
        Member member = members.get(m);
        Watch watch = member.watch(v);
        // One whose values are mostly left out loses its seat.
        if (member.seats[v] >= 0 || !member.disbelieved(v).isEmpty()) {
          int[] neighbours =
              member.seats[v] >= 0
                  ? seating.neighbours()[member.seats[v]]
                  : nearestSeats(track, members, member, v);
          OptionalInt hours = lag(changes[m], around(ofSeats, neighbours), watch.hoursAhead() != 0);
          if (hours.isPresent()
              && (hours.getAsInt() == 0
                  || Arrays.stream(neighbours).limit(NEIGHBOURS).filter(keepsTime).count()
                      >= IN_STEP)) {
            watch.runAhead(hours.getAsInt(), true);
          }
        }
      }
    }
  }

  private static int[] nearestSeats(Track track, List<Member> members, Member to, int v) {
    double[] own = Frame.embed(track.setup.space(), to.site.position());
    ToDoubleFunction<Member> separation =
        other -> {
          double[] point = Frame.embed(track.setup.space(), other.site.position());
          return IntStream.range(0, own.length)
              .mapToDouble(axis -> Columns.square(own[axis] - point[axis]))
              .sum();
        };
    return members.stream()
        .filter(other -> other.seats[v] >= 0)
        .sorted(Comparator.comparingDouble(separation))
        .limit(NEIGHBOURS)
        .mapToInt(other -> other.seats[v])
        .toArray();
  }

  /** Each sensor's change over each of the latest hours, the oldest first; NaN if not measured. */
  private static double[][] changes(
      List<Member> members, int v, List<Past> past, long lastWindow, long perHour) {
    long first = Math.floorDiv(lastWindow, perHour) - MOST;
    int[] ids = members.stream().mapToInt(member -> member.id).toArray();
    double[][] series = new double[ids.length][];
    Arrays.setAll(series, m -> Columns.filled(MOST + 1, Double.NaN));
    for (Past window : past) {
      long t = window.window() / perHour - first;
      if (window.window() % perHour == 0 && t >= 0 && t <= MOST) {
        int[] at = window.find(ids);
        for (int m = 0; m < at.length; m++) {
          if (at[m] >= 0 && window.kinds()[v][at[m]] >= Past.MEASURED) {
            series[m][(int) t] = window.values()[v][at[m]];
          }
        }
      }
    }
    for (int m = 0; m < ids.length; m++) {
      Member member = members.get(m);
      double[] own = series[m];
      member.forgetDisbelieved(first);
      member
          .disbelieved(v)
          .headMap(first + MOST, true)
          .forEach((hour, value) -> own[(int) (hour - first)] = value);
      // What it read before a repair says nothing of its clock now.
      for (int t = 0; t <= MOST && (first + t) * perHour < member.watch(v).since(); t++) {
        own[t] = Double.NaN;
      }
    }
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
