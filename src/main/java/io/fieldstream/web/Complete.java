package io.fieldstream.web;

import io.fieldstream.config.Config;
import io.fieldstream.output.export.CompleteTable;
import io.fieldstream.output.results.WindowLabel;
import io.fieldstream.runtime.Folder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The route that gives the {@link CompleteTable} of a period. */
final class Complete {
  private final Subscription subscription;

  Complete(Subscription subscription) {
    this.subscription = subscription;
  }

  Reply table(Query query) {
    Config config = subscription.config;
    String layout = query.get("layout").orElse("long");
    if (!Set.of("long", "wide").contains(layout)) {
      throw new Refusal(400, "layout must be long or wide");
    }
    if (!subscription.outputNames().contains("filled")) {
      throw new Refusal(404, "the complete table needs field.fill: true in the config");
    }
    Optional<String> variable = query.get("variable");
    if (variable.isPresent() && !config.variables().contains(variable.get())) {
      throw new Refusal(404, "the variables are " + String.join(", ", config.variables()));
    }
    subscription.awaitIndex();
    List<String> windows = query.span("filled", subscription, Integer.MAX_VALUE);
    List<String> variables =
        variable.map(List::of).orElse(config.variables()).stream().sorted().toList();
    boolean wide = layout.equals("wide");
    Reply.Body body =
        out -> {
          if (!wide) {
            fill(new CompleteTable(out), windows, variables).flush();
            return;
          }
          try (Folder scratch = Folder.temporary()) {
            Path file = scratch.path().resolve(CompleteTable.LONG_FILE);
            CompleteTable table = new CompleteTable(Files.newOutputStream(file));
            try (table) {
              fill(table, windows, variables);
            }
            table.widen(file, out);
          }
        };
    return Reply.csv(body)
        .asFile(config.name() + "-" + (wide ? CompleteTable.WIDE_FILE : CompleteTable.LONG_FILE));
  }

  private CompleteTable fill(CompleteTable table, List<String> windows, List<String> variables) {
    for (String window : windows) {
      for (String variable : variables) {
        subscription
            .history
            .find("filled", window, WindowLabel.escape(variable))
            .forEach(record -> table.add(subscription.json(record)));
      }
    }
    return table;
  }
}
