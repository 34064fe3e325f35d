package io.fieldstream.cli;

import io.fieldstream.config.ConfigException;
import io.fieldstream.input.survey.Draft;
import io.fieldstream.input.survey.Hints;
import io.fieldstream.input.table.TimeParser;
import io.fieldstream.runtime.publish.FileFeed;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** A first config. */
@Command(
    name = "init",
    description =
        "Look at files of readings, and print a commented config that replay runs as it is.")
final class InitCommand extends BaseCommand {
  @Parameters(
      paramLabel = "FILE",
      arity = "1..*",
      description =
          "Files, folders or zip archives: delimited text, JSON, Excel, Parquet or NetCDF.")
  private List<Path> files = new ArrayList<>();

  @Option(names = "--locations", paramLabel = "FILE", description = "A station list.")
  private List<Path> locations = new ArrayList<>();

  @Option(
      names = "--background",
      paramLabel = "[VARIABLE=]FILE",
      description = "A model's or a radar's grids, as NetCDF or a table, or a folder of them.")
  private List<String> backgrounds = new ArrayList<>();

  @Option(
      names = "--sensor",
      split = ",",
      paramLabel = "NAME",
      description = "The columns of the sensor's id, or none, if the guess is wrong.")
  private List<String> sensor = new ArrayList<>();

  @Option(
      names = "--time",
      split = ",",
      paramLabel = "NAME",
      description = "The columns of the time, or none.")
  private List<String> time = new ArrayList<>();

  @Option(
      names = "--position",
      split = ",",
      paramLabel = "NAME",
      description = "The columns of the position, longitude first.")
  private List<String> position = new ArrayList<>();

  @Option(
      names = "--time-format",
      paramLabel = "FORMAT",
      description = "day-first, month-first, or a pattern such as \"d/M/yyyy H:mm\".")
  private String timeFormat = "";

  @Option(
      names = "--zone",
      paramLabel = "ZONE",
      description = "The zone of times that name none, such as Europe/Berlin.")
  private String zone = "";

  @Override
  void run(Lifetime lifetime) {
    try {
      new TimeParser(timeFormat, zone.isEmpty() ? ZoneOffset.UTC : ZoneId.of(zone)).format(0);
    } catch (IllegalArgumentException e) {
      throw new ConfigException("--time-format: " + e.getMessage());
    } catch (DateTimeException e) {
      throw new ConfigException("--zone: " + e.getMessage());
    }
    Draft draft =
        Draft.of(
            Objects.toString(files.get(0).toAbsolutePath().normalize().getFileName(), ""),
            FileFeed.tablesOf(files),
            FileFeed.tablesOf(locations),
            new Hints(sensor, time, position, timeFormat, zone),
            backgrounds);
    out().print(draft);
    out().flush();
    draft.remarks().forEach(err()::println);
  }
}
