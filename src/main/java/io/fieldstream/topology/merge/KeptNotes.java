package io.fieldstream.topology.merge;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fieldstream.config.Config;
import io.fieldstream.input.feed.Outcome;
import io.fieldstream.input.feed.Reason;
import io.fieldstream.input.table.Text;
import io.fieldstream.note.BadNoteException;
import io.fieldstream.note.Edit;
import io.fieldstream.note.Note;
import io.fieldstream.note.NoteReader;
import io.fieldstream.note.Notes;
import io.fieldstream.topology.stage.Key;
import io.fieldstream.topology.stage.Outbox;
import io.fieldstream.topology.stage.Store;
import io.fieldstream.wire.Result;
import io.fieldstream.wire.Source;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** The notes that stand, as their topic has brought them. */
final class KeptNotes implements SideInput {
  /** By id. */
  private static final Key NOTE = Key.of('n');

  private final String topic;
  private final Config config;
  private final Store store;
  private final Outbox outbox;
  private final Map<String, Note> notes = new HashMap<>();
  private @Nullable Notes standing;

  KeptNotes(String topic, Config config, Store store, Outbox outbox) {
    this.topic = topic;
    this.config = config;
    this.store = store;
    this.outbox = outbox;
    store.scan(NOTE, (key, bytes) -> notes.put(key.after(NOTE), Note.of(bytes)));
  }

  @Override
  public String topic() {
    return topic;
  }

  @Override
  public List<Span> take(byte[] message, String origin, long arrival) {
    try {
      List<Span> changed = new ArrayList<>();
      NoteReader.read(message, config).forEach(edit -> apply(edit, changed));
      return changed;
    } catch (BadNoteException e) {
      String problem = String.valueOf(e.getMessage());
      LoggerFactory.getLogger(KeptNotes.class)
          .warn("The note at {} is rejected: {}", origin, Text.printable(problem));
      outbox.emit(
          Result.rejection(
              new Outcome.Rejected(Reason.BAD_NOTE, problem),
              new Source.Lazy(() -> origin, () -> new String(message, UTF_8), true)));
      return List.of();
    }
  }

  private void apply(Edit edit, List<Span> changed) {
    Optional<Note> before = Optional.ofNullable(notes.get(edit.id()));
    if (before.equals(edit.note())) {
      return;
    }
    Key key = NOTE.endingIn(edit.id());
    edit.note().ifPresentOrElse(note -> store.put(key, note.toBytes()), () -> store.delete(key));
    notes.compute(edit.id(), (id, old) -> edit.note().orElse(null));
    standing = null;
    Stream.concat(before.stream(), edit.note().stream())
        .forEach(
            note ->
                changed.add(new Span(note.first(config.windows()), note.last(config.windows()))));
  }

  Notes standing() {
    Notes known = standing == null ? new Notes(notes.values(), config.windows()) : standing;
    standing = known;
    return known;
  }
}
