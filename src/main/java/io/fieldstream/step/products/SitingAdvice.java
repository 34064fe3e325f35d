package io.fieldstream.step.products;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fieldstream.config.AreasConfig;
import io.fieldstream.config.Config;
import io.fieldstream.config.FieldConfig;
import io.fieldstream.kriging.Places;
import io.fieldstream.model.Columns;
import io.fieldstream.model.posterior.Atlas;
import io.fieldstream.model.posterior.Siting;
import io.fieldstream.model.posterior.Targets;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.IntToDoubleFunction;

/** Asks a config's question of {@link Siting}, and gives the answer as the rows of a table. */
public final class SitingAdvice {
  private static final int PICKS = 5;

  /** The places that stand for the map, for each patch. They bound the cost. */
  private static final int TARGETS = 900;

  private static final double GOLDEN = (Math.sqrt(5) - 1) / 2;

  private final Config config;
  private final FieldConfig field;

  /** Places, with what each counts for and a word for what that is. */
  private record Weighed(Places places, double[] weights, String over) {}

  public SitingAdvice(Config config) {
    this.config = config;
    field = config.field().orElseThrow();
  }

  /** The rows for a layer's patches; none if they, or the config, give nothing to go by. */
  public ArrayNode rows(String layer, List<Atlas> atlases, Set<String> kept) {
    ArrayNode rows = JsonNodeFactory.instance.arrayNode();
    Weighed targets = thinned(everywhere(), TARGETS * atlases.size());
    boolean listed = !field.candidates().ids().isEmpty();
    Places places = listed ? field.candidates().places() : targets.places;
    Siting.Question question =
        new Siting.Question(
            new Targets(config.space(), targets.places, List.of()),
            targets.weights,
            new Targets(config.space(), places, List.of()),
            kept,
            PICKS);
    Siting siting = Siting.of(atlases, question).orElse(null);
    if (siting == null) {
      return rows;
    }
    ObjectNode shared = rows.objectNode().put("variable", layer).put("over", targets.over);
    addPicks(rows, shared, "add", siting.next(), places);
    addPicks(rows, shared, "candidate", listed ? siting.alone() : List.of(), places);
    for (int k = 0; k < siting.spare().size(); k++) {
      Siting.Spare spare = siting.spare().get(k);
      rows.add(
          row(shared, "spare", k, spare.site().position(), spare.change())
              .put("id", spare.site().sensor()));
    }
    return rows;
  }

  private void addPicks(
      ArrayNode rows, ObjectNode shared, String kind, List<Siting.Pick> picks, Places places) {
    List<String> ids = field.candidates().ids();
    for (int k = 0; k < picks.size(); k++) {
      int candidate = picks.get(k).candidate();
      rows.add(
          row(shared, kind, k, places.position(candidate), picks.get(k).change())
              .put("id", ids.isEmpty() ? "" : ids.get(candidate)));
    }
  }

  private static ObjectNode row(
      ObjectNode shared, String kind, int k, double[] position, double change) {
    ObjectNode row = shared.deepCopy().put("kind", kind).put("rank", k + 1).put("change", change);
    Arrays.stream(position).forEach(row.putArray("position")::add);
    return row;
  }

  /** What the map is for: the people, else the areas, else the grid, else the points. */
  private Weighed everywhere() {
    AreasConfig areas = config.questions().areas().orElse(null);
    if (areas != null && areas.people().length > 0) {
      return new Weighed(areas.nodes(), areas.people(), "people");
    }
    if (areas != null) {
      int[] owners = areas.filling().areaOfNodes();
      double[] sizes = areas.areas().stream().mapToDouble(area -> area.shape().getArea()).toArray();
      return bySurface(
          areas.nodes(), node -> sizes[owners[node]] * areas.filling().shares()[node], "areas");
    }
    return field
        .grid()
        .map(grid -> bySurface(grid.places(), cell -> 1, "grid"))
        .orElseGet(
            () -> new Weighed(field.points(), Columns.filled(field.points().count(), 1), "points"));
  }

  private Weighed bySurface(Places places, IntToDoubleFunction sizes, String over) {
    return new Weighed(
        places,
        Columns.of(
            places.count(),
            k ->
                sizes.applyAsDouble(k)
                    * (config.space().onGlobe()
                        ? Math.cos(Math.toRadians(places.position(k)[1]))
                        : 1)),
        over);
  }

  /**
   * About so many of some places, each drawn from an equal share of the weight. The draws are
   * shifted by the golden ratio, so that they do not fall in step with a grid's rows.
   */
  private static Weighed thinned(Weighed all, int count) {
    int[] counting = Columns.where(all.weights.length, k -> all.weights[k] > 0);
    double[] weights = all.weights;
    if (counting.length > count) {
      double share = Arrays.stream(all.weights).sum() / count;
      double[] drawn = new double[weights.length];
      double sum = 0;
      int draw = 0;
      for (int k : counting) {
        sum += weights[k];
        for (; draw < count && (draw + draw * GOLDEN % 1) * share < sum; draw++) {
          drawn[k]++;
        }
      }
      weights = drawn;
      counting = Columns.where(drawn.length, k -> drawn[k] > 0);
    }
    return new Weighed(all.places.select(counting), Columns.select(weights, counting), all.over);
  }
}
