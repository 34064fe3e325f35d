package io.fieldstream.step;

import com.fasterxml.jackson.databind.node.ArrayNode;
import io.fieldstream.avro.GridRecord;
import io.fieldstream.avro.PredictionRecord;
import io.fieldstream.config.Config;
import io.fieldstream.config.FieldConfig;
import io.fieldstream.kriging.Places;
import io.fieldstream.kriging.Quantity;
import io.fieldstream.model.posterior.Atlas;
import io.fieldstream.model.posterior.Chart;
import io.fieldstream.model.posterior.Predictions;
import io.fieldstream.model.posterior.Targets;
import io.fieldstream.output.results.FieldRecords;
import io.fieldstream.output.results.ResultList;
import io.fieldstream.output.results.WindowLabel;
import io.fieldstream.step.products.SitingAdvice;
import io.fieldstream.step.task.LayerTraits;
import java.lang.ref.SoftReference;
import java.nio.ByteBuffer;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.LongStream;

/**
 * Draws the learned model's maps of any window from what was kept of it, to the very numbers that
 * the processor published or would have. Thread-safe.
 */
public final class MapDrawer {
  /**
   * The charts that are kept solved. Each lasts an epoch, so stepping through time mostly finds
   * one.
   */
  private static final int CHARTS = 256;

  private final Config config;
  private final Optional<Targets> grid;
  private final Map<ByteBuffer, SoftReference<Chart>> charts = new LinkedHashMap<>(16, 0.75f, true);

  public MapDrawer(Config config) {
    this.config = config;
    grid =
        config
            .field()
            .flatMap(FieldConfig::grid)
            .map(cells -> new Targets(config.space(), cells.places(), List.of()));
  }

  private synchronized Chart chart(byte[] bytes) {
    SoftReference<Chart> known = charts.get(ByteBuffer.wrap(bytes));
    Chart chart = known == null ? null : known.get();
    if (chart == null) {
      chart = Chart.of(bytes, config.space());
      charts.put(ByteBuffer.wrap(bytes), new SoftReference<>(chart));
      charts.keySet().removeIf(oldest -> charts.size() > CHARTS);
    }
    return chart;
  }

  /** The blend of some patches at a lead, if they are atlases and any has a map there. */
  private Optional<Predictions> predict(List<FitInput> patches, int lead, Targets targets) {
    List<Atlas> atlases = atlases(patches);
    return Optional.of(atlases)
        .filter(all -> all.stream().anyMatch(atlas -> atlas.byLead().containsKey(lead)))
        .map(
            all ->
                Predictions.blend(
                    targets,
                    all.parallelStream().map(atlas -> atlas.at(targets, lead)).toList(),
                    quantity(patches)));
  }

  private Quantity quantity(List<FitInput> patches) {
    return LayerTraits.of(config, patches.get(0).task().layer()).quantity();
  }

  /** None unless all of some patches are atlases. */
  private List<Atlas> atlases(List<FitInput> patches) {
    return !patches.stream().allMatch(FitInput::isAtlas)
        ? List.of()
        : patches.stream()
            .map(patch -> Atlas.of(patch.task().content(), quantity(patches), this::chart))
            .sorted(Comparator.comparingInt(atlas -> atlas.cell().name()))
            .toList();
  }

  /**
   * Where more sensors would help a layer's map most, and which it would miss least.
   *
   * @param kept the sensors that are never spare
   */
  public ArrayNode siting(String layer, List<FitInput> patches, Set<String> kept) {
    return new SitingAdvice(config).rows(layer, atlases(patches), kept);
  }

  private FieldRecords records(Config wanted, List<FitInput> patches, int lead) {
    FitInput first = patches.get(0);
    boolean isFinal = patches.stream().allMatch(FitInput::isFinal);
    return new FieldRecords(
        wanted,
        WindowLabel.of(config.windows(), first.window() + lead, isFinal),
        first.task().layer());
  }

  /**
   * The blocks of a layer's grid; none if it has no map.
   *
   * @param patches what was kept of each of the layer's patches in a window
   * @param lead 0 for that window's own map, or one of the forecasts' leads
   */
  public List<GridRecord> grid(List<FitInput> patches, int lead) {
    ResultList results = new ResultList();
    grid.flatMap(cells -> predict(patches, lead, cells))
        .ifPresent(
            found ->
                records(config, patches, lead)
                    .addGrid(
                        config.field().orElseThrow().grid().orElseThrow(),
                        FieldRecords.Predicted.of(found),
                        true,
                        results));
    return LongStream.range(0, results.size())
        .mapToObj(i -> (GridRecord) results.get(i).value())
        .toList();
  }

  /** The same at one place, which is a known site if it has that site's sensor as its id. */
  public Optional<PredictionRecord> at(List<FitInput> patches, int lead, String id, Places place) {
    return predict(patches, lead, new Targets(config.space(), place, List.of(id)))
        .map(
            found -> {
              ResultList results = new ResultList();
              records(config.predictingAt(id, place), patches, lead)
                  .addPoints(
                      Optional.of(FieldRecords.Predicted.of(found)).filter(unused -> found.has(0)),
                      (record, point) ->
                          record.setBackground(
                              config.hasBackground(record.getVariable())
                                  ? found.isBacked(point)
                                  : null),
                      results);
              return (PredictionRecord) results.get(0).value();
            });
  }
}
