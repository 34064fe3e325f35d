package io.fieldstream.topology.merge;

import io.fieldstream.step.SplitStep;
import io.fieldstream.step.task.Memory;
import io.fieldstream.step.task.Task;
import io.fieldstream.stored.Inheritance;
import io.fieldstream.topology.job.MemoryStore;
import io.fieldstream.topology.stage.Key;
import io.fieldstream.topology.stage.Outbox;
import io.fieldstream.topology.stage.Store;
import io.fieldstream.topology.stage.Wiring;
import io.fieldstream.window.Windows;
import io.fieldstream.wire.Version1;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;

/**
 * Carries a merge's store of format version 1, where one task fitted everything, over to today's.
 */
final class MergeUpgrade {
  private static final Key FORMAT = Key.of('#');
  private static final Key OLD_MEMORY = Key.of('M');
  private static final Key OLD_EMITTED = Key.of('E');
  private static final int VERSION = 2;
  private static final int ENTRIES_PER_MESSAGE = 500;

  private MergeUpgrade() {}

  /** Does nothing to a store that is up to date. */
  static void run(
      Wiring wiring, Store store, Outbox outbox, PartStore parts, Passes passes, long firstOpen) {
    if (store.getLong(FORMAT, 1) >= VERSION) {
      return;
    }
    store.putLong(FORMAT, VERSION);
    // Version 1 kept a closed window's parts just until its fits were out.
    long first = parts.firstWindow(Windows.NONE);
    for (long window = first; window < firstOpen; window = parts.firstWindow(window + 1)) {
      passes.queue(window, true);
    }
    // Its count of emitted records says nothing of today's lanes, so they come again as a revision.
    if (store.get(OLD_EMITTED).isPresent()) {
      store.delete(OLD_EMITTED);
      parts.changeHistory(first, history -> history.setRevision(1));
    }
    byte[] old = store.getLarge(OLD_MEMORY);
    if (old.length > 0) {
      Memory own = new Memory(Map.of());
      SplitStep.inherit(Version1.mergeMemory(old), own)
          .forEach((layer, memory) -> handOn(wiring, outbox, layer, memory));
      new MemoryStore(store).save(Passes.LANE, own, true);
      store.deleteAll(OLD_MEMORY);
    }
  }

  private static void handOn(Wiring wiring, Outbox outbox, String layer, Memory memory) {
    Map<String, ByteBuffer> entries = new HashMap<>();
    Runnable send =
        () -> {
          outbox.send(
              Passes.partition(wiring, layer, ""), new Inheritance(Task.lane(layer, ""), entries));
          entries.clear();
        };
    memory.forEachChange(
        (name, value) -> {
          entries.put(name, ByteBuffer.wrap(value.orElseThrow()));
          if (entries.size() == ENTRIES_PER_MESSAGE) {
            send.run();
          }
        });
    send.run();
  }
}
