package io.fieldstream.web;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fieldstream.config.FieldConfig;
import io.fieldstream.config.Grid;
import io.fieldstream.kriging.Places;
import io.fieldstream.kriging.Quantity;
import io.fieldstream.output.export.Page;
import io.fieldstream.output.raster.Atlas;
import io.fieldstream.output.raster.Frame;
import io.fieldstream.output.raster.Raster;
import io.fieldstream.output.raster.Scale;
import io.fieldstream.output.results.WindowLabel;
import io.fieldstream.space.Space;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What the page's map is drawn from: frames with their colour scales, and the atlas. */
final class Maps {
  private static final int MOST_CELLS = 1_000_000;

  /** How many windows, spread over the history, set a variable's first scale. */
  private static final int WINDOWS_FOR_SCALE = 7;

  private static final int USUAL_COURSE = 48;

  private final Subscription subscription;
  private final Map<String, Scale> scales = new ConcurrentHashMap<>();
  private @Nullable String atlas;

  Maps(Subscription subscription) {
    this.subscription = subscription;
  }

  synchronized String atlas() {
    if (atlas == null) {
      atlas =
          Page.ground(subscription.config, Atlas.around(subscription.config.space()), MOST_CELLS)
              .toString();
    }
    return atlas;
  }

  JsonNode frame(Query query) {
    String variable = query.require("variable");
    String window = query.window("fits", subscription).orElse(WindowIndex.ALL);
    int lead = query.lead(subscription.config);
    Frame frame = lead == 0 ? load(window, variable) : forecast(window, variable, lead);
    Quantity quantity = Scale.quantityOf(subscription.config, variable);
    Scale own = Scale.of(List.of(frame), quantity);
    ObjectNode json = frame.toJson(subscription.config, MOST_CELLS);
    if (lead > 0) {
      json.put("lead", lead).put("target", Page.ahead(subscription.config, window, lead));
    }
    json.set("ownScale", own.toJson());
    // A forecast takes the variable's scale if that holds it, and never moves it.
    Scale scale =
        lead == 0
            ? steady(frame, own, quantity)
            : scales.getOrDefault(variable, own).holding(own, quantity);
    return json.set("scale", scale.toJson());
  }

  /**
   * A variable's scale moves only when a final window lies well outside it, and then it only
   * widens. A window that is still open may rest on too few samples to have a say.
   */
  private Scale steady(Frame frame, Scale own, Quantity quantity) {
    String variable = frame.variable();
    if (!frame.hasValues()) {
      return scales.getOrDefault(variable, own);
    }
    if (!scales.containsKey(variable)) {
      List<String> starts =
          subscription.index.starts(
              "fits", WindowIndex.ALL, Instant.MAX.toString(), Integer.MAX_VALUE);
      List<Frame> finals = new ArrayList<>();
      // With steps that are not even, the choice does not fall on one hour or one season.
      for (int i = 0; i < Math.min(starts.size(), WINDOWS_FOR_SCALE); i++) {
        int at = starts.size() <= WINDOWS_FOR_SCALE ? i : (int) (i * 0.618 % 1 * starts.size());
        finals.add(load(starts.get(at), variable));
      }
      finals.removeIf(one -> !one.isFinal() || !one.hasValues());
      if (finals.isEmpty()) {
        return own;
      }
      scales.putIfAbsent(variable, Scale.of(finals, quantity));
    }
    if (frame.isFinal()) {
      scales.merge(variable, own, (kept, next) -> kept.holding(next, quantity));
    }
    return scales.getOrDefault(variable, own);
  }

  private Frame load(String window, String variable) {
    Frame frame = new Frame(window, variable);
    forEach(subscription, "fits", window, variable, frame::setFit);
    subscription.grids.blocks(window, variable, 0).forEach(frame::addBlock);
    forEach(subscription, "residuals", window, variable, frame::addResidual);
    forEach(subscription, "filled", window, variable, frame::addFilled);
    if (!frame.isEmpty()) {
      frame.addSilent(subscription.visits.silentIn(window, variable));
    }
    return frame;
  }

  /** It has the fit of the window that issues it. */
  private Frame forecast(String window, String variable, int lead) {
    Frame frame = new Frame(window, variable);
    forEach(subscription, "fits", window, variable, frame::setFit);
    subscription.grids.blocks(window, variable, lead).forEach(frame::addBlock);
    forEach(subscription, "forecasts", window, variable, record -> frame.addForecast(record, lead));
    return frame;
  }

  private static void forEach(
      Subscription from, String output, String window, String variable, Consumer<JsonNode> action) {
    from.history
        .find(output, window, WindowLabel.escape(variable))
        .forEach(record -> action.accept(from.json(record)));
  }

  static Raster raster(Subscription from, String window, String variable, int lead) {
    Frame frame = new Frame(window, variable);
    from.grids.blocks(window, variable, lead).forEach(frame::addBlock);
    return frame
        .raster()
        .orElseThrow(() -> new Refusal(404, "there is no grid for that variable and window"));
  }

  /** The values of the cell that holds a position, window by window. */
  JsonNode course(Query query) {
    String layer = WindowLabel.escape(query.require("variable"));
    double[] position = query.numbers("position", subscription.config.space().dimensions());
    ArrayNode course = JsonNodeFactory.instance.arrayNode();
    if (subscription.config.following().onDemand()) {
      return drawnCourse(query, position);
    }
    int guess = 0;
    for (String window : query.span("grid", subscription, USUAL_COURSE)) {
      // The cell is in the same block as in the window before, unless the grid has changed.
      for (int attempt = 0; attempt < 3; attempt++) {
        List<byte[]> found = subscription.history.find("grid", window, layer + "/" + guess);
        if (found.isEmpty()) {
          guess = 0;
          continue;
        }
        JsonNode block = subscription.json(found.get(0));
        OptionalInt cell = Raster.cellAt(block, position);
        if (cell.isEmpty()) {
          break;
        }
        int index = cell.getAsInt() - block.path("offset").asInt();
        if (index >= 0 && index < block.path("mean").size()) {
          course.add(cell(block, index));
          break;
        }
        guess = guess == 0 ? cell.getAsInt() / block.path("mean").size() : 0;
      }
    }
    return course;
  }

  /** The same where grids are drawn on demand, from the cell's centre alone. */
  private JsonNode drawnCourse(Query query, double[] position) {
    ArrayNode course = JsonNodeFactory.instance.arrayNode();
    for (String window : query.span("fits", subscription, USUAL_COURSE)) {
      drawnCell(window, query.require("variable"), 0, position).ifPresent(course::add);
    }
    return course;
  }

  /** What one window forecasts for the cell that holds a position, lead by lead. */
  JsonNode outlook(Query query) {
    String variable = query.require("variable");
    double[] position = query.numbers("position", subscription.config.space().dimensions());
    String window = query.window("fits", subscription).orElse(WindowIndex.ALL);
    ArrayNode outlook = JsonNodeFactory.instance.arrayNode();
    for (int lead : subscription.config.following().leads()) {
      drawnCell(window, variable, lead, position)
          .ifPresent(cell -> outlook.add(cell.put("lead", lead)));
    }
    return outlook;
  }

  private Optional<ObjectNode> drawnCell(
      String window, String variable, int lead, double[] position) {
    Space space = subscription.config.space();
    Optional<Grid> grid = subscription.config.field().flatMap(FieldConfig::grid);
    double[] normal = position.clone();
    if (grid.isEmpty() || !space.isPossible(normal)) {
      return Optional.empty();
    }
    space.normalize(normal);
    if (!space.contains(normal)) {
      return Optional.empty();
    }
    Places centre = grid.get().places().select(new int[] {grid.get().cellAt(space, normal)});
    return subscription
        .grids
        .at(window, variable, lead, "", centre)
        .map(
            cell ->
                cell.retain(
                    "windowStart",
                    "windowEnd",
                    "final",
                    "mean",
                    "standardError",
                    "lower",
                    "upper",
                    "supported"));
  }

  private static JsonNode cell(JsonNode block, int index) {
    double mean = block.path("mean").path(index).asDouble();
    double error = block.path("standardError").path(index).asDouble();
    ObjectNode cell =
        JsonNodeFactory.instance
            .objectNode()
            .put("mean", mean)
            .put("standardError", error)
            .put("lower", block.path("lower").path(index).asDouble(mean - Raster.Z95 * error))
            .put("upper", block.path("upper").path(index).asDouble(mean + Raster.Z95 * error))
            .put("supported", block.path("supported").path(index).asBoolean(true));
    return cell.setAll(((ObjectNode) block).retain("windowStart", "windowEnd", "final"));
  }
}
