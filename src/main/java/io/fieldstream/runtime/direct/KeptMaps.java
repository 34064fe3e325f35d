package io.fieldstream.runtime.direct;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import io.fieldstream.config.Config;
import io.fieldstream.output.export.ReportSource;
import io.fieldstream.output.export.SitingTable;
import io.fieldstream.step.FitInput;
import io.fieldstream.step.MapDrawer;
import io.fieldstream.step.task.Occasion;
import io.fieldstream.stored.FitInputPiece;
import io.fieldstream.window.Windows;
import io.fieldstream.wire.AvroJson;
import io.fieldstream.wire.Output;
import io.fieldstream.wire.Stored;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** What the shown windows' maps can be drawn from, on disk. Thread-safe. */
final class KeptMaps implements AutoCloseable {
  private final Config config;
  private final Pile pile;

  /** The start of each shown window. */
  private final NavigableMap<Long, String> shown = new ConcurrentSkipListMap<>();

  /** The last window, whose forecasts and advice on siting are shown. */
  private volatile long last = Windows.NONE;

  KeptMaps(Config config, Path scratch) {
    this.config = config;
    pile = new Pile(scratch);
  }

  /** Notes that a window will be looked at. */
  void show(Occasion occasion) {
    shown.put(occasion.window(), occasion.label().key());
    if (occasion.latest()) {
      last = occasion.window();
    }
  }

  boolean wants(long window) {
    return (config.following().onDemand() || window == last) && shown.containsKey(window);
  }

  void add(FitInput input) {
    input.toPieces(config).forEach(piece -> pile.add(input.window(), piece));
  }

  /**
   * Some written results, with the shown windows as their only ones to look at, and their grids.
   */
  ReportSource over(ReportSource written) {
    MapDrawer drawer = new MapDrawer(config);
    Map<String, Long> numbers = new LinkedHashMap<>();
    shown.forEach((window, start) -> numbers.put(start, window));
    return new ReportSource() {
      @Override
      public List<String> windows() throws IOException {
        return written.windows();
      }

      @Override
      public List<String> showable() {
        return List.copyOf(numbers.keySet());
      }

      @Override
      public void forEach(Output output, Consumer<JsonNode> action) throws IOException {
        written.forEach(output, action);
      }

      @Override
      public void forEach(Output output, String window, Consumer<JsonNode> action)
          throws IOException {
        Long number = numbers.get(window);
        if (output != Output.GRID || number == null || !config.following().onDemand()) {
          written.forEach(output, window, action);
          return;
        }
        forEachAhead(window, 0, action);
      }

      @Override
      public void forEachAhead(String window, int lead, Consumer<JsonNode> action) {
        kept(window)
            .values()
            .forEach(
                own ->
                    drawer
                        .grid(FitInput.of(own, config), lead)
                        .forEach(block -> action.accept(AvroJson.toTree(block))));
      }

      @Override
      public ArrayNode siting(String variable, Set<String> references) {
        return SitingTable.latest(
            showable(),
            window ->
                drawer.siting(
                    variable,
                    FitInput.of(kept(window).getOrDefault(variable, List.of()), config),
                    references));
      }

      /** The pieces of each layer in a window. */
      private Map<String, List<byte[]>> kept(String window) {
        Long number = numbers.get(window);
        List<byte[]> pieces = new ArrayList<>();
        if (number != null && wants(number)) {
          pile.forEach(number, pieces::add);
        }
        return pieces.stream()
            .collect(
                Collectors.groupingBy(
                    piece -> Stored.read(piece, FitInputPiece.class).getLayer(),
                    TreeMap::new,
                    Collectors.toList()));
      }
    };
  }

  @Override
  public void close() throws IOException {
    pile.close();
  }
}
