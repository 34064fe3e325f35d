package io.fieldstream.topology.merge;

import io.fieldstream.step.task.Task;
import io.fieldstream.stored.PassHeader;
import io.fieldstream.topology.stage.Key;
import io.fieldstream.topology.stage.Store;
import io.fieldstream.wire.Packer;
import io.fieldstream.wire.Unpacker;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** The passes that the merge has handed out, and the gather has not yet finished. */
final class Flight {
  /** By pass: its window and its weight, then 1 if it is final. */
  private static final Key PASS = Key.of('F');

  private static final Key NEXT = Key.of('N');

  /**
   * What a task weighs beside its bytes, so that a million small ones are not under way at once.
   */
  private static final long TASK_WEIGHT = 50_000;

  private record Pass(long window, long weight, boolean isFinal) {}

  private final Store store;
  private final NavigableMap<Long, Pass> passes = new TreeMap<>();
  private long next;
  private long weight;

  Flight(Store store) {
    this.store = store;
    next = store.getLong(NEXT, 0);
    store.scan(
        PASS,
        (key, bytes) -> {
          Unpacker in = new Unpacker(bytes);
          note(key.number(0), new Pass(in.getLong(), in.getLong(), in.getInt() == 1));
        });
  }

  private void note(long number, Pass pass) {
    passes.put(number, pass);
    weight += pass.weight;
  }

  /** The number that the next pass gets. */
  long next() {
    return next;
  }

  void add(PassHeader header, List<Task> tasks) {
    Pass pass =
        new Pass(
            header.getWindow(),
            tasks.stream().mapToLong(task -> TASK_WEIGHT + task.content().length).sum(),
            header.getIsFinal());
    store.put(
        PASS.and(next),
        new Packer()
            .putLong(pass.window)
            .putLong(pass.weight)
            .putInt(pass.isFinal ? 1 : 0)
            .toBytes());
    note(next, pass);
    store.putLong(NEXT, ++next);
  }

  void finishBefore(long number) {
    Map<Long, Pass> finished = passes.headMap(number);
    finished.forEach(
        (one, pass) -> {
          store.delete(PASS.and(one));
          weight -= pass.weight;
        });
    finished.clear();
  }

  /** About the bytes that are under way. */
  long weight() {
    return weight;
  }

  int count() {
    return passes.size();
  }

  long finals() {
    return passes.values().stream().filter(Pass::isFinal).count();
  }

  boolean has(long window) {
    return passes.values().stream().anyMatch(pass -> pass.window == window);
  }
}
