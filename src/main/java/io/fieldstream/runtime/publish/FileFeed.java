package io.fieldstream.runtime.publish;

import io.fieldstream.config.Config;
import io.fieldstream.config.ConfigException;
import io.fieldstream.input.feed.Audit;
import io.fieldstream.input.feed.FileReadings;
import io.fieldstream.input.feed.Outcome;
import io.fieldstream.input.feed.RowMapper;
import io.fieldstream.input.feed.Spares;
import io.fieldstream.input.files.Part;
import io.fieldstream.input.files.Parts;
import io.fieldstream.wire.Source;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;

/** Readings from files, folders, archives and standard input, after any station lists. */
public final class FileFeed implements Feed {
  private final Config config;
  private final FileReadings files;
  private final boolean piped;
  private final long totalBytes;
  private final AtomicLong readBytes = new AtomicLong();

  /**
   * Lists the files, and checks their headers, so that a mistake shows before anything starts.
   *
   * @throws ConfigException if a file is missing
   * @throws io.fieldstream.input.table.InputException if a file lacks a column
   */
  public FileFeed(Config config, List<Path> locationPaths, List<Path> readingPaths) {
    if (!locationPaths.isEmpty() && config.locations().isEmpty()) {
      throw new ConfigException(
          "--locations needs a locations section in the config, such as {sensor: id, position:"
              + " [lon, lat]}");
    }
    this.config = config;
    files = new FileReadings(config, tablesOf(locationPaths), tablesOf(readingPaths));
    piped = readingPaths.contains(Parts.STANDARD_INPUT);
    totalBytes = files.parts().mapToLong(Part::bytes).sum();
    files.checkHeaders();
  }

  /**
   * The tables under the paths of a command line.
   *
   * @throws ConfigException if one is missing
   */
  public static List<Part> tablesOf(List<Path> paths) {
    for (Path path : paths) {
      if (!path.equals(Parts.STANDARD_INPUT) && !Files.exists(path)) {
        throw new ConfigException("cannot read " + path + ": no such file");
      }
    }
    return Parts.of(paths);
  }

  /** Whether the input is a pipe, which may never end. */
  public boolean isPiped() {
    return piped;
  }

  /** False if any input is a pipe, named or not. */
  public boolean canBeReadTwice() {
    return files.parts().allMatch(part -> part.kind() == Part.Kind.STORED);
  }

  /** The share of the bytes read so far; 0 for a pipe. */
  public double progress() {
    return piped || totalBytes == 0 ? 0 : Math.min(1, (double) readBytes.get() / totalBytes);
  }

  @Override
  public void read(BiConsumer<Outcome, Source> sink) {
    readBytes.set(0);
    files.read((outcome, row) -> sink.accept(outcome, Source.of(row)), readBytes::addAndGet);
  }

  /** This feed, with every outcome shown to an audit on its way. */
  public Feed audited(Audit audit) {
    return sink -> {
      readBytes.set(0);
      files.read(
          (outcome, row) -> {
            audit.add(outcome, row);
            sink.accept(outcome, Source.of(row));
          },
          readBytes::addAndGet);
    };
  }

  /** The same for a processor that keeps its input: each source has what is spare in its row. */
  public Feed kept(Audit audit) {
    Spares spares = new Spares(config);
    List<String> keys = new RowMapper(config).keyColumns();
    return sink -> {
      readBytes.set(0);
      files.read(
          (outcome, row) -> {
            audit.add(outcome, row);
            sink.accept(outcome, new KeptRow(row, List.of(), spares.ofLocation(row, outcome)));
          },
          (outcome, row) -> {
            audit.add(outcome, row);
            sink.accept(outcome, new KeptRow(row, keys, spares.ofReading(row, outcome)));
          },
          readBytes::addAndGet);
    };
  }
}
