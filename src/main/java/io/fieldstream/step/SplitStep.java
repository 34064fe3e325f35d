package io.fieldstream.step;

import io.fieldstream.config.Config;
import io.fieldstream.config.SourcesConfig;
import io.fieldstream.covariance.CovarianceSums;
import io.fieldstream.incident.Circumstances;
import io.fieldstream.output.results.SourceRecords;
import io.fieldstream.output.results.WindowSums;
import io.fieldstream.separation.Separation;
import io.fieldstream.separation.Tracks;
import io.fieldstream.step.fixed.FixedModel;
import io.fieldstream.step.fixed.Watches;
import io.fieldstream.step.task.LayerSamples;
import io.fieldstream.step.task.Memory;
import io.fieldstream.step.task.Model;
import io.fieldstream.step.task.Occasion;
import io.fieldstream.step.task.StepOutput;
import io.fieldstream.step.task.Task;
import io.fieldstream.stored.Part;
import io.fieldstream.stored.PartKind;
import io.fieldstream.stored.TaskKind;
import io.fieldstream.window.Readings;
import io.fieldstream.wire.Stored;
import io.fieldstream.wire.Unpacker;
import io.fieldstream.wire.Version1;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;

/** From the shards' parts of a window to its sources, and a task for each layer and patch. */
public final class SplitStep {
  private static final String TRACKS = "tracks";

  private final Config config;
  private final Model model;

  public SplitStep(Config config, Model model) {
    this.config = config;
    this.model = model;
  }

  /** Consumes the parts, so that their bytes can be freed early. */
  public StepOutput run(Occasion occasion, Memory memory, Deque<Part> parts) {
    List<WindowSums> shards = new ArrayList<>();
    NavigableMap<Long, CovarianceSums> tiles = new TreeMap<>();
    // Sorting makes results the same to the last bit in any order of arrival.
    Readings window = unpack(parts, shards, tiles).sorted();
    return run(occasion, memory, window, shards, List.copyOf(tiles.values()));
  }

  /** The same from the window's sorted samples, and the sums of its shards and of its tiles. */
  public StepOutput run(
      Occasion occasion,
      Memory memory,
      Readings window,
      List<WindowSums> shards,
      List<CovarianceSums> tiles) {

    StepOutput output = StepOutput.empty();
    if (config.field().isPresent()) {
      output
          .tasks()
          .addAll(
              model.splitVariables(occasion, memory, config.variables(), window, output.results()));
      Circumstances circumstances =
          new Circumstances(
              window.size() == 0,
              window.size() < Circumstances.FEWEST_COMPARED,
              occasion.notes().inForce(occasion.window()));
      if (config.alerts().isPresent()
          && (occasion.learns() || occasion.isHistory())
          && !circumstances.equals(Circumstances.USUAL)) {
        output.tasks().add(new Task("", "", TaskKind.CIRCUMSTANCES, circumstances.toBytes()));
      }
    }
    if (config.sources().isPresent() && !shards.isEmpty()) {
      SourceRecords records = new SourceRecords(config, occasion.label(), window, output.results());
      WindowSums network = shards.stream().reduce(WindowSums::combine).orElseThrow();
      SourcesConfig wanted = config.sources().get();
      Separation separation =
          wanted.byTile()
              ? Separation.ofTiles(network.sums(), tiles, wanted.statistic())
              : Separation.of(network.sums(), wanted.statistic());
      Optional<Tracks> tracks =
          separation
              .sources()
              .map(
                  sources ->
                      Tracks.follow(memory.getNumbers(TRACKS).orElse(new double[0]), sources));
      records.add(network, separation, tracks);
      tracks.ifPresent(
          followed -> {
            memory.putNumbers(TRACKS, followed.unmixing());
            for (int source = 0; source < wanted.maps(); source++) {
              int track = followed.track()[source];
              double[] values =
                  records.valuesOnTrack(separation.sources().orElseThrow(), followed, track);
              output
                  .tasks()
                  .addAll(
                      model.tasks(
                          occasion,
                          memory,
                          LayerSamples.of("source-" + track, window, i -> values[i])));
            }
          });
    }
    return output;
  }

  private Readings unpack(
      Deque<Part> parts, List<WindowSums> shards, Map<Long, CovarianceSums> tiles) {
    Readings samples =
        new Readings(
            config.layout(),
            parts.stream()
                .filter(part -> part.getKind() == PartKind.SAMPLES)
                .mapToInt(part -> new Unpacker(Stored.bytes(part.getContent())).getInt())
                .sum());
    while (!parts.isEmpty()) {
      Part part = parts.removeFirst();
      byte[] content = Stored.bytes(part.getContent());
      if (part.getKind() == PartKind.SUMS) {
        shards.add(WindowSums.of(content, config));
      } else if (part.getKind() == PartKind.TILE_SUMS) {
        tiles.put(part.getIndex(), WindowSums.of(content, config).sums());
      } else if (part.getKind() == PartKind.SAMPLES) {
        new Unpacker(content).appendReadings(samples);
      }
    }
    return samples;
  }

  /** What stands for the window's results when {@link #run} fails. */
  public StepOutput failed(Occasion occasion, String cause) {
    StepOutput output = StepOutput.empty();
    config
        .sources()
        .ifPresent(unused -> output.results().add(SourceRecords.failed(config, occasion.label())));
    config
        .field()
        .ifPresent(
            unused ->
                config
                    .variables()
                    .forEach(name -> output.tasks().add(Task.failed(name, "", cause))));
    return output;
  }

  /**
   * Spreads the one memory of format version 1 over today's.
   *
   * @param own this step's memory
   * @return the memory of each layer's fit
   */
  public static Map<String, Memory> inherit(Version1.MergeMemory old, Memory own) {
    own.putNumbers(TRACKS, old.tracks());
    Map<String, Memory> layers = new TreeMap<>();
    Function<String, Memory> of =
        layer -> layers.computeIfAbsent(layer, unused -> new Memory(Map.of()));
    old.lambdas().forEach((layer, lambda) -> of.apply(layer).putNumbers(FixedModel.LAMBDA, lambda));
    old.sensors()
        .forEach(
            (layer, sensors) -> sensors.forEach(of.apply(layer).section(Watches.INHERITED)::put));
    return layers;
  }
}
