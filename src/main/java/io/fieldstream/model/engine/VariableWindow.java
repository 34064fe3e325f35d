package io.fieldstream.model.engine;

import io.fieldstream.faults.Floors;
import io.fieldstream.faults.Motion;
import io.fieldstream.kriging.Places;
import io.fieldstream.kriging.Quantity;
import io.fieldstream.linalg.Ranks;
import io.fieldstream.model.Columns;
import io.fieldstream.model.Row;
import io.fieldstream.model.Site;
import io.fieldstream.model.Variable;
import io.fieldstream.model.epoch.Seating;
import io.fieldstream.model.patch.Given;
import io.fieldstream.model.patch.PatchWindow;
import io.fieldstream.model.posterior.Ground;
import io.fieldstream.model.quality.Condition;
import io.fieldstream.model.quality.Judgement;
import io.fieldstream.model.quality.ScreenedFit;
import io.fieldstream.model.quality.Watch;
import io.fieldstream.model.spatial.Arrangement;
import io.fieldstream.model.spatial.Frame;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One variable's values in a window, and what the steps have found out about each. Its indices
 * count only the rows that have a value.
 */
final class VariableWindow {
  /**
   * Real errors have heavier tails than the filter's, so its threshold is a little above the
   * rules'.
   */
  private static final double ABOVE_THE_RULE = 1.05;

  final Track track;
  final int index;
  final Variable variable;
  final VariableMemory memory;
  final long window;
  final Given given;

  /** Whether a background's slice was set aside as implausible. */
  final boolean astray;

  /** Where each is among the patch's rows. */
  final int[] rowNumbers;

  final List<Row> rows;
  final Member[] members;
  final double[] values;

  /** Each sensor's value before this one; NaN if it had none. */
  final double[] lastValues;

  final @Nullable Seating seating;

  /** Each one's seat, or -1; and the reverse. */
  final int[] seats;

  final int[] ofSeat;

  /** Those that stay out whatever they read, and all those that are not believed. */
  final BitSet barred;

  final BitSet out = new BitSet();

  /**
   * Those that a note calls real. They are mapped without their seats, so that they neither count
   * against their neighbours nor become a habit.
   */
  final BitSet real = new BitSet();

  /** Those of references. Even if they are not believed, they are on the map and not replaced. */
  final BitSet references = new BitSet();

  /** Each one's standing among the others, and against its own baseline; null where it has none. */
  final @Nullable Judgement[] judgements;

  final @Nullable Judgement[] baselines;
  final Floors floors;
  private int @Nullable [][] neighbours;

  VariableWindow(
      Track track, int index, long window, PatchWindow input, Member[] met, Noted noted) {
    List<Row> all = input.rows();

    this.track = track;
    this.index = index;
    this.window = window;
    variable = track.setup.variables().get(index);
    memory = track.variables.get(index);
    rowNumbers = Columns.where(all.size(), i -> all.get(i).has(index));
    int count = rowNumbers.length;
    rows = new ArrayList<>(count);
    members = new Member[count];
    values = new double[count];
    seating = track.epoch.seatingOf(index).orElse(null);
    seats = new int[count];
    ofSeat = new int[seating == null ? 0 : seating.count()];
    Arrays.fill(ofSeat, -1);
    for (int k = 0; k < count; k++) {
      rows.add(all.get(rowNumbers[k]));
      members[k] = met[rowNumbers[k]];
      values[k] = rows.get(k).values()[index];
      references.set(k, rows.get(k).provenance().isReference(index));
      real.set(k, noted.isReal(members[k], index));
      seats[k] = real.get(k) ? -1 : members[k].seat(index, track.epoch);
      if (seats[k] >= 0) {
        ofSeat[seats[k]] = k;
      }
    }
    Given offered = input.given(index);
    given = seating == null ? offered : memory.vetting.plausible(offered, track, seating, values);
    astray = given.backgrounds().size() < offered.backgrounds().size();
    int[] censored = Columns.where(count, k -> rows.get(k).provenance().isCensored(index));
    if (censored.length > 0) {
      memory.censoredWeights =
          Censoring.estimate(
              values,
              censored,
              new Ground(track.setup.space(), false, sites()),
              memory.censoredWeights);
    }
    judgements = new Judgement[count];
    baselines = new Judgement[count];
    floors =
        count == 0 ? memory.floors : memory.floors.seeing(values, variable.quantity(), usualStep());
    lastValues = Columns.of(count, k -> watch(k).lastValue());
    findStuck();
    real.stream().forEach(k -> watch(k).trust());
    barred = barred();
    barred.andNot(real);
  }

  int count() {
    return values.length;
  }

  Watch watch(int k) {
    return members[k].watch(index);
  }

  /** The nearest others of one, nearest first. */
  int[] neighbours(int k) {
    if (seating != null && seating.maps() && seats[k] >= 0) {
      int[] near = seating.neighbours()[seats[k]];
      int[] present = Columns.where(near.length, j -> ofSeat[near[j]] >= 0);
      for (int j = 0; j < present.length; j++) {
        present[j] = ofSeat[near[present[j]]];
      }
      return present;
    }
    if (neighbours == null) {
      Places places = Site.places(sites());
      neighbours = Arrangement.of(new Frame(track.setup.space(), places), places).neighbours();
    }
    return neighbours[k];
  }

  List<Site> sites() {
    return rows.stream().map(Row::site).toList();
  }

  /**
   * The median of the least change that each sensor has made, which scales with the unit. Until
   * several have changed, whole numbers are the best guess.
   */
  private double usualStep() {
    double[] steps = Columns.of(count(), k -> watch(k).leastChange());
    int[] known = Columns.where(steps.length, k -> steps[k] > 0);
    return known.length < 3 ? 1 : Ranks.median(Columns.select(steps, known));
  }

  private void findStuck() {

    Motion[] motions =
        Motion.around(values, lastValues, this::neighbours, variable.quantity(), floors);
    Set<Member> read = new HashSet<>();
    for (int k = count() - 1; k >= 0; k--) {
      if (!members[k].several || read.add(members[k])) {
        watch(k)
            .read(
                window,
                values[k],
                rows.get(k).provenance().isCensored(index) ? Double.NaN : rows.get(k).raw(index),
                motions[k],
                floors,
                variable.rules());
        // One that was stuck from its first day has nothing to go back to.
        if (seats[k] >= 0 && members[k].seat(index, track.epoch) < 0) {
          ofSeat[seats[k]] = -1;
          seats[k] = -1;
        }
      }
    }
  }

  /** The values that cannot be right, unless that would leave too few. */
  private BitSet barred() {
    Quantity quantity = variable.quantity();
    // Sound sensors stray a little past a limit, as radiometers do at night.
    double slack = Math.max(floors.spread(), 5 * floors.deviation());
    BitSet wrong = new BitSet();
    BitSet biased = new BitSet();
    for (int k = 0; k < values.length; k++) {
      Condition condition = watch(k).condition();
      if (values[k] < quantity.lower() - slack
          || values[k] > quantity.upper() + slack
          || condition instanceof Condition.Stuck) {
        wrong.set(k);
      }
      if (wrong.get(k) || condition.isLeftOut()) {
        biased.set(k);
      }
    }
    return biased.cardinality() <= values.length / 2
        ? biased
        : wrong.cardinality() < values.length ? wrong : new BitSet();
  }

  /** The score that makes a gross error. */
  double threshold() {
    return track.setup.cadence().asOften(ABOVE_THE_RULE * variable.rules().threshold());
  }

  /** The values that are kept off the map. */
  BitSet unmapped() {
    BitSet unmapped = track.setup.excludeFlagged() ? (BitSet) out.clone() : new BitSet();
    unmapped.andNot(references);
    return unmapped;
  }

  /** The greatest believed value. */
  double highest() {
    double highest = Double.NEGATIVE_INFINITY;
    for (int k = out.nextClearBit(0); k < values.length; k = out.nextClearBit(k + 1)) {
      highest = Math.max(highest, values[k]);
    }
    return highest;
  }

  /** The one value that most seats have and none differs from, as on a dry day; else NaN. */
  double flatValue() {
    int kept = count() - out.cardinality();
    return kept >= 2 && 2 * kept >= ofSeat.length && !ScreenedFit.varies(values, out)
        ? values[out.nextClearBit(0)]
        : Double.NaN;
  }
}
