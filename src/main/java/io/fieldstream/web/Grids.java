package io.fieldstream.web;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fieldstream.avro.GridRecord;
import io.fieldstream.config.Config;
import io.fieldstream.kriging.Places;
import io.fieldstream.output.results.WindowLabel;
import io.fieldstream.step.FitInput;
import io.fieldstream.step.MapDrawer;
import io.fieldstream.wire.AvroJson;
import io.fieldstream.wire.Topics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** A window's grid: the one that was published, or else one that is drawn now. Thread-safe. */
final class Grids {
  /** The page asks for a window's neighbours too, and for the same grid in several formats. */
  private static final int KEPT = 6;

  private record Drawn(List<byte[]> pieces, List<JsonNode> blocks) {}

  private final Subscription subscription;
  private final Config config;
  private final MapDrawer drawer;
  private final Map<List<String>, Drawn> recent = new LinkedHashMap<>(16, 0.75f, true);

  Grids(Subscription subscription) {
    this.subscription = subscription;
    config = subscription.config;
    drawer = new MapDrawer(config);
  }

  /** The output whose windows are those that have a grid. */
  String indexedBy() {
    return config.following().onDemand() ? "fits" : "grid";
  }

  /** A layer's blocks, in order, as a window has them or forecasts them; none if it has no map. */
  List<JsonNode> blocks(String window, String layer, int lead) {
    if (lead == 0) {
      List<JsonNode> published =
          subscription.history.find("grid", window, WindowLabel.escape(layer)).stream()
              .map(subscription::json)
              .toList();
      if (!config.following().onDemand()
          || (!published.isEmpty()
              && published.size() == published.get(0).path("blocks").asInt()
              && isCurrent(published.get(0), window, layer))) {
        return published;
      }
    }
    List<String> key = List.of(window, layer, Integer.toString(lead));
    List<byte[]> pieces =
        subscription.history.find(Topics.FIT_INPUTS, window, WindowLabel.escape(layer));
    // One is drawn at a time, so that the processor keeps the other cores.
    synchronized (recent) {
      Drawn drawn = recent.get(key);
      if (drawn == null || !drawn.pieces.equals(pieces)) {
        int revision = revision(window, layer);
        List<GridRecord> blocks = drawer.grid(FitInput.of(pieces, config), lead);
        blocks.forEach(block -> block.setRevision(revision));
        drawn = new Drawn(pieces, blocks.stream().map(AvroJson::toTree).toList());
        recent.put(key, drawn);
        recent.keySet().removeIf(oldest -> recent.size() > KEPT);
      }
      return drawn.blocks;
    }
  }

  /** A window's later passes publish no grid if another window is waiting by then. */
  private boolean isCurrent(JsonNode block, String window, String layer) {
    return subscription.history.find("fits", window, WindowLabel.escape(layer)).stream()
        .map(subscription::json)
        .allMatch(
            fit ->
                fit.path("final").equals(block.path("final"))
                    && fit.path("revision").asInt() == block.path("revision").asInt());
  }

  private int revision(String window, String layer) {
    return subscription.history.find("fits", window, WindowLabel.escape(layer)).stream()
        .mapToInt(fit -> subscription.json(fit).path("revision").asInt())
        .max()
        .orElse(0);
  }

  /** The blocks of one layer, or of all. */
  Stream<JsonNode> blocks(String window, Optional<String> layer, int lead) {
    return layer
        .map(Stream::of)
        .orElseGet(
            () ->
                subscription.history.find("fits", window, "").stream()
                    .map(fit -> subscription.json(fit).path("variable").asText()))
        .flatMap(name -> blocks(window, name, lead).stream());
  }

  /** The rows of advice on siting that a window gives. */
  ArrayNode siting(String window, String layer, Set<String> kept) {
    List<byte[]> pieces =
        subscription.history.find(Topics.FIT_INPUTS, window, WindowLabel.escape(layer));
    synchronized (recent) {
      return drawer.siting(layer, FitInput.of(pieces, config), kept);
    }
  }

  /** The learned model's prediction at one place, if what it is drawn from is kept. */
  Optional<ObjectNode> at(String window, String layer, int lead, String id, Places place) {
    List<byte[]> pieces =
        subscription.history.find(Topics.FIT_INPUTS, window, WindowLabel.escape(layer));
    return drawer
        .at(FitInput.of(pieces, config), lead, id, place)
        .map(record -> (ObjectNode) AvroJson.toTree(record));
  }
}
