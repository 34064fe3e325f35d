package io.fieldstream.step.fixed;

import io.fieldstream.config.FieldConfig;
import io.fieldstream.faults.Floors;
import io.fieldstream.faults.Screening;
import io.fieldstream.kriging.Fit;
import io.fieldstream.kriging.KrigedField;
import io.fieldstream.kriging.Lambda;
import io.fieldstream.kriging.LeaveOneOut;
import io.fieldstream.kriging.Predictions;
import io.fieldstream.kriging.Quantity;
import io.fieldstream.kriging.Samples;
import io.fieldstream.kriging.Transform.Estimate;
import io.fieldstream.learn.Sample;
import io.fieldstream.learn.Verdict;
import io.fieldstream.output.results.FieldRecords;
import io.fieldstream.output.results.Layer;
import io.fieldstream.step.task.LayerTraits;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * A layer's fit under the fixed model, read in the variable's unit. A direction has two components,
 * its cosine and its sine, and anything else one.
 */
final class FixedFit {
  private final FieldConfig field;
  private final LayerTraits traits;
  private final Quantity quantity;
  private final Layer layer;
  private final Lambda lambda;
  private final List<Samples> components;
  private final List<Fit> wholes;

  /** One for each component, or none. */
  private final List<Screening> screenings = new ArrayList<>();

  FixedFit(FieldConfig field, LayerTraits traits, Layer layer, Lambda lambda) {
    this.field = field;
    this.traits = traits;
    this.layer = layer;
    this.lambda = lambda;
    quantity = traits.quantity();
    Samples samples = layer.samples();
    components =
        quantity.isCircular()
            ? IntStream.range(0, 2)
                .mapToObj(
                    c ->
                        new Samples(
                            samples.places(),
                            Arrays.stream(samples.values())
                                .map(value -> value / perRadian())
                                .map(c == 0 ? Math::cos : Math::sin)
                                .toArray(),
                            samples.weights()))
                .toList()
            : List.of(samples);
    wholes = components.stream().map(own -> field.kriging().fit(own, lambda)).toList();
  }

  private double perRadian() {
    return quantity.period() / (2 * Math.PI);
  }

  /** Looks for gross errors. */
  void screen(Floors floors, BitSet stuck) {
    for (int c = 0; c < components.size(); c++) {
      double[] values = components.get(c).values();
      Screening.Leeway leeway =
          (k, expected, score) ->
              floors.temper(
                  score,
                  quantity.isCircular()
                      ? (values[k] - expected) * perRadian()
                      : layer.transform().invert(values[k])
                          - quantity.confine(layer.transform().invert(expected)));
      screenings.add(
          new Screening(
              field.kriging(),
              components.get(c),
              lambda,
              wholes.get(c),
              traits.rules().threshold(),
              leeway,
              stuck));
    }
  }

  private boolean excludes() {
    return field.excludeFlagged() && !screenings.isEmpty();
  }

  /** The fit of each component that maps are drawn from. */
  private List<Fit> mappedComponents() {
    return excludes() ? screenings.stream().map(Screening::cleanFit).toList() : wholes;
  }

  /** The fit to report: for a direction, that of the component which varies more. */
  Fit mapped() {
    return mappedComponents().stream()
        .reduce((a, b) -> variance(b) > variance(a) ? b : a)
        .orElseThrow();
  }

  private static double variance(Fit fit) {
    return fit.field()
        .map(kriged -> kriged.sigma2() + kriged.tau() * kriged.tau())
        .orElse(Double.POSITIVE_INFINITY);
  }

  int excluded() {
    return excludes()
        ? (int) IntStream.range(0, layer.indices().length).filter(this::isFlagged).count()
        : 0;
  }

  private boolean isFlagged(int sample) {
    return screenings.stream().anyMatch(screening -> screening.isFlagged(sample));
  }

  /** Whether the sample is flagged for its value, and not only because its sensor is stuck. */
  boolean isGross(int sample) {
    return isFlagged(sample) && Math.abs(score(sample)) > traits.rules().threshold() / 2;
  }

  /** What the unflagged samples imply. */
  double expected(int sample) {
    return value(c -> screenings.get(c).expected(sample));
  }

  double score(int sample) {
    return score(sample, expected(sample), c -> screenings.get(c).score(sample));
  }

  private double value(IntToDoubleFunction component) {
    return quantity.confine(
        quantity.isCircular()
            ? Math.atan2(component.applyAsDouble(1), component.applyAsDouble(0)) * perRadian()
            : layer.transform().invert(component.applyAsDouble(0)));
  }

  private double score(int sample, double expected, IntToDoubleFunction component) {
    return quantity.isCircular()
        ? Math.copySign(
            Math.max(Math.abs(component.applyAsDouble(0)), Math.abs(component.applyAsDouble(1))),
            quantity.difference(layer.samples().values()[sample], expected))
        : component.applyAsDouble(0);
  }

  /** One of the layer's samples against all the others, flagged or not, as LatticeKrig has it. */
  Verdict verdict(Sample sample, int index) {
    List<LeaveOneOut> others =
        wholes.stream()
            .flatMap(fit -> fit.field().stream())
            .map(KrigedField::leaveOneOut)
            .filter(known -> known.isJudged(index))
            .toList();
    if (others.size() < wholes.size()) {
      return new Verdict(sample, OptionalDouble.empty(), 0, isFlagged(index));
    }
    double expected = value(c -> others.get(c).expected(index));
    return new Verdict(
        sample,
        OptionalDouble.of(expected),
        score(index, expected, c -> others.get(c).score(index)),
        isFlagged(index));
  }

  /** The predictions at some places; absent if there is no field. */
  Optional<FieldRecords.Predicted> predict(
      Function<KrigedField, Predictions> predict, IntPredicate supported) {
    List<KrigedField> fields =
        mappedComponents().stream().flatMap(fit -> fit.field().stream()).toList();
    if (fields.size() < components.size()) {
      return Optional.empty();
    }
    List<Predictions> predictions = fields.stream().map(predict).toList();
    double[] noise = fields.stream().mapToDouble(KrigedField::tau).toArray();
    return Optional.of(
        new FieldRecords.Predicted() {
          @Override
          public Estimate field(int place) {
            return estimate(predictions, place, c -> predictions.get(c).standardError()[place]);
          }

          @Override
          public Estimate reading(int place) {
            return estimate(
                predictions,
                place,
                c -> Math.hypot(predictions.get(c).standardError()[place], noise[c]));
          }

          @Override
          public boolean isSupported(int place) {
            return supported.test(place);
          }
        });
  }

  private Estimate estimate(List<Predictions> predictions, int place, IntToDoubleFunction error) {
    double first = predictions.get(0).mean()[place];
    if (!quantity.isCircular()) {
      return quantity.confine(layer.transform().estimate(first, error.applyAsDouble(0)));
    }
    double second = predictions.get(1).mean()[place];
    double angle = Math.atan2(second, first);
    double across =
        Math.hypot(
            Math.sin(angle) * error.applyAsDouble(0), Math.cos(angle) * error.applyAsDouble(1));
    return quantity.direction(first, second, across * across);
  }
}
