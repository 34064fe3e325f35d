package io.fieldstream.topology;

import io.fieldstream.config.Config;
import io.fieldstream.results.WindowSums;
import io.fieldstream.wire.Message;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;

/**
 * The merge's stored parts: what the shards have sent for each window that is not yet done with.
 */
final class PartStore {
  /** By window, kind, shard and index. */
  private static final Key PART = Key.of('W');

  private final Store store;

  PartStore(Store store) {
    this.store = store;
  }

  void put(Message.Part part) {
    store.put(
        PART.and(part.window()).and(part.kind()).and(part.shard()).and(part.index()),
        part.content());
  }

  /** The first window, from one on, that has parts; {@link Windows#END} if none has. */
  long firstWindow(long from) {
    return store.firstNumber(PART, from);
  }

  Deque<Message.Part> all(long window) {
    Deque<Message.Part> parts = new ArrayDeque<>();
    store.scan(
        PART.and(window),
        (key, content) ->
            parts.add(
                new Message.Part(
                    window, (int) key.number(1), (int) key.number(2), key.number(3), content)));
    return parts;
  }

  /** The shards' sums, added in the order of the shards. */
  Optional<WindowSums> networkSums(long window, Config config) {
    List<WindowSums> shards = new ArrayList<>();
    store.scan(
        PART.and(window).and(Message.Part.SUMS),
        (key, content) -> shards.add(WindowSums.of(content, config)));
    return shards.stream().reduce(WindowSums::combine);
  }

  void delete(long window) {
    store.deleteAll(PART.and(window));
  }
}
