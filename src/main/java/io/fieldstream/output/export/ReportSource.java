package io.fieldstream.output.export;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.fieldstream.output.raster.Frame;
import io.fieldstream.output.raster.Raster;
import io.fieldstream.wire.Output;
import java.io.IOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * The results that a report and a folder of maps are made from. Records are as an output's JSON has
 * them, and an output that the config lacks has none.
 */
public interface ReportSource {
  /** The starts of the windows that have a fit, in order; or the one word {@code all}. */
  List<String> windows() throws IOException;

  /** Those of the windows whose maps and sensors can be had. */
  default List<String> showable() throws IOException {
    return windows();
  }

  /**
   * Passes on every record of {@code fits}, {@code scores}, {@code calibration}, {@code incidents}
   * or {@code rejected}.
   */
  void forEach(Output output, Consumer<JsonNode> action) throws IOException;

  /**
   * Passes on one window's records of {@code fits}, {@code grid}, {@code residuals} or {@code
   * filled}, or the {@code forecasts} that it issues. Windows are asked for in any order, and only
   * those that will be shown.
   */
  void forEach(Output output, String window, Consumer<JsonNode> action) throws IOException;

  /** Passes on the blocks of the grids that a window forecasts at a lead, if they can be drawn. */
  default void forEachAhead(String window, int lead, Consumer<JsonNode> action) {}

  /** A variable's rows of the {@link SitingTable}, if they can be had. */
  default ArrayNode siting(String variable, Set<String> references) {
    return JsonNodeFactory.instance.arrayNode();
  }

  /** The frames that a window forecasts at a lead, one for each variable that has a forecast. */
  default List<Frame> forecast(String window, int lead) throws IOException {
    Map<String, Frame> frames = new LinkedHashMap<>();
    Function<JsonNode, Frame> frameOf =
        record ->
            frames.computeIfAbsent(
                record.path("variable").asText(), name -> new Frame(window, name));
    forEach(Output.FITS, window, fit -> frameOf.apply(fit).setFit(fit));
    forEach(Output.FORECASTS, window, record -> frameOf.apply(record).addForecast(record, lead));
    forEachAhead(window, lead, block -> frameOf.apply(block).addBlock(block));
    return frames.values().stream().filter(Frame::hasValues).toList();
  }

  /** A window's frames, one for each variable. */
  default List<Frame> frames(String window) throws IOException {
    Map<String, Frame> frames = new LinkedHashMap<>();
    for (Map.Entry<Output, BiConsumer<Frame, JsonNode>> part :
        List.<Map.Entry<Output, BiConsumer<Frame, JsonNode>>>of(
            Map.entry(Output.FITS, Frame::setFit),
            Map.entry(Output.GRID, Frame::addBlock),
            Map.entry(Output.RESIDUALS, Frame::addResidual),
            Map.entry(Output.FILLED, Frame::addFilled))) {
      forEach(
          part.getKey(),
          window,
          record ->
              part.getValue()
                  .accept(
                      frames.computeIfAbsent(
                          record.path("variable").asText(), name -> new Frame(window, name)),
                      record));
    }
    return List.copyOf(frames.values());
  }

  /** A window's grids, by variable. */
  default Map<String, Raster> rasters(String window) throws IOException {
    Map<String, Frame> frames = new HashMap<>();
    forEach(
        Output.GRID,
        window,
        block ->
            frames
                .computeIfAbsent(block.path("variable").asText(), name -> new Frame(window, name))
                .addBlock(block));
    return frames.values().stream()
        .collect(Collectors.toMap(Frame::variable, frame -> frame.raster().orElseThrow()));
  }
}
