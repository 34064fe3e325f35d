package io.fieldstream.output.results;

import io.fieldstream.avro.SignalTest;
import io.fieldstream.avro.SourceValuesRecord;
import io.fieldstream.avro.SourcesRecord;
import io.fieldstream.config.Config;
import io.fieldstream.config.SourcesConfig;
import io.fieldstream.separation.DimensionTest;
import io.fieldstream.separation.Separation;
import io.fieldstream.separation.Sources;
import io.fieldstream.separation.Tracks;
import io.fieldstream.window.Layout;
import io.fieldstream.window.Readings;
import io.fieldstream.wire.Lists;
import io.fieldstream.wire.Output;
import io.fieldstream.wire.Result;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Makes one window's sources into records. */
public final class SourceRecords {
  private final Config config;
  private final SourcesConfig wanted;
  private final WindowLabel label;
  private final Readings window;
  private final int[] complete;
  private final ResultList results;

  public SourceRecords(Config config, WindowLabel label, Readings window, ResultList results) {
    this.config = config;
    this.wanted = config.sources().orElseThrow();
    this.label = label;
    this.window = window;
    this.results = results;
    complete = IntStream.range(0, window.size()).filter(window::isComplete).toArray();
  }

  /** The record of a separation that could not be computed at all. */
  public static Result failed(Config config, WindowLabel label) {
    return new Result(
        Output.SOURCES,
        label.key(),
        SourcesRecord.newBuilder()
            .setWindowStart(label.start())
            .setWindowEnd(label.end())
            .setFinal$(label.isFinal())
            .setStatus("failed")
            .setVariables(config.variables())
            .setN(0)
            .setIncomplete(0)
            .setTests(List.of())
            .build());
  }

  /** Adds a separation; it has tracks if it has sources. */
  public void add(WindowSums network, Separation separation, Optional<Tracks> followed) {
    SourcesRecord record =
        new SourcesRecord(
            label.start(),
            label.end(),
            label.isFinal(),
            separation.status().toString(),
            config.variables(),
            network.sums().n(),
            network.incomplete(),
            null,
            null,
            null,
            null,
            null,
            null,
            List.of());
    results.add(new Result(Output.SOURCES, label.key(), record));
    separation
        .sources()
        .ifPresent(
            sources -> {
              Tracks tracks = followed.orElseThrow();
              record.setUnmixing(Lists.of(sources.unmixing()));
              record.setMixing(Lists.of(sources.mixing()));
              record.setStrength(Lists.of(sources.strength()));
              record.setTrack(Lists.of(tracks.track()));
              record.setTrackSign(Lists.of(tracks.sign()));
              if (wanted.test()) {
                addTests(record, sources);
              }
              if (wanted.values()) {
                addValues(sources, tracks);
              }
            });
  }

  /** Each sample's value of the source on a track; NaN where the sample lacks a variable. */
  public double[] valuesOnTrack(Sources sources, Tracks tracks, int track) {
    double[] values = Layout.absent(window.size());
    for (int i : complete) {
      values[i] = byTrack(sources, tracks, i)[track];
    }
    return values;
  }

  /** Resampling is slow, so provisional records go without it. */
  private void addTests(SourcesRecord record, Sources sources) {
    List<DimensionTest> asymptotic = sources.tests();
    List<DimensionTest> resampled =
        wanted
            .bootstrap()
            .filter(unused -> label.isFinal())
            .map(
                bootstrap ->
                    bootstrap.tests(
                        config.space(),
                        config.kernels(),
                        window.positionsOf(complete),
                        window.valuesOf(complete, 0, config.variables().size())))
            .orElse(List.of());
    record.setTests(
        asymptotic.stream()
            .map(
                test ->
                    new SignalTest(
                        test.signals(),
                        test.statistic(),
                        test.df(),
                        test.pValue(),
                        resampled.isEmpty() ? null : resampled.get(test.signals()).pValue()))
            .toList());
    record.setSignals(
        DimensionTest.signals(resampled.isEmpty() ? asymptotic : resampled, wanted.level()));
  }

  private void addValues(Sources sources, Tracks tracks) {
    results.add(
        complete.length,
        k -> {
          int i = complete[k];
          return new Result(
              Output.SOURCE_VALUES,
              label.sampleKey("", window, i),
              new SourceValuesRecord(
                  label.start(),
                  label.end(),
                  label.isFinal(),
                  window.sensor(i),
                  WindowLabel.timeOf(window, i),
                  Lists.of(window.position(i)),
                  Lists.of(byTrack(sources, tracks, i))));
        });
  }

  private double[] byTrack(Sources sources, Tracks tracks, int sample) {
    double[] byRank = sources.at(window.values(), sample * window.layout().width());
    double[] values = new double[byRank.length];
    for (int source = 0; source < values.length; source++) {
      values[tracks.track()[source]] = tracks.sign()[source] * byRank[source];
    }
    return values;
  }
}
