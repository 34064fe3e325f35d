package io.fieldstream.cli;

import io.fieldstream.config.Config;
import java.nio.file.Path;
import picocli.CommandLine.Option;

/** The config file. */
@SuppressWarnings("NullAway.Init") // Picocli sets the fields.
final class ConfigOption {
  @Option(
      names = {"-c", "--config"},
      required = true,
      paramLabel = "FILE",
      description = "The YAML config.")
  private Path file;

  Config read() {
    return Config.read(file);
  }

  Config readWithoutModel() {
    return Config.readWithoutModel(file);
  }
}
