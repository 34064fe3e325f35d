package io.fieldstream.step.learned;

import io.fieldstream.config.Config;
import io.fieldstream.kriging.Transform;
import io.fieldstream.model.Columns;
import io.fieldstream.model.Doubt;
import io.fieldstream.model.Provenance;
import io.fieldstream.model.Row;
import io.fieldstream.model.Site;
import io.fieldstream.model.patch.Instruction;
import io.fieldstream.step.task.LayerTraits;
import io.fieldstream.window.Layout;
import io.fieldstream.window.Readings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;

/**
 * A window's samples of some layers as the learned model takes them: calibrated, and without those
 * that a note leaves out or that the model cannot use.
 *
 * @param unusable for each layer, the values that lack a covariate or do not suit its transform
 * @param doubts for each layer, its calibration's
 */
record LaneRows(List<Row> rows, long[] unusable, List<Doubt> doubts) {
  /**
   * A source, whose variance is 1, is rounded to one part in this many. Its last digits depend on
   * the order in which the covariances were summed, and a model in time would magnify them.
   */
  private static final double STEPS = 0x1p20;

  /** Corrects a variable without some samples, if it has a calibration. */
  interface Corrector {
    Optional<Calibrations.Corrected> correct(String variable, IntPredicate leftOut);
  }

  /** The rows of some layers, whose values are the samples' from one column on. */
  static LaneRows of(
      Config config,
      List<String> layers,
      Readings samples,
      int column,
      List<Instruction> notes,
      Corrector corrector) {
    int count = layers.size();
    int n = samples.size();
    Layout layout = samples.layout();
    int firstMark = layout.variables() + config.covariates().size();
    double[][] covariates = new double[n][];
    Arrays.setAll(
        covariates,
        i ->
            Arrays.copyOfRange(
                samples.values(),
                i * layout.width() + layout.variables(),
                i * layout.width() + firstMark));
    double[][] values = new double[n][count];
    double[][] raw = new double[n][layers.stream().anyMatch(config.marks()::corrects) ? count : 0];
    int[] references = new int[n];
    int[] censored = new int[n];
    long[] unusable = new long[count];
    List<Doubt> doubts = new ArrayList<>();
    for (int v = 0; v < count; v++) {
      int variable = v;
      Set<String> sensors =
          notes.stream()
              .filter(note -> note.variable() == variable && note.action().leavesOut())
              .map(Instruction::sensor)
              .collect(Collectors.toSet());
      IntPredicate leftOut = i -> !sensors.isEmpty() && sensors.contains(samples.sensor(i));
      LayerTraits traits = LayerTraits.of(config, layers.get(v));
      boolean rooted = traits.transform().orElse(Transform.NONE) != Transform.NONE;
      int mark = config.marks().censoring(layers.get(v));
      Calibrations.Corrected corrected = corrector.correct(layers.get(v), leftOut).orElse(null);
      doubts.add(corrected == null ? Doubt.NONE : corrected.doubt());
      for (int i = 0; i < n; i++) {
        double given = leftOut.test(i) ? Double.NaN : samples.value(i, column + v);
        boolean fits = isWhole(covariates[i]) && !(given < 0 && rooted);
        unusable[v] += fits || Double.isNaN(given) ? 0 : 1;
        values[i][v] =
            !fits ? Double.NaN : traits.isMeasured() ? given : Math.rint(given * STEPS) / STEPS;
        if (raw[i].length > 0) {
          raw[i][v] = values[i][v];
        }
        if (corrected != null && !Double.isNaN(values[i][v])) {
          values[i][v] = rooted ? Math.max(0, corrected.values()[i]) : corrected.values()[i];
          references[i] |= corrected.references().get(i) ? 1 << v : 0;
        }
        censored[i] |= mark >= 0 && samples.value(i, firstMark + mark) == 1 ? 1 << v : 0;
      }
    }
    List<Row> rows = new ArrayList<>(n);
    for (int i = 0; i < n; i++) {
      if (hasAny(values[i])) {
        double weight = samples.value(i, layout.weightAt());
        rows.add(
            new Row(
                new Site(samples.sensor(i), samples.position(i), covariates[i]),
                samples.time(i),
                values[i],
                Double.isNaN(weight) ? 1 : weight,
                raw[i].length == 0 && censored[i] == 0
                    ? Provenance.NONE
                    : new Provenance(raw[i], references[i], censored[i])));
      }
    }
    return new LaneRows(rows, unusable, doubts);
  }

  private static boolean isWhole(double[] numbers) {
    return !Double.isNaN(Columns.mean(numbers));
  }

  private static boolean hasAny(double[] numbers) {
    for (double number : numbers) {
      if (!Double.isNaN(number)) {
        return true;
      }
    }
    return false;
  }
}
