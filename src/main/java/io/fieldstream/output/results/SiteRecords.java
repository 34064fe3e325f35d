package io.fieldstream.output.results;

import io.fieldstream.avro.FilledReading;
import io.fieldstream.avro.FilledRecord;
import io.fieldstream.avro.ForecastAbove;
import io.fieldstream.avro.ForecastReading;
import io.fieldstream.avro.ForecastRecord;
import io.fieldstream.avro.ResidualRecord;
import io.fieldstream.config.Config;
import io.fieldstream.kriging.Transform;
import io.fieldstream.model.engine.Filled;
import io.fieldstream.model.engine.Outcome;
import io.fieldstream.window.Windows;
import io.fieldstream.wire.Lists;
import io.fieldstream.wire.Output;
import io.fieldstream.wire.Stored;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;

/** Makes one layer's results for its sites into records: residuals, filled values and forecasts. */
public final class SiteRecords {
  private final Config config;
  private final WindowLabel label;
  private final String layer;
  private final String prefix;
  private final boolean calibrated;

  public SiteRecords(Config config, WindowLabel label, String layer) {
    this.config = config;
    this.label = label;
    this.layer = layer;
    prefix = WindowLabel.escape(layer) + "/";
    calibrated = config.marks().corrects(layer);
  }

  public void addResiduals(int count, IntFunction<Outcome.Check> checks, ResultList results) {
    results.add(Output.RESIDUALS, count, i -> residual(checks.apply(i)), this::key);
  }

  private ResidualRecord residual(Outcome.Check check) {
    ResidualRecord record = new ResidualRecord();
    record.setWindowStart(label.start());
    record.setWindowEnd(label.end());
    record.setFinal$(label.isFinal());
    record.setVariable(layer);
    record.setSensor(check.site().sensor());
    record.setTime(check.time() == Windows.NONE ? null : Instant.ofEpochMilli(check.time()));
    record.setPosition(Lists.of(check.site().position()));
    record.setValue(check.value());
    record.setFlagged(check.flagged());
    if (!Double.isNaN(check.expected())) {
      record.setExpected(check.expected());
      record.setScore(check.score());
    }
    return record;
  }

  private String key(ResidualRecord record) {
    return label.sampleKey(
        prefix, record.getSensor(), record.getTime(), Lists.toArray(record.getPosition()));
  }

  /** Adds a window's fills, and those of earlier windows that hindsight has made again. */
  public void addFills(long window, List<Filled> fills, ResultList results) {
    results.add(Output.FILLED, fills.size(), i -> filled(window, fills.get(i)), this::key);
  }

  private FilledRecord filled(long window, Filled fill) {
    WindowLabel own =
        fill.window() == window ? label : WindowLabel.of(config.windows(), fill.window(), true);
    FilledRecord record = new FilledRecord();
    record.setWindowStart(own.start());
    record.setWindowEnd(own.end());
    record.setFinal$(own.isFinal());
    record.setVariable(layer);
    record.setSensor(fill.site().sensor());
    record.setPosition(Lists.of(fill.site().position()));
    Transform.Estimate reading = fill.reading();
    record.setValue(reading == null ? fill.raw() : reading.mean());
    record.setBelowLimit(fill.censored());
    if (calibrated) {
      record.setCorrected(reading == null ? fill.measured() : reading.mean());
    }
    record.setMeasured(reading == null);
    if (reading != null) {
      record.setReading(
          new FilledReading(
              reading.mean(), reading.standardError(), reading.lower(), reading.upper()));
      record.setFlaggedValue(Double.isNaN(fill.measured()) ? null : fill.raw());
    }
    if (config.following().hindsight()) {
      // Each revision of the window leaves room for hindsight's, so that the number only ever
      // rises.
      record.setRevision(Filled.LOOKS * fill.revision() + fill.looks());
    }
    return record;
  }

  private String key(FilledRecord record) {
    return new WindowLabel(record.getWindowStart(), record.getWindowEnd(), true)
        .sampleKey(prefix, record.getSensor(), null, Lists.toArray(record.getPosition()));
  }

  /** Adds records as format version 2 handed them from stage to stage. */
  public void addStored(List<ByteBuffer> residuals, List<ByteBuffer> fills, ResultList results) {
    results.add(
        Output.RESIDUALS,
        residuals.size(),
        i -> Stored.read(Stored.bytes(residuals.get(i)), ResidualRecord.class),
        this::key);
    results.add(
        Output.FILLED,
        fills.size(),
        i -> Stored.read(Stored.bytes(fills.get(i)), FilledRecord.class),
        this::key);
  }

  /** Adds the forecasts that a window issues, for sensors or else for points. */
  public void addForecasts(
      long window,
      List<Outcome.Ahead> forecasts,
      boolean ofPoints,
      IntFunction<List<ForecastAbove>> chances,
      ResultList results) {
    Map<Integer, WindowLabel> targets = new HashMap<>();
    config
        .following()
        .leads()
        .forEach(lead -> targets.put(lead, WindowLabel.of(config.windows(), window + lead, true)));
    results.add(
        Output.FORECASTS,
        forecasts.size(),
        i -> {
          Outcome.Ahead ahead = forecasts.get(i);
          WindowLabel target =
              targets.computeIfAbsent(
                  ahead.lead(), lead -> WindowLabel.of(config.windows(), window + lead, true));
          Transform.Estimate reading = ahead.reading();
          ForecastRecord record = new ForecastRecord();
          record.setWindowStart(target.start());
          record.setWindowEnd(target.end());
          record.setFinal$(label.isFinal());
          record.setVariable(layer);
          record.setLead(ahead.lead());
          record.setAbove(chances.apply(i));
          record.setIssued(label.start());
          record.setSensor(ofPoints ? null : ahead.site().sensor());
          record.setPoint(ofPoints ? ahead.site().sensor() : null);
          record.setPosition(Lists.of(ahead.site().position()));
          record.setReading(
              new ForecastReading(
                  reading.mean(), reading.standardError(), reading.lower(), reading.upper()));
          return record;
        },
        record ->
            label.key(
                prefix + WindowLabel.escape(ofPoints ? record.getPoint() : record.getSensor()),
                ofPoints ? "point" : "sensor",
                record.getLead()));
  }
}
