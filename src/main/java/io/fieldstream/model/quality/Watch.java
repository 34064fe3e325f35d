package io.fieldstream.model.quality;

import io.fieldstream.faults.Alert;
import io.fieldstream.faults.Fault;
import io.fieldstream.faults.FaultRules;
import io.fieldstream.faults.Floors;
import io.fieldstream.faults.Motion;
import io.fieldstream.faults.Repeats;
import io.fieldstream.faults.SensorWatch;
import io.fieldstream.model.Bytes;
import io.fieldstream.model.Columns;
import io.fieldstream.model.Site;
import io.fieldstream.model.Variable;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Set;

/**
 * Follows one variable of one sensor from window to window.
 *
 * <p>A window with a value calls {@link #read} before the fit, then {@link #judge}, and {@link
 * #compare} if the sensor has a baseline. One without calls {@link #miss}. Last, {@link #announce}
 * gives the alerts that changed.
 */
public final class Watch {
  /** One reading with this score is an incident by itself. */
  public static final double ABSURD = 20;

  /**
   * Gross errors to one side in this many windows in a row are a bias; twice as many if they are
   * unlike, or if the sensor's errors have had over this many times the usual variance.
   */
  private static final int LASTING = 3;

  private static final double ERRATIC = 2;

  /**
   * A bias is kept off the map from this many times the threshold. A local event can reach less.
   */
  private static final double GROSS = 1.6;

  /**
   * Among neighbours with this many times the usual variance, as under a plume, no drift is
   * counted.
   */
  private static final double TURBULENT = 2;

  /** The log-likelihood that ends a bias, and the most that one window adds to it. */
  private static final double MENDED = 8;

  private static final double MENDED_BY_ONE = 3;

  /**
   * To be mended, a sensor must be nearer to its baseline than to this share of its bias. A wrong
   * gain shows less while the values are low, which is no repair.
   */
  private static final double SMALLER = 0.6;

  /** The record of its errors follows this many windows, and starts as this many usual ones. */
  private static final double HABIT_WINDOWS = 40;

  private static final double HABIT_START = 12;

  /** No squared score counts for more than this many times the record so far. */
  private static final double LARGEST_SQUARE = 5;

  double value;

  /** The same before any calibration, which would make a stuck sensor seem to move. */
  double raw;

  double expected;
  double score;
  int seen;
  int missed;
  final Repeats repeats;
  final Drift drift;

  /** By how much its lasting level stands out from its neighbours'; zero for most. */
  double standout;

  /** The hours by which its readings run ahead of its neighbours'. Its track stores this. */
  int hoursAhead;

  /** Whether that has just been found, and is still to be told. Its track stores this too. */
  private boolean explained;

  private Condition condition = new Condition.Sound();

  /** The windows in a row with a gross error to one side, negative if they are too low. */
  private int outliers;

  private double habit = 1;
  private int scored;

  /** Its values from before this window are another sensor's, or were never sound. */
  private long since = Long.MIN_VALUE;

  /** The latest windows whose values were believed at the time, and are not now. */
  private long doubtedFrom = Long.MAX_VALUE;

  private long doubtedUntil = Long.MIN_VALUE;

  /** Whether those values were gross errors, and not only off its baseline. */
  private boolean wasGross;

  private final Set<Fault> announced = EnumSet.noneOf(Fault.class);

  public Watch() {
    repeats = new Repeats();
    drift = new Drift();
  }

  /** Carries on from a watch of format version 2, whose alerts stand. */
  public static Watch of(double[] numbers) {
    SensorWatch old = SensorWatch.of(numbers);
    Watch watch = new Watch(Repeats.of(Arrays.copyOfRange(numbers, 5, 11)), new Drift());
    watch.value = numbers[0];
    watch.raw = numbers[0];
    watch.expected = numbers[1];
    watch.score = numbers[2];
    watch.seen = (int) numbers[3];
    watch.missed = old.missed();
    watch.standout = old.standout();
    old.withdraw("", new double[0], "").forEach(alert -> watch.announced.add(alert.fault()));
    watch.outliers = old.has(Fault.OUTLIER) ? (int) Math.signum(watch.score) : 0;
    if (old.has(Fault.STUCK)) {
      watch.condition = new Condition.Stuck();
    } else if (old.has(Fault.BIAS)) {
      watch.condition = new Condition.Biased(true, 0);
      watch.drift.extend(
          Math.copySign(Math.max(3, Math.abs(watch.score)), old.offset()), old.offset(), true);
      watch.drift.run = Math.max(1, old.offsetWindows());
    }
    return watch;
  }

  private Watch(Repeats repeats, Drift drift) {
    this.repeats = repeats;
    this.drift = drift;
  }

  public Condition condition() {
    return condition;
  }

  /** The last value, or NaN. */
  public double lastValue() {
    return seen > 0 ? value : Double.NaN;
  }

  /** The least change that its value has made; zero if it has made none. */
  public double leastChange() {
    return repeats.step();
  }

  /** The windows in which it had a value. */
  public int seen() {
    return seen;
  }

  /** The windows in a row in which others had a value, and it had none. */
  public int missed() {
    return missed;
  }

  public double standout() {
    return standout;
  }

  public void standOut(double amount) {
    standout = amount;
  }

  /** The variance of its errors, as a multiple of what the model says. */
  public double habit() {
    double windows = Math.min(scored, HABIT_WINDOWS);
    return (windows * habit + HABIT_START) / (windows + HABIT_START);
  }

  /** The first window whose value says anything of how the sensor reads now. */
  public long since() {
    return since;
  }

  /** Whether its value in a past window is now thought to have been wrong. */
  public boolean doubts(long window) {
    return window >= doubtedFrom && window <= doubtedUntil;
  }

  public boolean wasGross() {
    return wasGross;
  }

  /**
   * Takes a window's value, and decides whether the sensor is stuck.
   *
   * @param newRaw the value before any calibration; NaN for a non-detect, which is no repeat
   */
  public void read(
      long window, double newValue, double newRaw, Motion motion, Floors floors, FaultRules rules) {
    if (seen == 0 || newRaw != raw) {
      if (condition instanceof Condition.Stuck) {
        since = repeats.windows() >= seen ? window : since;
        condition = new Condition.Sound();
        drift.clear();
      }
      repeats.restart(seen == 0 || Double.isNaN(newRaw - raw) ? 0 : Math.abs(newRaw - raw));
    }
    value = newValue;
    raw = newRaw;
    seen = Math.max(seen, seen + 1);
    missed = 0;
    if (repeats.addInAnyUnit(motion, floors)
        && repeats.windows() >= rules.stuckWindows()
        && !(condition instanceof Condition.Stuck)) {
      condition = new Condition.Stuck();
      doubt(window, repeats.windows());
    }
  }

  private void doubt(long window, int windows) {
    doubtedFrom = window - windows + 1;
    doubtedUntil = window;
    wasGross = condition.isLeftOut();
  }

  /**
   * Takes what the window's fit made of the value.
   *
   * @param gross whether it was taken for a gross error
   * @param typical whether its error is a fair sample of the sensor's habit
   */
  public void judge(Judgement judgement, boolean gross, boolean typical, FaultRules rules) {
    expected = judgement.expected();
    score = judgement.score();
    if (Math.abs(score) > 0.6 * rules.threshold()) {
      repeats.contradict();
    }
    int side = !gross ? 0 : judgement.error() < 0 ? -1 : 1;
    outliers = condition.isLeftOut() ? 0 : side * outliers > 0 ? outliers + side : side;
    if (typical && !condition.isLeftOut()) {
      scored = Math.min(scored + 1, 1000);
      double square = Math.min(Columns.square(judgement.plain()), LARGEST_SQUARE * habit());
      habit = Math.min(25, habit + Math.max(1.0 / scored, 1 / HABIT_WINDOWS) * (square - habit));
    }
  }

  /** Takes the value's standing against the sensor's baseline, which may end a bias. */
  public void compare(long window, Judgement against, DriftGauge gauge, FaultRules rules) {
    boolean weather = against.witnessed() || against.turmoil() > TURBULENT;
    double now = weather && condition instanceof Condition.Sound ? 0 : against.score();
    // The filter's score is the sharper when a fault begins, and the baseline's is the one that
    // lasts.
    double surprise = now == 0 ? 0 : score;
    if (condition instanceof Condition.Biased biased) {
      double size = SMALLER * Math.abs(drift.size);
      double gain = size * (size / 2 - now * Math.signum(drift.size)) / gauge.redundancy();
      double mended = Math.max(0, biased.mended() + Columns.clip(gain, MENDED_BY_ONE));
      double beyond = against.error() - drift.offset;
      if (Math.abs(now) > rules.threshold()
          && Math.abs(now - drift.size) > rules.threshold()
          && Math.abs(beyond) > Math.abs(drift.offset) + 3 * drift.scatter) {
        outliers = beyond < 0 ? -1 : 1;
      } else if (mended == 0) {
        drift.extend(now, against.error(), false);
      }
      drift.add(now, surprise, gauge);
      condition =
          mended > MENDED ? new Condition.Sound() : new Condition.Biased(isGross(rules), mended);
      if (mended > MENDED) {
        drift.clear();
      }
    } else if (condition instanceof Condition.Sound) {
      boolean goesOn = drift.run > 0 && drift.isAway() && Math.abs(outliers) != 1;
      drift.extend(now, against.error(), !goesOn && Math.abs(outliers) < 2);
      drift.add(now, surprise, gauge);
      boolean erratic = !drift.isSteady() || habit() > ERRATIC;
      if (Math.abs(outliers) >= (erratic ? 2 * LASTING : LASTING) && drift.size * outliers > 0) {
        convict(window, rules);
      }
    }
  }

  /** Whether it is on the map, and has been to one side of its baseline for some windows. */
  boolean hasRun() {
    return !condition.isLeftOut() && drift.run >= LASTING;
  }

  /** How far it has drifted, with the sign, as a multiple of the drift that is told. */
  public double evidence(DriftGauge gauge, FaultRules rules) {
    double evidence = hasRun() ? gauge.evidence(this, rules) : 0;
    return evidence * drift.size > 0 ? evidence : 0;
  }

  /**
   * Takes it as biased. A sensor that stood out, and has now come into line, starts afresh instead.
   */
  public void convict(long window, FaultRules rules) {
    outliers = 0;
    if (Math.abs(standout + drift.offset) < Math.abs(standout) / 2) {
      restart(window + 1);
      return;
    }
    condition = new Condition.Biased(isGross(rules), 0);
    doubt(window, drift.run);
  }

  /** Whether its drift is so large that each value is a gross error. */
  private boolean isGross(FaultRules rules) {
    return Math.abs(drift.size) > GROSS * rules.threshold();
  }

  /** Forgets its habit and its baseline: from a window on, it is as a new sensor. */
  public void restart(long window) {
    since = window;
    hoursAhead = 0;
    standout = 0;
    scored = 0;
    outliers = 0;
    condition = new Condition.Sound();
    drift.clear();
  }

  /** Takes its readings as sound, whatever was thought of them. It keeps its habit. */
  public void trust() {
    outliers = 0;
    missed = 0;
    hoursAhead = 0;
    condition = new Condition.Sound();
    repeats.restart(repeats.step());
    drift.clear();
  }

  /** Starts a new habit after a repair. It is still missed if it does not come back. */
  public void service(long window) {
    restart(window);
    trust();
    seen = Math.min(seen, 2);
  }

  /** Takes it to a new site. A level that stood out is then a bias, until readings disprove it. */
  public void move() {
    if (standout != 0 && condition instanceof Condition.Sound) {
      condition = new Condition.Biased(false, 0);
      drift.extend(Math.copySign(FaultRules.DEFAULT.biasScore(), standout), standout, true);
    }
    standout = 0;
  }

  public int hoursAhead() {
    return hoursAhead;
  }

  /** Takes the hours by which its readings run ahead of its neighbours'. */
  public void runAhead(int hours, boolean isNews) {
    explained = isNews && hours != 0 && hoursAhead == 0;
    hoursAhead = hours;
  }

  public boolean isExplained() {
    return explained;
  }

  /** Drops the evidence of a drift, which a neighbour's fault has explained. */
  public void acquit() {
    drift.clear();
  }

  /** The mean error of its latest run, in the variable's unit. */
  public double offset() {
    return drift.offset;
  }

  /** The length of that run. */
  public int run() {
    return drift.run;
  }

  /** Takes a window in which others had values. */
  public void miss() {
    missed = Math.max(missed, missed + 1);
    outliers = seen <= 1 && Math.abs(score) < ABSURD ? 0 : outliers;
  }

  private boolean has(Fault fault, FaultRules rules) {
    boolean stuck = condition instanceof Condition.Stuck;
    return switch (fault) {
      case STUCK -> stuck;
      case BIAS ->
          !stuck && (condition instanceof Condition.Biased || standout != 0 || hoursAhead != 0);
      case OUTLIER -> !stuck && outliers != 0;
      // One that has reported only once is not missed, unless that reading was absurd.
      case SILENT -> (seen > 1 || outliers != 0) && missed >= rules.silentWindows();
    };
  }

  public boolean isUnderAlert() {
    return !announced.isEmpty();
  }

  /** Adds the alerts that were raised or cleared since the last call. */
  public void announce(Site site, Variable variable, List<Alert> alerts) {
    for (Fault fault : Grounds.FAULTS) {
      boolean active = has(fault, variable.rules());
      boolean anew =
          active
              && (fault == Fault.OUTLIER
                  ? Math.abs(outliers) == 1 && missed == 0
                  : fault == Fault.BIAS && explained);
      if ((active ? announced.add(fault) : announced.remove(fault)) || anew) {
        Grounds grounds = new Grounds(this, variable.quantity());
        alerts.add(alert(site, fault, active, grounds.of(fault, active), grounds.correction()));
      }
    }
    explained = false;
  }

  /** Clears the alerts that stand, for a reason that is not the sensor's doing. */
  public void withdraw(Site site, String reason, List<Alert> alerts) {
    announced.forEach(
        fault -> alerts.add(alert(site, fault, false, reason, OptionalDouble.empty())));
    announced.clear();
  }

  /** What to add to its readings, if they are off by a steady amount. */
  OptionalDouble correction() {
    if (hoursAhead != 0) {
      return OptionalDouble.empty();
    }
    if (condition instanceof Condition.Biased) {
      return drift.isSteady()
          ? OptionalDouble.of(-drift.offset - standout)
          : OptionalDouble.empty();
    }
    return standout == 0 ? OptionalDouble.empty() : OptionalDouble.of(-standout);
  }

  private Alert alert(
      Site site, Fault fault, boolean active, String evidence, OptionalDouble correction) {
    boolean biased = fault == Fault.BIAS && condition instanceof Condition.Biased;
    return new Alert(
        site.sensor(),
        site.position(),
        fault,
        active,
        evidence,
        value,
        expected - standout,
        score,
        biased ? drift.size : drift.quick,
        fault == Fault.SILENT ? missed : biased ? drift.run : repeats.windows(),
        active && fault == Fault.BIAS ? correction : OptionalDouble.empty());
  }

  public void write(Bytes.Writer out) {
    out.putDoubles(repeats.toNumbers());
    drift.write(out);
    out.putDouble(value)
        .putDouble(raw)
        .putDouble(expected)
        .putDouble(score)
        .putDouble(standout)
        .putDouble(habit);
    out.putInt(seen).putInt(missed).putInt(outliers).putInt(scored);
    out.putLong(since).putLong(doubtedFrom).putLong(doubtedUntil).putFlag(wasGross);
    out.putList(List.copyOf(announced), fault -> out.putText(fault.name()));
    out.putFlag(condition instanceof Condition.Stuck)
        .putFlag(condition instanceof Condition.Biased);
    if (condition instanceof Condition.Biased biased) {
      out.putFlag(biased.isLeftOut()).putDouble(biased.mended());
    }
  }

  public static Watch read(Bytes.Reader in) {
    Watch watch = new Watch(Repeats.of(in.getDoubles()), new Drift(in));
    watch.value = in.getDouble();
    watch.raw = in.getDouble();
    watch.expected = in.getDouble();
    watch.score = in.getDouble();
    watch.standout = in.getDouble();
    watch.habit = in.getDouble();
    watch.seen = in.getInt();
    watch.missed = in.getInt();
    watch.outliers = in.getInt();
    watch.scored = in.getInt();
    watch.since = in.getLong();
    watch.doubtedFrom = in.getLong();
    watch.doubtedUntil = in.getLong();
    watch.wasGross = in.getFlag();
    watch.announced.addAll(in.getList(() -> Fault.valueOf(in.getText())));
    watch.condition = in.getFlag() ? new Condition.Stuck() : new Condition.Sound();
    if (in.getFlag()) {
      watch.condition = new Condition.Biased(in.getFlag(), in.getDouble());
    }
    return watch;
  }
}
