package io.fieldstream.topology;

import io.fieldstream.window.Layout;
import io.fieldstream.window.Readings;
import io.fieldstream.wire.Packer;
import io.fieldstream.wire.Unpacker;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** A shard's stored readings, in the batches that brought them. */
final class ReadingStore {
  /** By window and by the offset of the batch. */
  private static final Key READINGS = Key.of('R');

  private static final int MAX_LISTED = 20_000;

  private final Store store;
  private final Layout layout;

  /**
   * The offsets of the windows in use, while they are few. Finding keys means reading their values,
   * which for large batches would hold up a window's close for seconds.
   */
  private final Map<Long, List<Long>> listed = new HashMap<>();

  ReadingStore(Store store, Layout layout) {
    this.store = store;
    this.layout = layout;
  }

  void put(long window, long offset, Readings readings) {
    store.put(READINGS.and(window).and(offset), new Packer().putReadings(readings).toBytes());
    list(window, offset);
  }

  /** The first window, from one on, that has readings; {@link Windows#END} if none has. */
  long firstWindow(long from) {
    return store.firstNumber(READINGS, from);
  }

  /** Passes on a window's batches in order, and takes it as in use until it is released. */
  void open(long window, Consumer<Readings> action) {
    listed.put(window, new ArrayList<>());
    store.scan(
        READINGS.and(window),
        (key, bytes) -> {
          list(window, key.number(1));
          action.accept(new Unpacker(bytes).getReadings(layout));
        });
  }

  private void list(long window, long offset) {
    List<Long> offsets = listed.get(window);
    if (offsets != null) {
      offsets.add(offset);
      if (offsets.size() > MAX_LISTED) {
        release(window);
      }
    }
  }

  void release(long window) {
    listed.remove(window);
  }

  void delete(long window) {
    List<Long> offsets = listed.remove(window);
    if (offsets == null) {
      store.deleteAll(READINGS.and(window));
    } else {
      offsets.forEach(offset -> store.delete(READINGS.and(window).and(offset)));
    }
  }
}
