package io.fieldstream.model.engine;

import static java.util.Objects.requireNonNull;

import io.fieldstream.faults.FaultRules;
import io.fieldstream.faults.Floors;
import io.fieldstream.model.Columns;
import io.fieldstream.model.epoch.Seating;
import io.fieldstream.model.quality.Condition;
import io.fieldstream.model.quality.DriftGauge;
import io.fieldstream.model.quality.Judgement;
import io.fieldstream.model.quality.Watch;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/** Tells each sensor's watch what a window made of it, and finds the sensors that have drifted. */
final class Judging {
  /** A fault shows in this many neighbours' errors too, with the other sign. */
  private static final int DISTURBED = 6;

  /** A site without a seat is compared with its neighbours once it has had time to get one. */
  private static final int SEATING_WINDOWS = 36;

  /** With fewer values than this, as in an outage, a biased sensor would agree with itself. */
  private static final int FEWEST_COMPARED = 3;

  /** A drift is the place's own if two of this many nearest sensors have this share of it. */
  private static final int WITNESSES = 4;

  private static final double SHARED = 0.4;

  private Judging() {}

  static void judge(VariableWindow window) {
    FaultRules rules = window.variable.rules();
    DriftGauge gauge = window.memory.gauge;
    boolean tied = Floors.mostlyTied(window.values);
    BitSet compared = new BitSet();
    for (int k : speakers(window)) {
      Judgement judgement = requireNonNull(window.judgements[k]);
      Watch watch = window.watch(k);
      boolean seated = window.seats[k] >= 0;
      watch.judge(judgement, window.out.get(k), seated && !tied && !window.out.get(k), rules);
      boolean settling =
          !window.members[k].mobile
              && watch.seen() < SEATING_WINDOWS
              && watch.condition() instanceof Condition.Sound;
      Judgement baseline = seated ? window.baselines[k] : settling ? null : judgement;
      if (baseline != null && window.count() >= FEWEST_COMPARED) {
        watch.compare(window.window, baseline, gauge, rules);
        compared.set(k);
      }
    }
    gauge.measure(compared.stream().mapToObj(window::watch).toList());
    double[] evidence =
        Columns.of(
            window.count(), k -> compared.get(k) ? window.watch(k).evidence(gauge, rules) : 0);
    for (int k = 0; k < evidence.length; k++) {
      if (Math.abs(evidence[k]) > 1 && window.watch(k).condition() instanceof Condition.Sound) {
        convict(window, k, evidence);
      }
    }
    double[] errors =
        Columns.of(
            window.count(),
            k -> window.judgements[k] == null ? 0 : requireNonNull(window.judgements[k]).error());
    window.memory.floors =
        window.count() < LoneFit.FEWEST_ROWS
            ? window.floors
            : window.floors.erring(window.values, errors);
  }

  /** The values that were judged. A sensor at several positions is judged by its worst. */
  private static int[] speakers(VariableWindow window) {
    Map<Member, Integer> worst = new HashMap<>();
    ToDoubleFunction<Integer> size = k -> Math.abs(requireNonNull(window.judgements[k]).score());
    for (int k = 0; k < window.count(); k++) {
      if (window.judgements[k] != null && window.members[k].several) {
        worst.merge(
            window.members[k], k, (a, b) -> size.applyAsDouble(b) > size.applyAsDouble(a) ? b : a);
      }
    }
    return Columns.where(
        window.count(),
        k ->
            window.judgements[k] != null
                && !window.real.get(k)
                && worst.getOrDefault(window.members[k], k) == k);
  }

  /**
   * Takes a sensor as biased, unless its neighbours share its drift, or one's larger drift may
   * explain it.
   */
  private static void convict(VariableWindow window, int k, double[] evidence) {
    Watch watch = window.watch(k);
    if (Arrays.stream(window.neighbours(k))
            .limit(WITNESSES)
            .filter(
                j ->
                    window.memory.gauge.shared(watch, window.watch(j), window.variable.rules())
                        > SHARED)
            .count()
        >= 2) {
      return;
    }
    int[] opposed =
        Arrays.stream(window.neighbours(k))
            .limit(DISTURBED)
            .filter(
                j ->
                    evidence[j] * evidence[k] < 0
                        && window.watch(j).condition() instanceof Condition.Sound)
            .toArray();
    if (Arrays.stream(opposed).anyMatch(j -> Math.abs(evidence[j]) > Math.abs(evidence[k]))) {
      return;
    }
    for (int j : opposed) {
      window.watch(j).acquit();
      evidence[j] = 0;
    }
    watch.convict(window.window, window.variable.rules());
    Seating seating = window.seating;
    if (seating != null
        && watch.condition().isLeftOut()
        && window.seats[k] >= 0
        && !window.out.get(k)) {
      // The state has believed its values so far, and its fills would carry the bias on.
      double value = window.values[k];
      for (int q = 0; q < seating.scale().responses(); q++) {
        double offset = seating.toEntry(value, q) - seating.toEntry(value - watch.offset(), q);
        window.track.state = window.track.state.less(seating.entry(window.seats[k], q), offset);
      }
    }
  }
}
