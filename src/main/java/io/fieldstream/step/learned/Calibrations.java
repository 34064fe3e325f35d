package io.fieldstream.step.learned;

import io.fieldstream.avro.CalibrationRecord;
import io.fieldstream.config.CalibrationConfig;
import io.fieldstream.config.Config;
import io.fieldstream.config.Following;
import io.fieldstream.kriging.Quantity;
import io.fieldstream.linalg.Ranks;
import io.fieldstream.model.Bytes;
import io.fieldstream.model.Cadence;
import io.fieldstream.model.Columns;
import io.fieldstream.model.Doubt;
import io.fieldstream.model.calibration.Calibrator;
import io.fieldstream.model.calibration.Correction;
import io.fieldstream.model.calibration.Pair;
import io.fieldstream.model.calibration.Pairing;
import io.fieldstream.output.results.CalibrationRecords;
import io.fieldstream.output.results.ResultList;
import io.fieldstream.step.task.Memory;
import io.fieldstream.step.task.Occasion;
import io.fieldstream.stored.Learned;
import io.fieldstream.window.Readings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntPredicate;

/**
 * Corrects each window's cheap sensors before it is cut into patches, since a few references serve
 * the whole network.
 *
 * <p>It keeps the recent pairs, and each correction for as long as its windows can be revised.
 */
final class Calibrations {
  /**
   * A correction is learned again when the past has grown by an eighth, and at least this often.
   */
  private static final int LONGEST_USE = 24;

  /**
   * The pairs of this many windows are kept, in bundles. Later ones lie this far apart at least.
   */
  private static final int KEPT_WINDOWS = 720;

  private static final int BUNDLE = 8;
  private static final Duration APART = Duration.ofHours(1);

  /** Window numbers are shifted by this in names, so that they sort as text. */
  private static final long SHIFT = 2_000_000_000_000_000_000L;

  private static final String COUNTS = "counts";
  private static final String FINDINGS = "findings";

  private final Config config;
  private final CalibrationConfig wanted;
  private final Set<String> ids;
  private final Cadence cadence;

  /**
   * One variable in one window.
   *
   * @param values each sample's, on the references' scale
   */
  record Corrected(double[] values, BitSet references, Doubt doubt) {}

  Calibrations(Config config, CalibrationConfig wanted) {
    this.config = config;
    this.wanted = wanted;
    ids = Set.copyOf(wanted.ids());
    cadence = Following.cadence(config.windows());
  }

  /**
   * Corrects a variable.
   *
   * @param leftOut the samples that a note has taken out
   */
  Corrected correct(
      Occasion occasion,
      Memory split,
      String variable,
      Readings samples,
      IntPredicate leftOut,
      ResultList results) {
    int column = config.variables().indexOf(variable);
    double[][] terms = terms(samples);
    BitSet references = new BitSet();
    List<Pairing.Value> trusted = new ArrayList<>();
    List<Pairing.Value> cheap = new ArrayList<>();
    for (int i = 0; i < samples.size(); i++) {
      references.set(i, isReference(samples, i));
      if (!Double.isNaN(samples.value(i, column)) && !leftOut.test(i)) {
        (references.get(i) ? trusted : cheap)
            .add(
                new Pairing.Value(
                    samples.sensor(i), samples.position(i), samples.value(i, column), terms[i]));
      }
    }
    // A change of the settings starts afresh.
    String name = variable + wanted.terms();
    Memory present = split.section("calibration").section(name);
    Memory past = split.section(Memory.HISTORY).section("calibration").section(name);
    long window = occasion.window();
    Optional<Correction> known = inForce(present, window);
    if (occasion.learns() || known.isEmpty()) {
      boolean isNew = occasion.learns() || occasion.isHistory();
      // A window that is neither new nor covered by any correction is corrected by its own pairs.
      boolean alone = !isNew && inForce(past, window).isEmpty();
      Memory own = occasion.learns() ? present : alone ? new Memory(Map.of()) : past;
      if (isNew || alone) {
        learn(occasion, own, variable, trusted, cheap);
      }
      known = inForce(own, window);
    }
    Correction correction = known.orElse(Correction.NONE);
    if (occasion.learns() && occasion.latest()) {
      new CalibrationRecords(config, occasion.label(), variable)
          .add(present.get(FINDINGS, CalibrationRecord.class), correction, trusted, cheap, results);
    }
    Quantity quantity = config.quantities().get(column);
    return new Corrected(
        Columns.of(
            samples.size(),
            i -> {
              double raw = samples.value(i, column);
              double value =
                  references.get(i) ? raw : correction.apply(samples.sensor(i), raw, terms[i]);
              // A value beyond the limits stays there, so that it is seen to be wrong.
              return !Double.isFinite(value)
                  ? raw
                  : quantity.confine(raw) == raw ? quantity.confine(value) : value;
            }),
        references,
        correction.doubt());
  }

  private boolean isReference(Readings samples, int i) {
    return wanted.column().isEmpty()
        ? ids.contains(samples.sensor(i))
        : samples.value(i, config.variables().size() + config.covariates().size()) > 0.5;
  }

  /** Each sample's terms. One that it lacks is the network's median. */
  private double[][] terms(Readings samples) {
    double[][] terms = new double[samples.size()][wanted.terms().size()];
    for (int t = 0; t < wanted.terms().size(); t++) {
      int column = config.valueNames().indexOf(wanted.terms().get(t));
      double[] values = Columns.of(samples.size(), i -> samples.value(i, column));
      double[] known =
          Columns.select(values, Columns.where(values.length, i -> !Double.isNaN(values[i])));
      double median = known.length == 0 ? Double.NaN : Ranks.median(known);
      for (int i = 0; i < values.length; i++) {
        terms[i][t] = Double.isNaN(values[i]) ? median : values[i];
      }
    }
    return terms;
  }

  private static String name(long number) {
    return Long.toString(3 * SHIFT + Math.max(-SHIFT, Math.min(SHIFT / 2, number)));
  }

  private static Bytes.Reader reader(Learned stored) {
    return new Bytes.Reader(stored.getContent());
  }

  private static Optional<Correction> inForce(Memory memory, long window) {
    Memory corrections = memory.section("from");
    return corrections.names().stream()
        .filter(from -> from.compareTo(name(window)) <= 0)
        .reduce((a, b) -> b)
        .flatMap(from -> corrections.get(from, Learned.class))
        .map(stored -> Correction.read(reader(stored)));
  }

  /** Keeps a window's pairs, and learns from all that are kept if that is due. */
  private void learn(
      Occasion occasion,
      Memory memory,
      String variable,
      List<Pairing.Value> trusted,
      List<Pairing.Value> cheap) {
    long window = occasion.window();
    // The windows that gave pairs; how many there were at the last learning; and the last of them.
    double[] counts = memory.getNumbers(COUNTS).filter(known -> known[2] < window).orElse(null);
    Memory bundles = memory.section("pairs");
    if (counts == null) {
      // It is new, or another load of history has begun further back.
      bundles.replaceAll(Map.of());
      counts = new double[3];
    }
    long taken = (long) counts[0];
    List<Pair> pairs =
        taken >= LONGEST_USE && window - counts[2] < cadence.windows(APART, 1)
            ? List.of()
            : Pairing.of(config.space(), window, trusted, cheap);
    if (pairs.isEmpty()) {
      return;
    }
    List<Pair> bundle =
        new ArrayList<>(
            bundles
                .get(name(taken / BUNDLE), Learned.class)
                .map(Calibrations::pairs)
                .orElse(List.of()));
    bundle.addAll(pairs);
    Bytes.Writer out = new Bytes.Writer();
    bundles.put(
        name(taken / BUNDLE), new Learned(out.putList(bundle, pair -> pair.write(out)).toBuffer()));
    bundles.remove(name((taken - KEPT_WINDOWS) / BUNDLE - 1));
    boolean due = taken + 1 - counts[1] >= Math.min(LONGEST_USE, counts[1] / 8);
    memory.putNumbers(
        COUNTS, (double) taken + 1, due ? (double) taken + 1 : counts[1], (double) window);
    if (due) {
      Calibrator.Learned learned =
          Calibrator.learn(
              bundles.all(Learned.class).values().stream()
                  .flatMap(stored -> pairs(stored).stream())
                  .toList(),
              window,
              cadence,
              inForce(memory, window).orElse(Correction.NONE));
      keep(occasion, memory.section("from"), learned.correction());
      memory.put(
          FINDINGS, new CalibrationRecords(config, occasion.label(), variable).findings(learned));
    }
  }

  private static List<Pair> pairs(Learned stored) {
    Bytes.Reader in = reader(stored);
    return in.getList(() -> Pair.read(in));
  }

  /** Adds a correction, and drops those whose windows can no longer be revised. */
  private static void keep(Occasion occasion, Memory corrections, Correction correction) {
    Bytes.Writer out = new Bytes.Writer();
    correction.write(out);
    corrections.put(name(occasion.window()), new Learned(out.toBuffer()));
    String oldest =
        name(Math.min(occasion.window(), occasion.oldestKept().orElse(occasion.window())));
    List<String> names = corrections.names();
    for (int k = 0; k + 1 < names.size() && names.get(k + 1).compareTo(oldest) <= 0; k++) {
      corrections.remove(names.get(k));
    }
  }
}
