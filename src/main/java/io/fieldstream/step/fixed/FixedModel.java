package io.fieldstream.step.fixed;

import io.fieldstream.config.Config;
import io.fieldstream.config.FieldConfig;
import io.fieldstream.config.Following;
import io.fieldstream.faults.Alert;
import io.fieldstream.kriging.FitStatus;
import io.fieldstream.kriging.Lambda;
import io.fieldstream.kriging.Transform;
import io.fieldstream.learn.Sample;
import io.fieldstream.learn.Verdict;
import io.fieldstream.model.Site;
import io.fieldstream.model.engine.Outcome;
import io.fieldstream.output.results.AlertRecords;
import io.fieldstream.output.results.FieldRecords;
import io.fieldstream.output.results.FitRecords;
import io.fieldstream.output.results.Layer;
import io.fieldstream.output.results.ResultList;
import io.fieldstream.output.results.SiteRecords;
import io.fieldstream.step.task.LayerSamples;
import io.fieldstream.step.task.LayerTraits;
import io.fieldstream.step.task.Memory;
import io.fieldstream.step.task.Model;
import io.fieldstream.step.task.Occasion;
import io.fieldstream.step.task.Task;
import io.fieldstream.window.Readings;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** The model that equals LatticeKrig's: one fit for a whole layer, on the config's basis. */
public final class FixedModel implements Model {
  public static final String LAMBDA = "lambda";

  private final Config config;

  public FixedModel(Config config) {
    this.config = config;
  }

  @Override
  public NavigableMap<String, byte[]> split(Occasion occasion, Memory memory, LayerSamples layer) {
    return new TreeMap<>(Map.of("", layer.toBytes()));
  }

  @Override
  public byte[] fit(Occasion occasion, Memory memory, Task task, ResultList results) {
    FieldConfig field = config.field().orElseThrow();
    LayerTraits traits = LayerTraits.of(config, task.layer());
    LayerSamples samples = LayerSamples.of(task.layer(), task.content(), config);
    Readings window = samples.samples();
    Layer layer = Layer.of(task.layer(), traits.transform().orElse(Transform.NONE), window);
    Lambda lambda =
        field.lambda().fitted()
            ? new Lambda(memory.getNumbers(LAMBDA).map(last -> last[0]).orElse(0.0), true)
            : field.lambda();
    int[] present =
        IntStream.range(0, window.size()).filter(i -> !Double.isNaN(window.value(i, 0))).toArray();
    Surroundings surroundings = new Surroundings(config.space(), window.positionsOf(present));

    FixedFit fit = new FixedFit(field, traits, layer, lambda);
    List<Alert> alerts = List.of();
    if (traits.isMeasured() && (field.excludeFlagged() || config.alerts().isPresent())) {
      Watches watches = new Watches(traits, memory, window, present, surroundings::neighbours);
      fit.screen(watches.floors(), watches.stuck(layer));
      if (occasion.learns() && config.alerts().isPresent()) {
        alerts =
            watches.judge(
                layer,
                fit,
                !config.input().sensor().isEmpty(),
                Following.cadence(config.windows()));
      }
    }
    if (fit.mapped().status() == FitStatus.OK) {
      memory.putNumbers(LAMBDA, fit.mapped().field().orElseThrow().lambda());
    }

    FieldRecords records = new FieldRecords(config, occasion.label(), layer.name());
    results.add(FitRecords.fixed(config, occasion.label(), layer, fit.mapped(), fit.excluded()));
    records.addPoints(
        fit.predict(
            kriged -> kriged.predict(field.points()), surroundings.supports(field.points())),
        results);
    boolean skewed =
        layer.transform() != Transform.NONE
            || traits.quantity().hasLimits()
            || traits.quantity().isCircular();
    field
        .grid()
        .ifPresent(
            grid ->
                fit.predict(
                        kriged -> kriged.predict(grid.centres()),
                        surroundings.supports(grid.places()))
                    .ifPresent(predicted -> records.addGrid(grid, predicted, skewed, results)));
    if (traits.isMeasured() && field.residuals()) {
      new SiteRecords(config, occasion.label(), layer.name())
          .addResiduals(
              layer.indices().length,
              k -> check(fit.verdict(samples.sample(layer.indices()[k]).orElseThrow(), k)),
              results);
    }
    alerts.forEach(
        alert ->
            results.add(
                AlertRecords.of(occasion.label(), layer.name(), traits.quantity(), alert, false)));
    return new byte[0];
  }

  @Override
  public void blend(
      Occasion occasion,
      Memory memory,
      String layer,
      NavigableMap<String, byte[]> shares,
      ResultList results) {
    // One patch has nothing to join.
  }

  private static Outcome.Check check(Verdict verdict) {
    Sample sample = verdict.sample();
    return new Outcome.Check(
        new Site(sample.sensor(), sample.position(), sample.covariates()),
        sample.time(),
        sample.value(),
        sample.weight(),
        verdict.expected().orElse(Double.NaN),
        verdict.score(),
        verdict.flagged());
  }
}
