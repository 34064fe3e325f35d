package io.fieldstream.cli;

import io.fieldstream.config.Config;
import io.fieldstream.output.export.PeriodReport;
import io.fieldstream.output.export.Report;
import io.fieldstream.output.export.ReportSource;
import io.fieldstream.output.export.ResultFolder;
import io.fieldstream.output.export.UsedFolder;
import io.fieldstream.output.raster.Atlas;
import io.fieldstream.output.raster.MapFiles;
import io.fieldstream.output.raster.NetcdfMaps;
import io.fieldstream.runtime.RunException;
import io.fieldstream.wire.Output;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import picocli.CommandLine.Option;

/** What a replay makes of its results for people to look at. */
final class Presentation {
  private static final Set<Output> NOT_TABLES = Set.of(Output.BASIS, Output.GRID, Output.STATUS);

  @Option(
      names = "--maps",
      description = "Also write each grid to DIR/maps, as a PNG and as a GeoTIFF.")
  private boolean maps;

  @Option(names = "--netcdf", description = "Also write every window's maps to DIR/maps.nc.")
  private boolean netcdf;

  @Option(names = "--csv", description = "Also write each output but basis and grid as CSV.")
  private boolean csv;

  @Option(names = "--no-report", description = "Do not write DIR/report.html.")
  private boolean noReport;

  @Option(
      names = "--parquet",
      description =
          "Write each output but the grid as Parquet, in place of JSON Lines. It is much smaller"
              + " and quicker. Needs field.model: learn.")
  private boolean parquet;

  /** Whether an output is written as Parquet. */
  boolean isParquet(Output output) {
    return parquet && !NOT_TABLES.contains(output);
  }

  boolean hasParquet() {
    return parquet;
  }

  /** Up to how many windows will be looked at. */
  int windowsShown() {
    return maps || netcdf || csv ? Integer.MAX_VALUE : noReport ? 0 : Report.MOST_WINDOWS;
  }

  void check(Config config) {
    BaseCommand.require(
        !(maps || netcdf) || Output.of(config).contains(Output.GRID),
        (maps ? "--maps" : "--netcdf") + " needs field.grid in the config");
  }

  /** Returns the files and folders that it wrote. */
  List<Path> write(
      Config config,
      Path folder,
      ResultFolder lines,
      ReportSource results,
      UsedFolder used,
      List<String> summary,
      List<List<String>> sensors,
      List<Path> complete,
      Progress progress) {
    List<Path> written = new ArrayList<>();
    try {
      for (Output output : Output.of(config)) {
        if (csv && !NOT_TABLES.contains(output)) {
          progress.show("writing " + output + ".csv", () -> 0);
          written.add(lines.writeCsv(output, used.claim(output + ".csv")));
        }
      }
      if (netcdf && !results.showable().isEmpty()) {
        written.add(writeNetcdf(config, results, used.claim(NetcdfMaps.FILE), progress));
      }
      if (noReport && !maps) {
        return written;
      }
      progress.show("writing the report", () -> 0);
      Atlas atlas = Atlas.around(config.space());
      Report report = new Report(config, results, atlas);
      if (maps) {
        AtomicInteger done = new AtomicInteger();
        List<String> windows = results.showable();
        progress.show("drawing the maps", () -> (double) done.get() / windows.size());
        MapFiles files = new MapFiles(config, folder.resolve("maps"), atlas, report.scales());
        for (String window : windows) {
          results.frames(window).forEach(files::write);
          done.incrementAndGet();
        }
        written.add(folder.resolve("maps"));
      }
      if (!noReport && config.questions().periods().isPresent()) {
        written.addAll(new PeriodReport(config).write(lines, used));
      }
      if (!noReport) {
        report.addTable(complete);
        report.addSiting(used).ifPresent(written::add);
        written.add(report.write(used.claim("report.html"), summary, sensors));
      }
      return written;
    } catch (IOException | UncheckedIOException e) {
      throw new RunException("cannot write to " + folder, e);
    }
  }

  private static Path writeNetcdf(Config config, ReportSource results, Path file, Progress progress)
      throws IOException {
    List<String> windows = results.showable();
    AtomicInteger done = new AtomicInteger();
    progress.show("writing " + file.getFileName(), () -> (double) done.get() / windows.size());
    try (OutputStream out = Files.newOutputStream(file)) {
      new NetcdfMaps(config, config.variables(), 0)
          .write(
              windows,
              window -> {
                done.incrementAndGet();
                return results.rasters(window);
              },
              out);
    }
    return file;
  }
}
