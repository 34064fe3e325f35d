package io.fieldstream.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fieldstream.config.Config;
import io.fieldstream.runtime.Folder;
import io.fieldstream.runtime.RunException;
import io.fieldstream.runtime.topics.Reset;
import io.fieldstream.runtime.topics.TopicSetup;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.List;
import java.util.Objects;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Starting over. */
@Command(
    name = "reset",
    description =
        "Delete a stopped processor's state and results, so that it computes them again from the"
            + " kept readings, under a changed config if you like.")
final class ResetCommand extends BaseCommand {
  @Mixin private ConfigOption configFile = new ConfigOption();
  @Mixin private DataFolderOption data = new DataFolderOption();
  @Mixin private KafkaOptions kafka = new KafkaOptions();

  @Option(
      names = "--inputs",
      description =
          "Delete the readings, locations, notes and backgrounds too. A new partition count needs"
              + " this.")
  private boolean inputs;

  @Option(names = "--yes", description = "Do not ask.")
  private boolean confirmed;

  @Override
  void run(Lifetime lifetime) throws IOException {
    Config config = configFile.readWithoutModel();
    Folder folder = lifetime.own(data.open());
    TopicSetup setup =
        lifetime.own(new TopicSetup(kafka.connectOrStart(folder, lifetime, 0), config));
    Reset reset = new Reset(setup, inputs);
    List<String> topics = reset.doomed();
    if (!reset.isNeeded()) {
      out().println("There is nothing of '" + config.name() + "' to delete.");
      return;
    }
    if (!confirmed) {
      err()
          .println(
              "This deletes the stores of '"
                  + config.name()
                  + "' and the topics\n  "
                  + String.join("\n  ", topics)
                  + "\n"
                  + "Results whose readings have expired cannot be computed again. Type yes to go"
                  + " on:");
      if (!"yes"
          .equalsIgnoreCase(
              Objects.toString(
                      new BufferedReader(new InputStreamReader(System.in, UTF_8)).readLine(), "")
                  .strip())) {
        throw new RunException("nothing was deleted");
      }
    }
    reset.run();
    Folder.delete(folder.state().resolve(config.name()));
    out().println("Deleted the state of '" + config.name() + "' and " + topics.size() + " topics.");
  }
}
