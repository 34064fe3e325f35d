package io.fieldstream.runtime.replay;

import io.fieldstream.config.BackgroundConfig;
import io.fieldstream.config.Config;
import io.fieldstream.input.background.Snapshot;
import io.fieldstream.input.background.SnapshotSeries;
import io.fieldstream.input.table.Text;
import io.fieldstream.model.Slice;
import io.fieldstream.note.BadNoteException;
import io.fieldstream.note.Note;
import io.fieldstream.note.NoteReader;
import io.fieldstream.note.Notes;
import io.fieldstream.runtime.RunException;
import io.fieldstream.runtime.broker.Cluster;
import io.fieldstream.runtime.broker.TopicReader;
import io.fieldstream.runtime.topics.TopicSetup;
import io.fieldstream.step.task.BackgroundSource;
import io.fieldstream.wire.Topics;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import org.slf4j.LoggerFactory;

/**
 * Reads the notes and backgrounds that a live application has kept, for a replay of its readings.
 */
public final class KeptSideData {
  private final Config config;
  private final Cluster cluster;
  private final Topics topics;
  private final Set<String> existing;

  private record Shelf(Path folder) implements SnapshotSeries.Shelf {
    @Override
    public void put(long time, byte[] entry, byte[] snapshot) {
      try {
        Files.write(Files.createDirectories(folder).resolve(Long.toString(time)), snapshot);
      } catch (IOException e) {
        throw new RunException("cannot write to " + folder, e);
      }
    }

    @Override
    public byte[] snapshot(long time) {
      try {
        return Files.readAllBytes(folder.resolve(Long.toString(time)));
      } catch (IOException e) {
        throw new RunException("cannot read " + folder, e);
      }
    }

    /** The folder goes as a whole when the replay ends. */
    @Override
    public void remove(long time) {}
  }

  /** Those of the application that has some topic of readings. */
  public KeptSideData(Config config, Cluster cluster, String readings) {
    this.config = config;
    this.cluster = cluster;
    topics = new Topics(readings.replaceFirst("\\.readings$", ""));
    try (TopicSetup setup = new TopicSetup(cluster, config)) {
      existing = setup.existing();
    }
  }

  /** The notes that stand. As live, a message with a bad one is left out. */
  public Notes notes() {
    Map<String, Note> notes = new HashMap<>();
    if (Notes.suit(config)) {
      read(
          topics.notes(),
          (message, origin) -> {
            try {
              NoteReader.read(message, config)
                  .forEach(edit -> notes.compute(edit.id(), (id, old) -> edit.note().orElse(null)));
            } catch (BadNoteException e) {
              passOver(origin, e);
            }
          });
    }
    return new Notes(notes.values(), config.windows());
  }

  /** The backgrounds, which it copies into a scratch folder. */
  public BackgroundSource backgrounds(Path scratch) {
    Map<String, SnapshotSeries> byVariable = new HashMap<>();
    for (BackgroundConfig wanted : config.backgrounds()) {
      byVariable.put(
          wanted.variable(),
          new SnapshotSeries(
              config, wanted, new Shelf(scratch.resolve("background-" + byVariable.size()))));
    }
    if (!byVariable.isEmpty()) {
      read(
          topics.backgrounds(),
          (message, origin) -> {
            try {
              Snapshot snapshot = Snapshot.of(message);
              Optional.ofNullable(byVariable.get(snapshot.variable()))
                  .ifPresent(series -> series.add(snapshot, 0));
            } catch (IllegalArgumentException e) {
              passOver(origin, e);
            }
          });
    }
    return (variable, window) -> {
      synchronized (byVariable) {
        return Optional.ofNullable(byVariable.get(variable))
            .map(series -> series.at(window))
            .orElse(Slice.NONE);
      }
    };
  }

  private static void passOver(String origin, Exception cause) {
    LoggerFactory.getLogger(KeptSideData.class)
        .warn("{} is left out: {}", origin, Text.printable(String.valueOf(cause.getMessage())));
  }

  private void read(String topic, BiConsumer<byte[], String> action) {
    if (existing.contains(topic)) {
      try (TopicReader reader = new TopicReader(cluster, List.of(topic))) {
        reader.readToEnd(
            record ->
                action.accept(
                    record.value() == null ? new byte[0] : record.value(),
                    TopicReader.origin(record)));
      }
    }
  }
}
