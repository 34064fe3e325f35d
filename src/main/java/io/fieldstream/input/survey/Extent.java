package io.fieldstream.input.survey;

import io.fieldstream.config.Config;
import io.fieldstream.input.feed.Audit;
import io.fieldstream.input.feed.FileReadings;
import io.fieldstream.input.feed.Outcome;
import io.fieldstream.input.table.InputException;
import io.fieldstream.input.table.Row;
import io.fieldstream.input.table.Text;
import io.fieldstream.space.Metric;
import io.fieldstream.window.Reading;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The second pass: where and when the readings lie and what they hold, as a replay reads them. */
final class Extent {
  private static final int MAX_SITES = 200_000;

  /** A position, and the first sensor seen there. */
  record Site(String sensor, double[] position) {}

  final Audit audit;
  final Pace pace = new Pace();
  final List<Spread> spreads;

  /** The farthest that a sensor's position wandered without moving, in the kernels' unit. */
  double jitter;

  private final Metric metric;
  private final double tolerance;
  private final String counted;
  private final Map<List<Double>, Site> sites = new LinkedHashMap<>();
  private final Map<String, double[]> lastSites = new HashMap<>();
  private final Map<String, double[]> listed = new HashMap<>();
  private final DoubleSummaryStatistics[] axes;
  private long used;
  private long moves;
  private long rejected;
  private String firstProblem = "";

  /** Reads with a provisional config whose bounds hold every possible position. */
  Extent(Sources sources, Config provisional, double tolerance) {
    this.tolerance = tolerance;
    counted = provisional.input().arrangement().wide().isPresent() ? "cells" : "rows";
    metric = provisional.space().metric();
    audit = new Audit(provisional);
    spreads = Stream.generate(Spread::new).limit(provisional.variables().size()).toList();
    axes =
        Stream.generate(DoubleSummaryStatistics::new)
            .limit(provisional.space().dimensions())
            .toArray(DoubleSummaryStatistics[]::new);
    new FileReadings(provisional, sources.lists(), sources.readings()).read(this::add, bytes -> {});
    if (sites.isEmpty()) {
      throw new InputException(
          "no row of "
              + sources.readings().get(0).source()
              + " is usable with the columns guessed. "
              + audit.unjoined().orElse(firstProblem));
    }
  }

  private void add(Outcome outcome, Row row) {
    audit.add(outcome, row);
    if (outcome instanceof Outcome.Located located) {
      listed.put(located.location().sensor(), located.location().position());
    } else if (outcome instanceof Outcome.Rejected refusal && rejected++ == 0) {
      firstProblem = Text.printable(row.origin() + ": " + refusal.detail());
    } else if (outcome instanceof Outcome.Used one) {
      Reading reading = one.reading();
      double[] position = reading.isPlaced() ? reading.position() : listed.get(reading.sensor());
      if (position != null) {
        used++;
        addSite(reading.sensor(), position);
        pace.add(reading.sensor(), reading.time());
        for (int v = 0; v < spreads.size(); v++) {
          spreads.get(v).add(reading.sensor(), reading.time(), reading.values()[v]);
        }
      }
    }
  }

  private void addSite(String sensor, double[] position) {
    double[] last = lastSites.get(sensor);
    if (Arrays.equals(last, position)) {
      return;
    }
    if (last != null
        && IntStream.range(0, last.length)
            .allMatch(i -> Math.abs(last[i] - position[i]) <= tolerance)) {
      jitter = Math.max(jitter, metric.between(last, position));
      return;
    }
    moves += last == null ? 0 : 1;
    if (last != null || lastSites.size() < MAX_SITES) {
      lastSites.put(sensor, position);
    }
    boolean outermost = false;
    for (int i = 0; i < axes.length; i++) {
      outermost |= position[i] < axes[i].getMin() || position[i] > axes[i].getMax();
      axes[i].accept(position[i]);
    }
    if (sites.size() < MAX_SITES || (outermost && sites.size() < 2 * MAX_SITES)) {
      sites.putIfAbsent(Arrays.stream(position).boxed().toList(), new Site(sensor, position));
    }
  }

  List<Site> sites() {
    return new ArrayList<>(sites.values());
  }

  /** Notes what a replay will lose, and what makes a poor map. */
  void doubt(Keys keys) {
    if (rejected > 0) {
      keys.doubt(
          String.format(
              Locale.ROOT,
              "%,d %s will be rejected. The first is %s.",
              rejected,
              counted,
              firstProblem));
    }
    pace.strays().ifPresent(keys::doubt);
    audit.replaced().ifPresent(keys::doubt);
    audit.unjoined().ifPresent(keys::doubt);
    if (sites.size() == 1) {
      keys.doubt(
          "There is only one station, and a map needs several. Give init and replay the other"
              + " stations' files too, or their folder.");
    } else if (sites.size() < 6) {
      keys.doubt("There are only " + sites.size() + " sites, which is too few for a good map.");
    }
    if (4 * moves > used) {
      keys.doubt("The sensors move, so each position is a site of its own.");
    }
  }
}
