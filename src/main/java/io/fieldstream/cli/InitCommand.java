package io.fieldstream.cli;

import io.fieldstream.config.ConfigException;
import io.fieldstream.survey.Draft;
import java.nio.file.Files;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** A first config. */
@SuppressWarnings("NullAway.Init") // Picocli sets the fields.
@Command(
    name = "init",
    description =
        "Look at a file of readings, and print a commented config that replay runs as it is.")
final class InitCommand extends BaseCommand {
  @Parameters(paramLabel = "FILE", description = "A delimited or JSON file, gzipped or not.")
  private Path file;

  @Option(
      names = "--time-format",
      paramLabel = "PATTERN",
      description = "The times' format, such as \"d/M/yyyy H:mm\", where the file leaves it open.")
  private String timeFormat = "";

  @Override
  void run(Lifetime lifetime) {
    require(
        Files.isRegularFile(file),
        "cannot read "
            + file
            + ": "
            + (Files.exists(file) ? "init needs one ordinary file" : "no such file"));
    try {
      out().print(Draft.of(file, timeFormat));
    } catch (IllegalArgumentException e) {
      throw new ConfigException("--time-format: " + e.getMessage());
    }
  }
}
