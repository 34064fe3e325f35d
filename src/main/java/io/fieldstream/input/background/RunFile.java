package io.fieldstream.input.background;

import io.fieldstream.config.BackgroundConfig;
import io.fieldstream.config.Config;
import io.fieldstream.input.table.Unit;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.function.Consumer;

/** One file of a background, opened by itself to be turned into snapshots. */
public final class RunFile implements AutoCloseable {
  private final Background background;
  private final Path path;
  private final String name;

  /**
   * Opens a file, which goes by some name from here on.
   *
   * @throws InputException if it cannot be used, with a message for the user
   */
  public RunFile(Config config, BackgroundConfig wanted, Path path, String name) {
    this.path = path;
    this.name = name;
    background = new Background(wanted, config);
    background.take(path);
  }

  /** The unit as the file writes it, or empty. */
  public String unit() {
    return background.unit(path);
  }

  /** Whether two files' units are spellings of one. */
  public static boolean isSameUnit(String one, String other) {
    return Unit.plain(one).equals(Unit.plain(other));
  }

  /** Its times, in order; none if it holds always. */
  public List<Instant> times() {
    return background.timeline().isConstant()
        ? List.of()
        : background.timeline().frames().stream()
            .map(frame -> Instant.ofEpochMilli(frame.time()))
            .toList();
  }

  /** Reads it a time at a time. */
  public void read(Consumer<Snapshot> action) {
    for (Frame frame : background.timeline().frames()) {
      Source.Stamp stamp = frame.stamp();
      action.accept(
          new Snapshot(
              new Snapshot.Label(
                  background.wanted().variable(),
                  name,
                  new Source.Stamp(stamp.time(), stamp.from(), stamp.to(), frame.run()),
                  background.isRate(frame)),
              background.picture(frame)));
    }
  }

  @Override
  public void close() {
    background.close();
  }
}
