package io.fieldstream.output.results;

import io.fieldstream.avro.PeriodAbove;
import io.fieldstream.avro.PeriodReading;
import io.fieldstream.avro.PeriodRecord;
import io.fieldstream.config.AreasConfig;
import io.fieldstream.config.Config;
import io.fieldstream.kriging.Quantity;
import io.fieldstream.kriging.Transform;
import io.fieldstream.model.Moments;
import io.fieldstream.question.period.Books;
import io.fieldstream.question.period.Ledger;
import io.fieldstream.question.period.Periods;
import io.fieldstream.question.period.Size;
import io.fieldstream.question.period.Subject;
import io.fieldstream.question.period.Sums;
import io.fieldstream.wire.Lists;
import io.fieldstream.wire.Output;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Makes one variable's periods into records. */
public final class PeriodRecords {
  private final Periods periods;
  private final Optional<AreasConfig> areas;
  private final Map<String, Integer> areaNumbers = new HashMap<>();
  private final String variable;
  private final Quantity quantity;
  private final Quantity limits;
  private final double[] thresholds;

  public PeriodRecords(Config config, String variable, Quantity quantity) {
    this.variable = variable;
    this.quantity = quantity;
    limits = Sums.limits(quantity);
    periods = config.questions().periods().orElseThrow();
    areas = config.questions().areas();
    thresholds = config.questions().thresholds(variable);
    areas.ifPresent(
        known -> known.areas().forEach(area -> areaNumbers.put(area.name(), areaNumbers.size())));
  }

  public void add(Books.Statement statement, ResultList results) {
    List<Map.Entry<Subject, Sums>> all =
        statement.ledger().sums().entrySet().stream()
            .filter(entry -> entry.getKey().kind() != Subject.Kind.NODE)
            .toList();
    Size size = periods.sizes().get(statement.span().level());
    long number = statement.span().number();
    WindowLabel label =
        new WindowLabel(
            size.start(number, periods.zone()), size.start(number + 1, periods.zone()), true);
    String sizeName = size.toString();
    String name = size.name(number);
    results.add(
        Output.PERIODS,
        all.size(),
        i -> {
          PeriodRecord record = record(statement, all.get(i).getKey(), all.get(i).getValue());
          record.setWindowStart(label.start());
          record.setWindowEnd(label.end());
          record.setSize(sizeName);
          record.setPeriod(name);
          return record;
        },
        record ->
            label.key(
                WindowLabel.escape(variable),
                sizeName,
                record.getSensor() != null
                    ? "sensor"
                    : record.getPoint() != null ? "point" : "area",
                WindowLabel.escape(
                    record.getSensor() != null
                        ? record.getSensor()
                        : record.getPoint() != null ? record.getPoint() : record.getArea())));
  }

  private PeriodRecord record(Books.Statement statement, Subject subject, Sums sums) {
    Periods.Span span = statement.span();
    PeriodRecord record = new PeriodRecord();
    record.setFinal$(true);
    record.setRevision(statement.revision());
    record.setRunning(statement.running());
    record.setVariable(variable);
    record.setSensor(subject.kind() == Subject.Kind.SENSOR ? subject.name() : null);
    record.setPoint(subject.kind() == Subject.Kind.POINT ? subject.name() : null);
    record.setArea(subject.kind() == Subject.Kind.AREA ? subject.name() : null);
    record.setPosition(Lists.of(sums.position()));
    Moments value = sums.value(quantity, quantity.summed());
    Transform.Estimate estimate = value.estimate(limits);
    record.setMean(estimate.mean());
    record.setStandardError(estimate.standardError());
    record.setLower(estimate.lower());
    record.setUpper(estimate.upper());
    sums.reading(quantity, quantity.summed())
        .map(reading -> reading.estimate(limits))
        .ifPresent(
            reading ->
                record.setReading(
                    new PeriodReading(
                        reading.mean(),
                        reading.standardError(),
                        reading.lower(),
                        reading.upper())));
    double windows = (double) (span.to() - span.from());
    record.setCovered(sums.windows() / windows);
    record.setMeasured(sums.measured() / windows);
    record.setComplete(periods.isComplete(sums.measured(), span));
    record.setSupported(sums.supported());
    Integer area = subject.kind() == Subject.Kind.AREA ? areaNumbers.get(subject.name()) : null;
    if (area != null) {
      areas.orElseThrow().population(area).ifPresent(record::setPopulation);
    }
    record.setAbove(new ArrayList<>(thresholds.length));
    for (int j = 0; j < thresholds.length; j++) {
      PeriodAbove above = new PeriodAbove();
      above.setThreshold(thresholds[j]);
      above.setChance(value.above(thresholds[j], limits));
      if (span.level() > 0) {
        above.setCount(sums.above(j));
        above.setExpectedCount(sums.expectedAbove(j));
      }
      if (area != null) {
        expose(above, statement.ledger(), area, sums.windows());
      }
      record.getAbove().add(above);
    }
    record.setCounted(span.level() > 0 ? Integer.valueOf(sums.counted()) : null);
    return record;
  }

  /** It takes each node's own mean, over the same windows; a change of config can leave none. */
  private void expose(PeriodAbove above, Ledger ledger, int area, int windows) {
    AreasConfig known = areas.orElseThrow();
    String name = known.areas().get(area).name();
    Exposure exposure =
        Exposure.of(
            known,
            area,
            node -> {
              Sums own =
                  ledger.sums().get(Subject.node(name, node - known.filling().starts()[area]));
              return own == null || own.windows() != windows
                  ? Double.NaN
                  : own.value(quantity, quantity.summed()).above(above.getThreshold(), limits);
            });
    if (!Double.isNaN(exposure.share())) {
      above.setShare(exposure.share());
      above.setPeople(exposure.people());
    }
  }
}
