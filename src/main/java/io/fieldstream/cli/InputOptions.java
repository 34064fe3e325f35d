package io.fieldstream.cli;

import io.fieldstream.config.Config;
import io.fieldstream.config.ConfigException;
import io.fieldstream.input.table.Text;
import io.fieldstream.runtime.publish.FileFeed;
import io.fieldstream.runtime.publish.Period;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The files to read, and the part of them to keep. */
final class InputOptions {
  @Parameters(
      paramLabel = "FILE",
      description = "Files, folders or zip archives of readings; - for standard input.")
  private List<Path> files = new ArrayList<>();

  @Option(
      names = "--locations",
      paramLabel = "FILE",
      description = "A station list, as the config's locations section describes it.")
  private List<Path> locations = new ArrayList<>();

  @Option(
      names = "--from",
      paramLabel = "TIME",
      description = "Keep readings from this time on, such as 2024-03-01.")
  private @Nullable String from;

  @Option(names = "--to", paramLabel = "TIME", description = "Keep readings before this time.")
  private @Nullable String to;

  boolean hasReadings() {
    return !files.isEmpty();
  }

  boolean hasLocations() {
    return !locations.isEmpty();
  }

  boolean hasPeriod() {
    return from != null || to != null;
  }

  FileFeed feed(Config config) {
    return new FileFeed(config, locations, files);
  }

  Period period(Config config) {
    BaseCommand.require(
        (from == null && to == null) || !config.input().time().isEmpty(),
        "--from and --to need input.time");
    Period period =
        new Period(
            from == null ? Period.ALWAYS.from() : time("--from", from, config),
            to == null ? Period.ALWAYS.to() : time("--to", to, config));
    BaseCommand.require(period.from() < period.to(), "--from must be before --to");
    return period;
  }

  /** An option's time, in the input's zone unless it names one. */
  static long time(String option, String text, Config config) {
    try {
      if (text.matches("\\d{1,8}")) {
        throw new DateTimeException("a bare number could be a year or a date");
      }
      return config.input().times().withoutFormat().parse(text);
    } catch (DateTimeException e) {
      throw new ConfigException(
          option
              + " "
              + Text.quote(text)
              + " is not a time such as 2024-03-01 or 2024-03-01T12:00Z");
    }
  }
}
