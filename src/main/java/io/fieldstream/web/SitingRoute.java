package io.fieldstream.web;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.fieldstream.config.Config;
import io.fieldstream.config.FieldConfig;
import io.fieldstream.output.export.SitingTable;
import java.util.List;
import java.util.Set;

/** Where the next sensors should go, from the latest window that can tell. */
final class SitingRoute {
  private final Subscription subscription;
  private final Config config;

  SitingRoute(Subscription subscription) {
    this.subscription = subscription;
    config = subscription.config;
  }

  Reply answer(Query query) {
    if (config.field().filter(FieldConfig::learns).isEmpty()) {
      throw new Refusal(404, "advice on siting needs field.model: learn");
    }
    List<String> variables = query.get("variable").map(List::of).orElse(config.variables());
    if (!config.variables().containsAll(variables)) {
      throw new Refusal(404, "the variables are " + String.join(", ", config.variables()));
    }
    Set<String> references = SitingTable.references(subscription.calibration.values());
    List<String> windows = query.span("fits", subscription, SitingTable.TRIED);
    ArrayNode rows = JsonNodeFactory.instance.arrayNode();
    variables.forEach(
        variable ->
            rows.addAll(
                SitingTable.latest(
                    windows, window -> subscription.grids.siting(window, variable, references))));
    return switch (query.get("format").orElse("json")) {
      case "json" -> Reply.json(rows);
      case "csv" ->
          Reply.csv(out -> SitingTable.write(config.space(), rows, out))
              .asFile(config.name() + "-" + SitingTable.FILE);
      default -> throw new Refusal(400, "format must be json or csv");
    };
  }
}
