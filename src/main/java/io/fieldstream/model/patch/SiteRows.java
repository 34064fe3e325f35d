package io.fieldstream.model.patch;

import io.fieldstream.kriging.Quantity;
import io.fieldstream.model.Columns;
import io.fieldstream.model.Provenance;
import io.fieldstream.model.Row;
import io.fieldstream.model.Site;
import io.fieldstream.model.Variable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A window's samples as one row for each site, in an order that does not depend on their arrival.
 */
final class SiteRows {
  /** More sensors than this at one position are fitted as one site. */
  private static final int CROWD = 100;

  final List<Row> rows = new ArrayList<>();
  private final List<Row> sorted;

  /** Where each row's samples start among the sorted ones, and where the last one's end. */
  private final int[] starts;

  SiteRows(List<Row> samples, List<Variable> variables) {
    sorted = new ArrayList<>(samples);
    sorted.sort(Row.ORDER);
    starts = group();
    for (int row = 0; row + 1 < starts.length; row++) {
      rows.add(
          starts[row + 1] - starts[row] == 1
              ? sorted.get(starts[row])
              : mean(samplesOf(row), variables));
    }
  }

  List<Row> samplesOf(int row) {
    return sorted.subList(starts[row], starts[row + 1]);
  }

  boolean standsForSeveral(int row) {
    return starts[row + 1] - starts[row] > 1;
  }

  private int[] group() {
    int[] found = new int[sorted.size() + 1];
    int count = 0;
    for (int from = 0, to = 0; from < sorted.size(); from = to) {
      int first = count;
      for (; to < sorted.size() && sorted.get(to).site().isAt(sorted.get(from).site()); to++) {
        if (to == from
            || !sorted.get(to).site().sensor().equals(sorted.get(to - 1).site().sensor())) {
          found[count++] = to;
        }
      }
      count = count - first > CROWD ? first + 1 : count;
    }
    found[count] = sorted.size();
    return Arrays.copyOf(found, count + 1);
  }

  /** A site's samples share its errors, so together they weigh as one of them. */
  private static Row mean(List<Row> samples, List<Variable> variables) {
    Row first = samples.get(0);
    double total = samples.stream().mapToDouble(Row::weight).sum();
    double[] covariates =
        Columns.of(
            first.site().covariates().length,
            c ->
                samples.stream()
                    .mapToDouble(one -> one.weight() / total * one.site().covariates()[c])
                    .sum());
    return new Row(
        new Site(first.site().sensor(), first.site().position(), covariates),
        first.time(),
        Columns.of(
            variables.size(),
            v ->
                mean(
                    samples.stream().filter(one -> one.has(v)).toList(),
                    v,
                    variables.get(v).quantity())),
        total / samples.size(),
        provenance(samples, variables.size()));
  }

  /** A mean is censored only if all its samples are. */
  private static Provenance provenance(List<Row> samples, int variables) {
    if (samples.stream().allMatch(one -> one.provenance().isNone())) {
      return Provenance.NONE;
    }
    double[] raw = new double[variables];
    int censored = 0;
    for (int v = 0; v < variables; v++) {
      int variable = v;
      List<Row> own = samples.stream().filter(one -> one.has(variable)).toList();
      raw[v] =
          own.stream().mapToDouble(one -> one.weight() * one.raw(variable)).sum()
              / own.stream().mapToDouble(Row::weight).sum();
      censored |= own.stream().allMatch(one -> one.provenance().isCensored(variable)) ? 1 << v : 0;
    }
    Provenance first = samples.get(0).provenance();
    return new Provenance(
        first.raw().length == 0 ? first.raw() : raw, first.references(), censored);
  }

  private static double mean(List<Row> samples, int variable, Quantity quantity) {
    if (samples.isEmpty()) {
      return Double.NaN;
    }
    double first = samples.get(0).values()[variable];
    double total = samples.stream().mapToDouble(Row::weight).sum();
    double turn = quantity.isCircular() ? 2 * Math.PI / quantity.period() : 0;
    double along = 0;
    double across = 0;
    for (Row sample : samples) {
      double gap = sample.values()[variable] - first;
      along += sample.weight() / total * Math.cos(gap * turn);
      across += sample.weight() / total * (turn > 0 ? Math.sin(gap * turn) : gap);
    }
    return turn > 0 ? quantity.confine(first + Math.atan2(across, along) / turn) : first + across;
  }
}
