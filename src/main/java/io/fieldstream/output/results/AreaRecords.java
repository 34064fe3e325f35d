package io.fieldstream.output.results;

import io.fieldstream.avro.AreaAbove;
import io.fieldstream.avro.AreaBand;
import io.fieldstream.avro.AreaRecord;
import io.fieldstream.avro.PredictedAbove;
import io.fieldstream.avro.PredictedBand;
import io.fieldstream.avro.PredictionRecord;
import io.fieldstream.config.AreasConfig;
import io.fieldstream.config.Config;
import io.fieldstream.kriging.Transform;
import io.fieldstream.question.band.Band;
import io.fieldstream.question.period.Subject;
import io.fieldstream.wire.Lists;
import io.fieldstream.wire.Output;
import java.util.ArrayList;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Makes one variable's means over areas into records, and adds to those of points. */
public final class AreaRecords {
  private final WindowLabel label;
  private final String variable;
  private final double[] thresholds;
  private final Function<Subject, Optional<Band>> bands;

  public AreaRecords(
      Config config, WindowLabel label, String variable, Function<Subject, Optional<Band>> bands) {
    this.label = label;
    this.variable = variable;
    this.bands = bands;
    thresholds = config.questions().thresholds(variable);
  }

  /** Adds a record for each area, which has no numbers if there is no field. */
  public void add(AreasConfig areas, PlaceAnswers answers, ResultList results) {
    results.add(
        Output.AREAS,
        answers.names().size(),
        a -> record(areas, answers, a),
        record -> label.key(WindowLabel.escape(variable), record.getArea()));
  }

  private AreaRecord record(AreasConfig areas, PlaceAnswers answers, int a) {
    AreaRecord record = new AreaRecord();
    record.setWindowStart(label.start());
    record.setWindowEnd(label.end());
    record.setFinal$(label.isFinal());
    record.setVariable(variable);
    record.setArea(answers.names().get(a));
    record.setPosition(Lists.of(answers.positions().get(a)));
    areas.population(a).ifPresent(record::setPopulation);
    record.setAbove(new ArrayList<>());
    if (!answers.means().has(a)) {
      return record;
    }
    Transform.Estimate estimate = answers.value(a).estimate(answers.quantity());
    record.setMean(estimate.mean());
    record.setStandardError(estimate.standardError());
    record.setLower(estimate.lower());
    record.setUpper(estimate.upper());
    record.setSupported(answers.means().supported(a));
    for (int j = 0; j < thresholds.length; j++) {
      int level = j;
      Exposure exposure = Exposure.of(areas, a, node -> answers.means().chance(node, level));
      record
          .getAbove()
          .add(
              new AreaAbove(
                  thresholds[j], answers.chance(a, j), exposure.share(), exposure.people()));
    }
    bands
        .apply(answers.subject(a))
        .ifPresent(
            band ->
                record.setBand(
                    new AreaBand(
                        band.level(), band.name(), band.colour(), band.value(), index(band))));
    return record;
  }

  /** Gives a point's prediction its chances and its band. */
  public void complete(PredictionRecord record, PlaceAnswers points, int point) {
    record.setAbove(
        Lists.view(
            thresholds.length, j -> new PredictedAbove(thresholds[j], points.chance(point, j))));
    bands
        .apply(points.subject(point))
        .ifPresent(
            band ->
                record.setBand(
                    new PredictedBand(
                        band.level(), band.name(), band.colour(), band.value(), index(band))));
  }

  private static @Nullable Integer index(Band band) {
    return band.index().isPresent() ? Integer.valueOf(band.index().getAsInt()) : null;
  }
}
