package io.fieldstream.web;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fieldstream.config.Config;
import io.fieldstream.note.BadNoteException;
import io.fieldstream.note.Edit;
import io.fieldstream.note.Note;
import io.fieldstream.note.NoteReader;
import io.fieldstream.note.Notes;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.slf4j.LoggerFactory;

/**
 * Every note that the topic holds, with when it was written and whether it still stands.
 * Thread-safe.
 */
final class NoteLog {
  private record Entry(Note note, long written, boolean withdrawn) {}

  private final Config config;

  /** By id, the one written last at the end. */
  private final Map<String, Entry> entries = new LinkedHashMap<>();

  /** The offset of the last message taken. */
  private long offset = -1;

  NoteLog(Config config) {
    this.config = config;
  }

  /** Takes a message of the topic. The processor tells of one that is bad. */
  synchronized void take(Follower.Entry message) {
    offset = message.offset();
    notifyAll();
    try {
      byte[] value = message.value();
      NoteReader.read(value == null ? new byte[0] : value, config)
          .forEach(edit -> apply(edit, message.time()));
    } catch (BadNoteException e) {
      LoggerFactory.getLogger(NoteLog.class).debug("A note is passed over", e);
    }
  }

  private void apply(Edit edit, long time) {
    Entry old = entries.get(edit.id());
    if (edit.note().isEmpty() && old != null) {
      entries.put(edit.id(), new Entry(old.note, old.written, true));
    } else if (edit.note().isPresent()
        && (old == null || old.withdrawn || !old.note.equals(edit.note().get()))) {
      entries.remove(edit.id());
      entries.put(edit.id(), new Entry(edit.note().get(), time, false));
    }
  }

  /** Waits a moment for a message to be taken, so that whoever wrote it finds it in the log. */
  synchronized void await(long wanted) throws InterruptedException {
    long until = System.currentTimeMillis() + 5000;
    while (offset < wanted && System.currentTimeMillis() < until) {
      wait(100);
    }
  }

  /** It changes whenever the log may have. */
  synchronized long version() {
    return offset;
  }

  synchronized boolean knows(String id) {
    return entries.containsKey(id);
  }

  synchronized Notes standing() {
    return new Notes(
        entries.values().stream().filter(entry -> !entry.withdrawn).map(Entry::note).toList(),
        config.windows());
  }

  /** The log, the newest first. */
  synchronized List<ObjectNode> list() {
    List<ObjectNode> list = new ArrayList<>();
    entries.forEach(
        (id, entry) ->
            list.add(
                entry
                    .note
                    .toJson(id)
                    .put("written", Instant.ofEpochMilli(entry.written).toString())
                    .put("withdrawn", entry.withdrawn)));
    Collections.reverse(list);
    return list;
  }

  synchronized void clear() {
    entries.clear();
    offset = -1;
  }
}
