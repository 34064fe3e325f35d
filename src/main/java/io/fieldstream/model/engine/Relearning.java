package io.fieldstream.model.engine;

import io.fieldstream.kriging.Transform;
import io.fieldstream.linalg.Dense;
import io.fieldstream.model.Columns;
import io.fieldstream.model.Setup;
import io.fieldstream.model.Variable;
import io.fieldstream.model.epoch.Candidate;
import io.fieldstream.model.epoch.Epoch;
import io.fieldstream.model.epoch.Learner;
import io.fieldstream.model.epoch.Past;
import io.fieldstream.model.epoch.Seating;
import io.fieldstream.model.filter.State;
import io.fieldstream.model.patch.PatchWindow;
import io.fieldstream.model.quality.Condition;
import io.fieldstream.model.quality.Watch;
import io.fieldstream.model.spatial.Weights;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/** Decides when a track's epoch ends, and moves the track into the next. */
final class Relearning {
  private static final int LONGEST_EPOCH = 336;

  /** A site that has reported this often and has no seat ends an epoch of at least this age. */
  private static final int WAITING_VALUES = 6;

  private static final int WAITING_AGE = 24;

  /** A scale this far above the usual shows that the past was nothing like the present. */
  private static final double STALE_SCALE = 400;

  /** At most this many of a suspect sensor's latest values are kept out of its baseline. */
  private static final int SUSPECT_WINDOWS = 48;

  private Relearning() {}

  /** Learns before a window, if the epoch cannot take it. */
  static void before(Track track, PatchWindow input) {
    boolean unfit =
        track.epoch.first() != Epoch.NONE.first()
            && !track.epoch.signature().equals(track.setup.signature());
    for (Seating seating : track.epoch.seatings()) {
      int v = seating.variable();
      Variable variable = track.setup.variables().get(v);
      if (seating.scale().transform() == Transform.SQRT
          && variable.transform().isEmpty()
          && variable.quantity().lower() < 0) {
        // One value below zero may be a fault.
        long negative = input.rows().stream().filter(row -> row.values()[v] < 0).count();
        track.variables.get(v).signed |= negative > Math.min(1, seating.count() / 10);
        unfit |= track.variables.get(v).signed;
      }
    }
    if (unfit) {
      learn(track);
    }
  }

  /** Learns after a window, if that is due. */
  static void after(Track track) {
    int length = Math.min(LONGEST_EPOCH, (track.taken - track.age + 3) / 4);
    boolean stale =
        track.age >= 3
            && Arrays.stream(track.state.scales()).anyMatch(scale -> scale > STALE_SCALE);
    if (track.setup.remembers()
        && track.taken >= 2
        && track.age > 0
        && (track.age >= length || stale || isAnyoneWaiting(track))) {
      learn(track);
    }
  }

  private static boolean isAnyoneWaiting(Track track) {
    if (track.age % WAITING_AGE != 0) {
      return false;
    }
    List<Past> recent = track.history.latest(2 * WAITING_VALUES);
    for (Member member : track.roster.settled()) {
      for (int v = 0; v < member.seats.length; v++) {
        int variable = v;
        if (member.watches[v] != null
            && member.seat(v, track.epoch) < 0
            && recent.stream().filter(past -> past.reports(variable, member.id)).count()
                >= WAITING_VALUES
            && member.watch(v).seen() <= 4 * WAITING_AGE) {
          return true;
        }
      }
    }
    return false;
  }

  static void learn(Track track) {
    Setup setup = track.setup;
    List<Member> members = track.roster.settled();
    int channels =
        setup.variables().stream().mapToInt(one -> one.quantity().isCircular() ? 2 : 1).sum();
    int length = Learner.windowsFor(channels * members.size());
    List<Past> past = track.history.latest(length);
    if (past.size() < 2) {
      return;
    }
    Learner.Learned learned =
        Learner.learn(
            setup,
            track.last + 1,
            past,
            IntStream.range(0, setup.variables().size())
                .mapToObj(v -> start(track, members, v, past.size()))
                .toList());
    track.state = carriedOver(track, learned);
    track.epoch = learned.epoch();
    track.age = 0;
    track.steps = 0;
    track.roster.seat(track.epoch);
    for (Seating seating : track.epoch.seatings()) {
      int v = seating.variable();
      track.variables.get(v).mapScale = seating.usualScale();
      track.variables.get(v).fusion.startEpoch(seating);
      members.stream()
          .filter(member -> member.seats[v] >= 0)
          .forEach(member -> member.watch(v).standOut(seating.standouts()[member.seats[v]]));
    }
    Clocks.check(track, past);
    track.history.keep(Math.max(length, Forecasts.reach(setup)));
  }

  private static Learner.Start start(Track track, List<Member> members, int v, int length) {
    VariableMemory memory = track.variables.get(v);
    List<Candidate> candidates = new ArrayList<>();
    for (Member member : members) {
      Watch watch = member.watches[v];
      if (watch != null) {
        long doubtedAfter =
            memory.gauge.isSuspect(watch)
                ? track.last - Math.min(watch.run(), Math.min(SUSPECT_WINDOWS, length / 2))
                : Long.MAX_VALUE;
        candidates.add(
            new Candidate(
                member.id,
                member.site,
                watch.since(),
                window -> window > doubtedAfter || watch.doubts(window),
                watch.wasGross(),
                watch.condition() instanceof Condition.Biased ? watch.offset() : 0,
                member.seat(v, track.epoch) >= 0,
                watch.standout() != 0));
      }
    }
    Optional<Seating> old = track.epoch.seatingOf(v);
    return new Learner.Start(
        candidates,
        memory.signed,
        memory.floors,
        old.map(seating -> seating.chart().ground().map().weights())
            .filter(known -> !known.isNone())
            .orElse(memory.weights),
        old.map(seating -> seating.chart().weights()).orElse(Weights.NONE),
        old.map(Seating::errorWeights).orElse(Weights.NONE));
  }

  /**
   * The new epoch's state, with the old one's gaps. Their z stays the same, so that hindsight goes
   * on. A factor's row is scaled by how far a standard deviation moves the new entry.
   */
  private static State carriedOver(Track track, Learner.Learned learned) {
    State old = track.state;
    State fresh = learned.state();
    int rank = old.rank();
    NavigableMap<Integer, double[]> rows = new TreeMap<>();
    for (Seating seating : learned.epoch().seatings()) {
      Seating before = track.epoch.seatingOf(seating.variable()).orElse(null);
      for (int seat = 0;
          before != null
              && before.scale().responses() == seating.scale().responses()
              && seat < seating.count();
          seat++) {
        int was = Arrays.binarySearch(before.ids(), seating.ids()[seat]);
        for (int k = 0; was >= 0 && k < 2 * seating.scale().responses(); k++) {
          int gap = old.gapOf(k % 2 * old.last().length + before.entry(was, k / 2));
          if (gap >= 0) {
            double[] row = Arrays.copyOfRange(old.factor(), gap * rank, (gap + 1) * rank);
            double slope =
                slope(
                    before,
                    seating,
                    before.working(old.last(), was)[0],
                    Math.sqrt(Dense.dot(row, 0, row, 0, rank)));
            rows.put(
                k % 2 * fresh.last().length + seating.entry(seat, k / 2),
                Columns.of(rank, a -> slope * row[a]));
          }
        }
      }
    }
    return new State(
        fresh.last(),
        fresh.before(),
        fresh.slow(),
        fresh.fast(),
        rows.keySet().stream().mapToInt(Integer::intValue).toArray(),
        rows.values().stream().flatMapToDouble(Arrays::stream).toArray(),
        rank,
        fresh.scales());
  }

  private static double slope(Seating from, Seating to, double working, double deviation) {
    if (from.scale().transform() == to.scale().transform() || deviation == 0) {
      return Math.min(1e6, from.unit() / to.unit());
    }
    DoubleUnaryOperator moved =
        by -> to.toEntry(from.scale().invert(new double[] {working + by * from.unit()}), 0);
    return Math.min(
        1e6, (moved.applyAsDouble(deviation) - moved.applyAsDouble(-deviation)) / (2 * deviation));
  }
}
