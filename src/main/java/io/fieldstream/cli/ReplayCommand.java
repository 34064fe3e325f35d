package io.fieldstream.cli;

import io.fieldstream.config.CalibrationConfig;
import io.fieldstream.config.Config;
import io.fieldstream.config.ConfigException;
import io.fieldstream.input.feed.Audit;
import io.fieldstream.input.table.InputException;
import io.fieldstream.input.table.Text;
import io.fieldstream.note.NoteReader;
import io.fieldstream.note.Notes;
import io.fieldstream.output.export.CompleteFiles;
import io.fieldstream.output.export.ReportSource;
import io.fieldstream.output.export.ResultFolder;
import io.fieldstream.output.export.UsedFolder;
import io.fieldstream.output.report.Attendance;
import io.fieldstream.output.report.SensorReport;
import io.fieldstream.runtime.Folder;
import io.fieldstream.runtime.Mode;
import io.fieldstream.runtime.RunException;
import io.fieldstream.runtime.broker.Cluster;
import io.fieldstream.runtime.direct.DirectReplay;
import io.fieldstream.runtime.direct.ResultWriter;
import io.fieldstream.runtime.processor.StreamProcessor;
import io.fieldstream.runtime.publish.Feed;
import io.fieldstream.runtime.publish.FileFeed;
import io.fieldstream.runtime.publish.Period;
import io.fieldstream.runtime.publish.RowCounts;
import io.fieldstream.runtime.replay.EarliestTimes;
import io.fieldstream.runtime.replay.KeptSideData;
import io.fieldstream.runtime.replay.Replay;
import io.fieldstream.step.task.BackgroundSource;
import io.fieldstream.step.task.SideData;
import io.fieldstream.window.Windows;
import io.fieldstream.wire.Output;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** History in, files out. */
@SuppressWarnings("NullAway.Init") // Picocli sets the fields.
@Command(
    name = "replay",
    description =
        "Send files, in any row order, through the same topology as live, and write each output's"
            + " final results to DIR/<output>.jsonl, with DIR/report.html to look at.")
final class ReplayCommand extends BaseCommand {
  @Mixin private ConfigOption configFile = new ConfigOption();
  @Mixin private InputOptions input = new InputOptions();
  @Mixin private KafkaOptions kafka = new KafkaOptions();
  @Mixin private Presentation presentation = new Presentation();
  @Mixin private ScaleOptions scale = new ScaleOptions();

  @Option(
      names = {"-o", "--out"},
      required = true,
      paramLabel = "DIR",
      description = "Where to write the results.")
  private Path folder;

  @Option(
      names = "--topic",
      paramLabel = "TOPIC",
      description =
          "Reprocess what a readings topic holds now, such as city-air.readings, with the notes and"
              + " backgrounds kept beside it. With --bootstrap-servers, the results also stay on"
              + " that cluster under the config's name, which must be new.")
  private @Nullable String topic;

  @Option(
      names = "--notes",
      paramLabel = "FILE",
      description =
          "A CSV or JSON file of notes on sensors: mute, invalid, real, serviced, retired or"
              + " replaced.")
  private @Nullable Path noteFile;

  @Override
  void run(Lifetime lifetime) throws IOException {
    scale.check();
    require(input.hasReadings() || topic != null, "name the files to replay, or a --topic");
    Config config = configFile.read();
    config.warnings().forEach(err()::println);
    presentation.check(config);
    boolean direct =
        DirectReplay.suits(config) && !scale.hasPartitions() && kafka.external().isEmpty();
    require(
        direct || !presentation.hasParquet(),
        "--parquet needs a replay without a broker: field.model: learn, no basis.emit or results by"
            + " tile, and no --partitions or --bootstrap-servers");
    require(noteFile == null || Notes.suit(config), "--notes needs " + Notes.NEEDS);
    Optional<KeptSideData> kept =
        Optional.ofNullable(topic)
            .map(readings -> new KeptSideData(config, kafka.running(), readings));
    Notes notes =
        noteFile == null
            ? kept.map(KeptSideData::notes).orElse(Notes.NONE)
            : NoteReader.read(noteFile, config);
    Period period = input.period(config);
    FileFeed files = input.feed(config);
    Audit audit = new Audit(config);
    Feed audited = files.audited(audit);
    Feed feed =
        checkingReferences(
            config,
            topic == null ? audited : audited.then(Feed.ofTopic(config, kafka.running(), topic)));
    UsedFolder used;
    try {
      used = new UsedFolder(config, Files.createDirectories(folder));
    } catch (IOException e) {
      throw new RunException("cannot make the folder " + folder, e);
    }
    Progress progress = lifetime.own(new Progress(err()));
    Folder scratch = lifetime.own(Folder.temporary());
    Attendance attendance = new Attendance(config.windows());
    Feed watched =
        SensorReport.isWanted(config) || !notes.sensors().isEmpty()
            ? feed.watched(period, attendance::add)
            : feed;
    Job job =
        new Job(
            config,
            period,
            watched,
            scratch,
            progress,
            new SensorReport(config, attendance, notes),
            new SideData(
                notes,
                kept.map(live -> live.backgrounds(scratch.path())).orElse(BackgroundSource.NONE)));
    Replayed replayed;
    progress.show("reading", files::progress);
    try {
      replayed = direct ? directly(job, used, lifetime) : throughBroker(job, files, used, lifetime);
    } catch (IOException | UncheckedIOException e) {
      throw new RunException("cannot write to " + folder, e);
    }
    Map<Output, Long> counts = replayed.counts;
    RowCounts tally = replayed.tally;

    List<String> summary = new ArrayList<>(List.of(tally.toString()));
    summary.addAll(audit.findings());
    notes.sensors().stream()
        .filter(sensor -> !attendance.has(sensor))
        .forEach(
            sensor ->
                summary.add(
                    "A note names the sensor " + Text.quote(sensor) + ", which has no reading."));
    summary.addAll(ResultFindings.of(config, replayed.lines, counts, tally.used()));
    List<List<String>> sensors = List.of();
    if (SensorReport.isWanted(config)) {
      SensorReport.Written table = job.sensors.write(replayed.lines, used.claim(SensorReport.FILE));
      summary.add(table.sentence());
      sensors = table.rows();
    }
    ResultFolder lines = new ResultFolder(config, replayed.lines);
    List<Path> written = new ArrayList<>(replayed.complete);
    written.addAll(
        presentation.write(
            config,
            folder,
            lines,
            replayed.shown.apply(lines),
            used,
            summary,
            sensors,
            replayed.complete,
            progress));
    if (presentation.hasParquet() && counts.containsKey(Output.GRID)) {
      Files.move(
          replayed.lines.resolve(Output.GRID + ".jsonl"),
          fileOf(Output.GRID),
          StandardCopyOption.REPLACE_EXISTING);
    }
    summary.addAll(used.tidy());
    progress.close();
    summary.forEach(out()::println);
    counts.forEach(
        (output, count) -> out().printf(Locale.ROOT, "%,12d  %s%n", count, fileOf(output)));
    written.forEach(file -> out().printf("%12s  %s%n", "", file));
    out().flush();
    if (tally.used() == 0) {
      throw new InputException("the input has no usable row");
    }
    List<Long> mapped =
        Stream.of(Output.GRID, Output.PREDICTIONS)
            .filter(counts::containsKey)
            .map(counts::get)
            .toList();
    if (!mapped.isEmpty() && mapped.stream().allMatch(count -> count == 0)) {
      if (tally.rejected() > tally.used()) {
        throw new InputException("most rows were rejected, and the rest gave no map");
      }
      err().println("No window gave a map. The status in " + fileOf(Output.FITS) + " says why.");
    }
  }

  /**
   * A feed that fails at its end if a reference has had no reading, before anything is computed.
   */
  private static Feed checkingReferences(Config config, Feed feed) {
    CalibrationConfig wanted = config.marks().calibration().orElse(null);
    if (wanted == null || wanted.ids().isEmpty()) {
      return feed;
    }
    Set<String> sensors = new HashSet<>();
    return feed.watched(Period.ALWAYS, reading -> sensors.add(reading.sensor()))
        .then(
            sink -> {
              List<String> unknown = wanted.unknownAmong(sensors);
              if (!unknown.isEmpty() && !sensors.isEmpty()) {
                throw new ConfigException("calibration.references: " + String.join(" ", unknown));
              }
            });
  }

  private Path fileOf(Output output) {
    return folder.resolve(output + (presentation.isParquet(output) ? ".parquet" : ".jsonl"));
  }

  /** What either way of replaying starts from. */
  private record Job(
      Config config,
      Period period,
      Feed feed,
      Folder scratch,
      Progress progress,
      SensorReport sensors,
      SideData side) {}

  /**
   * What it gave.
   *
   * @param lines the folder with the results as JSON Lines
   * @param shown adds the maps that are drawn on demand to those
   * @param complete the complete table's files, if it has any
   */
  private record Replayed(
      Map<Output, Long> counts,
      RowCounts tally,
      Path lines,
      UnaryOperator<ReportSource> shown,
      List<Path> complete) {}

  private Replayed directly(Job job, UsedFolder used, Lifetime lifetime) throws IOException {
    Path lines = presentation.hasParquet() ? job.scratch.path() : folder;
    ResultWriter writer =
        lifetime.own(
            new ResultWriter(
                job.config,
                lines,
                output ->
                    Optional.of(output)
                        .filter(presentation::isParquet)
                        .map(table -> used.claim(table + ".parquet")),
                job.sensors::add));
    DirectReplay replay =
        lifetime.own(
            new DirectReplay(
                job.config, job.period, job.scratch.path(), writer, scale.threads(), job.side));
    RowCounts tally = replay.read(job.feed);
    Optional<CompleteFiles> complete = Optional.empty();
    if (Output.of(job.config).contains(Output.FILLED) && !presentation.hasParquet()) {
      complete = Optional.of(lifetime.own(new CompleteFiles(used)));
      writer.passFills(complete.get().table()::add);
    }
    job.progress.show("computing", replay::done);
    replay.compute(presentation.windowsShown());
    Map<Output, Long> counts = writer.finish();
    return new Replayed(
        counts,
        tally,
        lines,
        replay::withMaps,
        complete.isPresent() ? complete.get().finish() : List.of());
  }

  private Replayed throughBroker(Job job, FileFeed files, UsedFolder used, Lifetime lifetime)
      throws IOException {
    Config config = job.config;
    EarliestTimes earliest = EarliestTimes.UNKNOWN;
    if (topic == null && files.canBeReadTwice() && !(config.windows() instanceof Windows.All)) {
      job.progress.show("scanning", files::progress);
      earliest = EarliestTimes.of(files, job.period);
      job.progress.show("starting", () -> 0);
    }
    Cluster cluster = kafka.external().orElseGet(() -> kafka.startTemporary(job.scratch, lifetime));
    StreamProcessor processor =
        lifetime.own(scale.start(config, job.side, cluster, job.scratch, Mode.REPLAY));
    try (Replay replay = new Replay(config, cluster, processor, job.scratch, job.period)) {
      job.progress.show("reading", files::progress);
      replay.send(job.feed, earliest);
      Map<Output, Long> counts = replay.collect(folder, state -> job.progress.show(state, () -> 0));
      job.sensors.readResiduals(folder);
      List<Path> written = List.of();
      if (counts.containsKey(Output.FILLED)) {
        CompleteFiles complete = lifetime.own(new CompleteFiles(used));
        new ResultFolder(config, folder).forEach(Output.FILLED, complete.table()::add);
        written = complete.finish();
      }
      return new Replayed(counts, replay.counts(), folder, UnaryOperator.identity(), written);
    }
  }
}
