package io.fieldstream.model.posterior;

import static java.util.Objects.requireNonNull;

import io.fieldstream.kriging.Places;
import io.fieldstream.model.Columns;
import io.fieldstream.model.Scale;
import io.fieldstream.model.Site;
import io.fieldstream.model.spatial.Kriged;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.ObjIntConsumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * Where more sensors would cut a map's error most, and which sensors it would miss least.
 *
 * <p>The error is the root of the mean variance over some weighted targets, in the variable's unit
 * and at the usual scale. Sensors are chosen one at a time, each given those before it.
 *
 * @param next the places to add, in order
 * @param alone every candidate by itself, the best first
 * @param spare the sensors to give up, in order
 */
public record Siting(List<Pick> next, List<Pick> alone, List<Spare> spare) {
  /**
   * A candidate, by its index.
   *
   * @param change of the error, as a share, once it and any before it are there
   */
  public record Pick(int candidate, double change) {}

  /** The same for a sensor, once it and those before it are gone. */
  public record Spare(Site site, double change) {}

  /**
   * What is asked.
   *
   * @param weights what each target counts for
   * @param kept the sensors that are never spare
   * @param count how many to add, and to give up
   */
  public record Question(
      Targets targets, double[] weights, Targets candidates, Set<String> kept, int count) {}

  /** The answer from one window's patches; absent if one of them has no covariance to go by. */
  public static Optional<Siting> of(List<Atlas> atlases, Question question) {
    List<Atlas> mapped = atlases.stream().filter(one -> one.byLead().containsKey(0)).toList();
    if (mapped.isEmpty() || mapped.stream().anyMatch(one -> posterior(one).isFlat())) {
      return Optional.empty();
    }
    double[] says =
        Columns.of(
            question.weights.length,
            t -> mapped.stream().mapToDouble(one -> question.targets.weight(one.cell(), t)).sum());
    List<Patch> patches =
        mapped.stream().flatMap(atlas -> Patch.of(atlas, question, says).stream()).toList();
    double error =
        patches.stream()
            .flatMap(patch -> patch.parts.stream())
            .mapToDouble(SitingPart::error)
            .sum();
    if (!(error > 0 && Double.isFinite(error))) {
      return Optional.empty();
    }
    double[] first = gains(patches, question);
    return Optional.of(
        new Siting(
            next(patches, question, error),
            IntStream.range(0, first.length)
                .mapToObj(c -> new Pick(c, change(-first[c], error)))
                .sorted(Comparator.comparingDouble(Pick::change))
                .toList(),
            spare(patches, question, error)));
  }

  private static Posterior posterior(Atlas atlas) {
    return requireNonNull(atlas.byLead().get(0));
  }

  private static double change(double added, double error) {
    return Math.sqrt(Math.max(0, 1 + added / error)) - 1;
  }

  private static double[] gains(List<Patch> patches, Question question) {
    double[] gains = new double[question.candidates.places().count()];
    for (Patch patch : patches) {
      for (SitingPart part : patch.parts) {
        for (int c = 0; c < patch.candidates.length; c++) {
          gains[patch.candidates[c]] += part.gain(c);
        }
      }
    }
    return gains;
  }

  private static List<Pick> next(List<Patch> patches, Question question, double error) {
    List<Pick> picks = new ArrayList<>();
    double gained = 0;
    while (picks.size() < Math.min(question.count, question.candidates.places().count())) {
      double[] gains = gains(patches, question);
      picks.forEach(pick -> gains[pick.candidate] = -1);
      int best = IntStream.range(0, gains.length).reduce(0, (a, b) -> gains[b] > gains[a] ? b : a);
      gained += gains[best];
      picks.add(new Pick(best, change(-gained, error)));
      for (Patch patch : patches) {
        int own = Arrays.binarySearch(patch.candidates, best);
        if (own >= 0) {
          patch.parts.forEach(part -> part.add(own));
        }
      }
    }
    return picks;
  }

  private static List<Spare> spare(List<Patch> patches, Question question, double error) {
    Map<String, Site> sites = new TreeMap<>();
    patches.forEach(patch -> patch.sites.forEach(site -> sites.put(site.sensor(), site)));
    int most = Math.min(question.count, sites.size() / 3);
    sites.keySet().removeAll(question.kept);
    sites.remove("");
    List<Spare> spare = new ArrayList<>();
    double lost = 0;
    while (spare.size() < most && !sites.isEmpty()) {
      Map<String, Double> losses = new TreeMap<>();
      for (Patch patch : patches) {
        patch.forRows(
            sites::containsKey,
            (part, row) ->
                losses.merge(patch.sites.get(row).sensor(), part.loss(row), Double::sum));
      }
      Map.Entry<String, Double> least =
          Collections.min(losses.entrySet(), Map.Entry.comparingByValue());
      if (!Double.isFinite(least.getValue())) {
        break;
      }
      lost += least.getValue();
      spare.add(new Spare(requireNonNull(sites.remove(least.getKey())), change(lost, error)));
      patches.forEach(patch -> patch.forRows(least.getKey()::equals, SitingPart::remove));
    }
    return spare;
  }

  /** A patch's sensors, the candidates near it, and the parts of its error. */
  private record Patch(List<Site> sites, int[] candidates, List<SitingPart> parts) {
    /** Absent if it has a say at no target. {@code says} has all patches' say at each. */
    static Optional<Patch> of(Atlas atlas, Question question, double[] says) {
      Posterior posterior = posterior(atlas);
      Chart chart = posterior.chart();
      Ground ground = chart.ground();
      int[] near = question.targets.near(atlas.cell());
      int[] candidates = question.candidates.near(atlas.cell());
      if (near.length == 0) {
        return Optional.empty();
      }
      Places targets = question.targets.places().select(near);
      Places places = question.candidates.places().select(candidates);
      double[] levels = ground.levelsAt(targets).means();
      double usual =
          Columns.mean(Columns.of(chart.count(), row -> posterior.value(row) - chart.level(row)));
      double[] importance =
          Columns.of(
              near.length,
              t ->
                  question.weights[near[t]]
                      * question.targets.weight(atlas.cell(), near[t])
                      / says[near[t]]
                      * Columns.square(
                          slope(
                              posterior.scale(), levels[t] + (ground.map().isNone() ? usual : 0))));
      Kriged.Located ofTargets = locate(ground, targets);
      Kriged.Located ofPlaces = locate(ground, places);
      List<SitingPart> parts = new ArrayList<>();
      parts.add(
          new SitingPart(
              chart.fit(),
              posterior.usualScale() > 0 ? posterior.usualScale() : posterior.field().scale(),
              new Kriged.Located(ofTargets.points(), chart.withLevel(ofTargets.terms(), levels)),
              importance,
              new Kriged.Located(
                  ofPlaces.points(),
                  chart.withLevel(ofPlaces.terms(), ground.levelsAt(places).means()))));
      if (!ground.map().isNone()) {
        parts.add(new SitingPart(ground.fit(), ground.scale(), ofTargets, importance, ofPlaces));
      }
      return Optional.of(new Patch(chart.sites(), candidates, parts));
    }

    private static Kriged.Located locate(Ground ground, Places places) {
      return new Kriged.Located(
          ground.arrangement().frame().locate(places), ground.terms().columns(places));
    }

    /** How far the variable moves with the working scale, at a level. */
    private static double slope(Scale scale, double level) {
      return switch (scale.transform()) {
        case NONE -> 1;
        case SQRT -> 2 * level;
        case LOG -> Math.exp(level);
      };
    }

    void forRows(Predicate<String> sensors, ObjIntConsumer<SitingPart> action) {
      for (int row = 0; row < sites.size(); row++) {
        if (sensors.test(sites.get(row).sensor())) {
          for (SitingPart part : parts) {
            action.accept(part, row);
          }
        }
      }
    }
  }
}
