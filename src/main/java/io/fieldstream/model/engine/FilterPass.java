package io.fieldstream.model.engine;

import static java.util.Objects.requireNonNull;

import io.fieldstream.model.Columns;
import io.fieldstream.model.epoch.Epoch;
import io.fieldstream.model.epoch.Past;
import io.fieldstream.model.epoch.Seating;
import io.fieldstream.model.filter.Advance;
import io.fieldstream.model.filter.Channel;
import io.fieldstream.model.filter.Predictor;
import io.fieldstream.model.filter.State;
import io.fieldstream.model.filter.Update;
import io.fieldstream.model.posterior.Answer;
import io.fieldstream.model.quality.Errors;
import io.fieldstream.model.quality.Judgement;
import io.fieldstream.model.quality.Screen;
import io.fieldstream.model.quality.Suspects;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Takes a window's seated values into the state, without those that it shows to be wrong. */
final class FilterPass {
  /** A window's scale is drawn towards the running one, as by this many values. */
  private static final double RUNNING_VALUES = 4;

  /** The window is solved again if its scale is off by this factor, and screened again by this. */
  private static final double SOLVE_AGAIN = 1.15;

  private static final double SCREEN_AGAIN = 2;

  /**
   * The weight of the newest window in the running scale, and of the usual one if it has no values.
   */
  private static final double SCALE_RATE = 0.3;

  private static final double RETURN_RATE = 0.05;
  private static final double LEAST_SCALE = 1e-6;

  /** The tails after a gap are drawn towards the others, as by this many errors. */
  private static final double STEP_ERRORS = 40;

  private final Track track;
  private final State before;
  private final List<Channel> channels;
  private final List<SeatErrors> views = new ArrayList<>();

  /** What was read at each entry, and the same with NaN for what is not believed. */
  private final double[] read;

  private final double[] believed;
  private final double[] scales;
  private Update update;

  /** Solves the window, and notes in each variable what it found. The epoch must have seats. */
  FilterPass(Track track, List<VariableWindow> windows) {
    this.track = track;
    before = track.state;
    Epoch epoch = track.epoch;
    channels = epoch.channels();
    read = Columns.filled(before.last().length, Double.NaN);
    believed = read.clone();
    epoch
        .seatings()
        .forEach(seating -> views.add(new SeatErrors(seating, windows.get(seating.variable()))));
    scales = before.scales().clone();
    Predictor step = epoch.predictors().get(0);
    update =
        new Update(
            before, step, epoch.precision(), track.forecast(step), believed.clone(), byEntry());
    views.forEach(SeatErrors::screen);
    for (int round = 0; round < 3 && rescale() > SCREEN_AGAIN; round++) {
      views.forEach(SeatErrors::screen);
    }
    views.forEach(SeatErrors::report);
  }

  private double[] byEntry() {
    double[] byEntry = new double[read.length];
    for (int c = 0; c < scales.length; c++) {
      Arrays.fill(byEntry, channels.get(c).offset(), channels.get(c).end(), scales[c]);
    }
    return byEntry;
  }

  /**
   * Moves the scales to what the errors show, and returns the greatest factor by which one was off.
   */
  private double rescale() {
    double most = 1;
    double[] moved = scales.clone();
    int c = 0;
    for (SeatErrors view : views) {
      double[] squares = view.squares();
      double own = squares.length < RUNNING_VALUES ? Columns.mean(squares) : Screen.bulk(squares);
      for (int q = 0; q < view.seating.scale().responses(); q++, c++) {
        double scale =
            (squares.length * own * scales[c] + RUNNING_VALUES * before.scales()[c])
                / (squares.length + RUNNING_VALUES);
        moved[c] = Math.max(LEAST_SCALE, scale);
        most = Math.max(most, Math.max(moved[c] / scales[c], scales[c] / moved[c]));
      }
    }
    if (most > SOLVE_AGAIN) {
      System.arraycopy(moved, 0, scales, 0, scales.length);
      update = update.with(believed.clone(), byEntry());
    }
    return most;
  }

  /** Moves the track's state on. */
  Advance advance() {
    double[] next = new double[scales.length];
    int c = 0;
    for (SeatErrors view : views) {
      for (int q = 0; q < view.seating.scale().responses(); q++, c++) {
        double running = before.scales()[c];
        next[c] =
            view.window.count() == 0
                ? running + RETURN_RATE * (1 - running)
                : running + SCALE_RATE * (scales[c] - running);
      }
    }
    Advance advance =
        update.advance(
            before, Epoch.rates(track.setup.cadence(), track.epoch.windows() + track.steps), next);
    track.state = advance.state();
    return advance;
  }

  /** The view of a variable that has seats. */
  SeatErrors of(int variable) {
    return views.stream()
        .filter(view -> view.seating.variable() == variable)
        .findFirst()
        .orElseThrow();
  }

  /** One variable's seats, as the screen sees them. */
  final class SeatErrors implements Errors {
    private final Seating seating;
    private final VariableWindow window;
    private final int responses;
    private final Suspects suspects;
    private final double ofSteps;
    private final double ofReturns;
    private BitSet out;
    private @Nullable Screen screen;

    private SeatErrors(Seating seating, VariableWindow window) {
      this.seating = seating;
      this.window = window;
      responses = seating.scale().responses();
      int n = seating.count();
      double[] values = Columns.filled(n, Double.NaN);
      double[][] seen = new double[responses][n];
      double[] habit = Columns.filled(n, 1);
      BitSet barred = new BitSet();
      for (Member member : track.roster.all()) {
        int seat = member.seat(window.index, track.epoch);
        int k = seat < 0 ? -1 : window.ofSeat[seat];
        if (seat >= 0) {
          habit[seat] = member.watch(window.index).habit();
        }
        if (k >= 0) {
          values[seat] = window.values[k];
          double weight = window.rows.get(k).weight();
          habit[seat] *=
              weight == 1 && member.usualWeight == 0
                  ? 1
                  : Math.max(1, Math.exp(member.usualWeight) / weight);
          for (int q = 0; q < responses; q++) {
            read[seating.entry(seat, q)] = seating.toEntry(values[seat], q);
            seen[q][seat] = seating.centre() + seating.unit() * read[seating.entry(seat, q)];
          }
          barred.set(seat, window.barred.get(k));
        }
      }
      suspects =
          new Suspects(
              seating.scale(), values, seen, habit, seating.neighbours(), barred, vouched());
      out = barred;
      believe();
      ofSteps = window.memory.steps.widening();
      double count = window.memory.returns.count();
      ofReturns =
          (count * window.memory.returns.widening() + STEP_ERRORS * ofSteps)
              / (count + STEP_ERRORS);
    }

    /** The seats whose change since the last window the background shows too. */
    private BitSet vouched() {
      Past last = track.history.get(window.window - 1).map(History.Entry::past).orElse(null);
      if (last == null || last.backgrounds()[window.index].length == 0) {
        return new BitSet();
      }
      double[] now =
          Fusion.atSites(
              window.given.background(0), seating.chart().ground().sites(), seating.scale());
      double[] earlier = last.backgrounds()[window.index];
      int[] found = last.find(seating.ids());
      return window.memory.fusion.vouched(
          Columns.of(
              now.length,
              seat ->
                  seating.unit()
                      * (read[seating.entry(seat, 0)] - before.last()[seating.entry(seat, 0)])),
          Columns.of(
              now.length,
              seat ->
                  found[seat] < 0 ? 0 : now[seat] - seating.scale().apply(earlier[found[seat]], 0)),
          seating.neighbours());
    }

    private void believe() {
      for (int seat = 0; seat < seating.count(); seat++) {
        for (int q = 0; q < responses; q++) {
          believed[seating.entry(seat, q)] =
              out.get(seat) ? Double.NaN : read[seating.entry(seat, q)];
        }
      }
    }

    private void screen() {
      screen = new Screen(suspects, this, window.floors, window.threshold());
    }

    private double[] squares() {
      int[] kept = Columns.where(seating.count(), seat -> isJudged(seat) && !out.get(seat));
      return Columns.of(
          kept.length,
          k ->
              Columns.square(size(kept[k])) / (errorVariance(kept[k]) * suspects.habit()[kept[k]]));
    }

    /** The size of a seat's error, to be compared with the variance of one response. */
    private double size(int seat) {
      return responses == 1
          ? error(seat, 0)
          : Math.hypot(error(seat, 0), error(seat, 1)) / Math.sqrt(2);
    }

    private void report() {
      Screen done = requireNonNull(screen).refreshed();
      for (int seat = 0; seat < seating.count(); seat++) {
        int k = window.ofSeat[seat];
        if (k >= 0) {
          Judgement judgement = done.judge(seat);
          window.judgements[k] = judgement;
          window.out.set(k, out.get(seat));
          if (!window.barred.get(k) && judgement.error() != 0) {

            (isReturn(seat) ? window.memory.returns : window.memory.steps)
                .add(
                    size(seat)
                        / Math.sqrt(
                            errorVariance(seat) * suspects.habit()[seat] * judgement.turmoil()));
          }
        }
      }
    }

    /** Whether the seat was a gap in the window before. */
    boolean isReturn(int seat) {
      return before.gapOf(seating.entry(seat, 0)) >= 0;
    }

    /** The factor from the model's variance at a seat to that of its published interval. */
    double widening(int seat) {
      Judgement judgement = window.ofSeat[seat] < 0 ? null : window.judgements[window.ofSeat[seat]];
      double turmoil =
          judgement == null ? requireNonNull(screen).turmoilAround(seat) : judgement.turmoil();
      return suspects.habit()[seat] * turmoil * (isReturn(seat) ? ofReturns : ofSteps);
    }

    /** What a seat would read, given all the other entries. */
    Answer answer(int seat) {
      return new Answer(
          Columns.of(
              responses,
              q -> seating.centre() + seating.unit() * update.expected(seating.entry(seat, q))),
          errorVariance(seat) * widening(seat),
          0,
          true);
    }

    @Override
    public BitSet leftOut() {
      return out;
    }

    @Override
    public boolean isJudged(int seat) {
      return window.ofSeat[seat] >= 0;
    }

    @Override
    public double error(int seat, int response) {
      int entry = seating.entry(seat, response);
      return seating.unit() * (read[entry] - update.expected(entry));
    }

    @Override
    public double errorVariance(int seat) {
      double variance = update.variance(seating.entry(seat, 0));
      return Columns.square(seating.unit())
          * (responses == 1 ? variance : (variance + update.variance(seating.entry(seat, 1))) / 2);
    }

    @Override
    public double precision(int seat, int other) {
      // As a correlation, so that it agrees with variances that are means over two responses.
      double sum = 0;
      for (int q = 0; q < responses; q++) {
        int i = seating.entry(seat, q);
        int j = seating.entry(other, q);
        sum += update.precision(i, j) * Math.sqrt(update.variance(i) * update.variance(j));
      }
      return sum / (responses * Math.sqrt(errorVariance(seat)) * Math.sqrt(errorVariance(other)));
    }

    @Override
    public Errors without(BitSet rows) {
      out = (BitSet) rows.clone();
      believe();
      update = update.with(believed.clone(), byEntry());
      return this;
    }

    @Override
    public double remainder(int seat) {
      int entry = seating.entry(seat, 0);
      return seating.unit() * (read[entry] - update.forecast(entry));
    }
  }
}
