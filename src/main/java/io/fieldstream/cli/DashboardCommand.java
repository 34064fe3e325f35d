package io.fieldstream.cli;

import io.fieldstream.config.Config;
import io.fieldstream.config.ConfigException;
import io.fieldstream.input.table.InputException;
import io.fieldstream.web.Subscription;
import io.fieldstream.web.WebServer;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** The dashboard without a processor. */
@Command(
    name = "dashboard",
    description = "Serve the dashboard and the HTTP API alone, from a cluster's output topics.")
final class DashboardCommand extends BaseCommand {
  @Mixin private ConfigOption configFile = new ConfigOption();
  @Mixin private KafkaOptions kafka = new KafkaOptions();
  @Mixin private HttpOptions http = new HttpOptions();

  @Override
  void run(Lifetime lifetime) {
    Config config = read();
    WebServer web = lifetime.own(http.start());
    web.show(lifetime.own(new Subscription(config, kafka.running())), Optional.empty());
    err().println("Watch at " + web.url() + ". Ctrl-C stops.");
    Service.watch(() -> {}, () -> true);
  }

  /** Only exact predictions need the model, whose files may be on another machine. */
  private Config read() {
    Config withoutModel = configFile.readWithoutModel();
    try {
      return configFile.read();
    } catch (ConfigException | InputException e) {
      err().println("Predictions will come from the grid: " + e.getMessage());
      return withoutModel;
    }
  }
}
