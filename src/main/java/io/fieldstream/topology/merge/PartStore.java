package io.fieldstream.topology.merge;

import io.fieldstream.config.Config;
import io.fieldstream.output.results.WindowSums;
import io.fieldstream.stored.Balance;
import io.fieldstream.stored.Part;
import io.fieldstream.stored.PartKind;
import io.fieldstream.stored.WindowHistory;
import io.fieldstream.topology.stage.Key;
import io.fieldstream.topology.stage.Store;
import io.fieldstream.window.Windows;
import io.fieldstream.wire.Stored;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * What the merge keeps of each window that is not yet sealed: the shards' parts, and its history.
 */
final class PartStore {
  /** By window, kind, shard and index. */
  private static final Key PART = Key.of('W');

  /** By window. */
  private static final Key HISTORY = Key.of('V');

  /** The order is part of the stored format. */
  private static final List<PartKind> KINDS =
      List.of(PartKind.SUMS, PartKind.TILE_SUMS, PartKind.SAMPLES, PartKind.BALANCE);

  private final Store store;

  PartStore(Store store) {
    this.store = store;
  }

  private static Key key(long window, PartKind kind) {
    return PART.and(window).and(KINDS.indexOf(kind));
  }

  void put(Part part) {
    store.put(
        key(part.getWindow(), part.getKind()).and(part.getShard()).and(part.getIndex()),
        Stored.bytes(part.getContent()));
  }

  /** The first window, from one on, that has parts; {@link Windows#END} if none has. */
  long firstWindow(long from) {
    return store.firstNumber(PART, from);
  }

  Deque<Part> all(long window) {
    Deque<Part> parts = new ArrayDeque<>();
    store.scan(
        PART.and(window),
        (key, content) ->
            parts.add(
                new Part(
                    window,
                    KINDS.get((int) key.number(1)),
                    (int) key.number(2),
                    key.number(3),
                    ByteBuffer.wrap(content))));
    return parts;
  }

  /** The shards' sums, added in the order of the shards. */
  Optional<WindowSums> networkSums(long window, Config config) {
    List<WindowSums> shards = new ArrayList<>();
    store.scan(
        key(window, PartKind.SUMS), (key, content) -> shards.add(WindowSums.of(content, config)));
    return shards.stream().reduce(WindowSums::combine);
  }

  /**
   * Whether the parts agree: no shard is halfway through sending, and each late reading is in all
   * or none.
   */
  boolean isBalanced(long window) {
    List<Balance> shards = new ArrayList<>();
    store.scan(
        key(window, PartKind.BALANCE),
        (key, content) -> shards.add(Stored.read(content, Balance.class)));
    return shards.stream().allMatch(Balance::getWhole)
        && shards.stream().mapToLong(Balance::getTokens).sum() == 0;
  }

  WindowHistory history(long window) {
    byte[] bytes = store.getLarge(HISTORY.and(window));
    return bytes.length == 0
        ? new WindowHistory(-1, false, List.of(), false)
        : Stored.read(bytes, WindowHistory.class);
  }

  void changeHistory(long window, Consumer<WindowHistory> change) {
    WindowHistory history = history(window);
    byte[] before = Stored.write(history);
    change.accept(history);
    byte[] after = Stored.write(history);
    if (!Arrays.equals(before, after)) {
      store.putLarge(HISTORY.and(window), after);
    }
  }

  void delete(long window) {
    store.putLarge(HISTORY.and(window), new byte[0]);
    store.deleteAll(PART.and(window));
  }
}
