package io.fieldstream.topology.job;

import io.fieldstream.model.engine.Archive;
import io.fieldstream.step.task.Memory;
import io.fieldstream.topology.stage.Key;
import io.fieldstream.topology.stage.Store;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;

/** The lanes' memories in a store, an entry to a key. */
public final class MemoryStore {
  /** By lane and name. */
  private static final Key MEMORY = Key.of('m');

  /** By lane, name and piece. */
  private static final Key ARCHIVE = Key.of('h');

  private final Store store;

  public MemoryStore(Store store) {
    this.store = store;
  }

  Memory load(String lane) {
    Key prefix = MEMORY.and(lane);
    Map<String, byte[]> entries = new TreeMap<>();
    store.scan(prefix, (key, value) -> entries.put(key.after(prefix), value));
    return new Memory(entries, new Shelf(ARCHIVE.and(lane)));
  }

  /**
   * Writes what changed.
   *
   * @param whole false to write only the archive and what history has changed
   */
  public void save(String lane, Memory memory, boolean whole) {
    memory.forEachChange(
        (name, value) -> {
          if (whole || name.startsWith(Memory.HISTORY + "/")) {
            value.ifPresentOrElse(
                bytes -> put(lane, name, bytes),
                () -> store.delete(MEMORY.and(lane).endingIn(name)));
          }
        });
    if (memory.archive() instanceof Shelf shelf) {
      shelf.changes.forEach((name, value) -> store.putLarge(shelf.prefix.and(name), value));
      shelf.changes.clear();
    }
  }

  /**
   * A lane's archive during one job. The job reads the store from its own thread, as a query would.
   * Nothing else writes these keys, and its own changes wait until it finishes.
   */
  private final class Shelf implements Archive {
    private final Key prefix;
    private final Map<String, byte[]> changes = new LinkedHashMap<>();

    Shelf(Key prefix) {
      this.prefix = prefix;
    }

    @Override
    public byte[] get(String name) {
      byte[] changed = changes.get(name);
      return changed != null ? changed : store.getLarge(prefix.and(name));
    }

    @Override
    public void put(String name, byte[] value) {
      changes.put(name, value);
    }
  }

  public void put(String lane, String name, byte[] value) {
    store.put(MEMORY.and(lane).endingIn(name), value);
  }
}
