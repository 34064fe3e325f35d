package io.fieldstream.topology;

import static java.util.Objects.requireNonNull;

import io.fieldstream.window.Readings;
import io.fieldstream.window.Windows;
import io.fieldstream.wire.Message;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import org.apache.kafka.streams.processor.api.Record;

/**
 * One shard: the tiles that hash to one partition.
 *
 * <p>Readings are only appended to the store as they come. Samples and sums are a cache above it,
 * for the few windows that are being published, so a backlog of any length costs disk and no heap.
 */
@SuppressWarnings("NullAway.Init") // restore runs first.
final class TileStage extends Stage {
  static final String STORE = "tile";

  private static final long PUBLISH_MILLIS = 800;

  /** Cached windows beyond those that one reading and its grace can touch. */
  private static final int SPARE_WINDOWS = 3;

  private final Map<Long, ShardWindow> cache = new LinkedHashMap<>(16, 0.75f, true);
  private final NavigableSet<Long> unpublished = new TreeSet<>();

  /** The windows still to be published in the round under way. */
  private final NavigableSet<Long> round = new TreeSet<>();

  private ReadingStore stored;
  private Promises promises;
  private long firstOpen;
  private long lastPublish;

  TileStage(Wiring wiring) {
    super(wiring);
  }

  @Override
  void restore() {
    close();
    Store store = new Store(context.getStateStore(STORE));
    stored = new ReadingStore(store, config.layout());
    promises = new Promises(store, wiring.partitions());
    firstOpen = Windows.NONE;
    unpublished.clear();
    round.clear();
    for (long window = stored.firstWindow(Windows.NONE);
        wiring.live() && window != Windows.END;
        window = stored.firstWindow(window + 1)) {
      unpublished.add(window);
    }
  }

  @Override
  public void process(Record<Route, byte[]> record) {
    Message message = Message.of(record.value(), config.layout());
    if (message instanceof Message.Promise promise) {
      promises.add(promise);
    } else if (message instanceof Message.Batch batch) {
      byWindow(batch)
          .forEach(
              (window, readings) -> {
                // The one window of all time needs the heap anyway, and is spared reading back.
                ShardWindow cached =
                    windows instanceof Windows.All
                        ? cache.computeIfAbsent(window, this::load)
                        : cache.get(window);
                stored.put(window, source().offset(), readings);
                if (cached != null) {
                  cached.add(readings);
                }
                if (wiring.live()) {
                  unpublished.add(window);
                }
              });
    }
  }

  private Map<Long, Readings> byWindow(Message.Batch batch) {
    Readings readings = batch.readings();
    if (windows instanceof Windows.All) {
      return Map.of(0L, readings);
    }
    Map<Long, Readings> grouped = new HashMap<>();
    for (int i = 0; i < readings.size(); i++) {
      long last = windows.last(readings.time(i));
      for (long window = Math.max(batch.firstOpen(), windows.first(readings.time(i)));
          window <= last;
          window++) {
        grouped.computeIfAbsent(window, unused -> new Readings(readings.layout())).add(readings, i);
      }
    }
    return grouped;
  }

  @Override
  void tick(long now) {
    closeWindows();
    if (round.isEmpty() && now - lastPublish >= PUBLISH_MILLIS && !unpublished.isEmpty()) {
      lastPublish = now;
      round.addAll(unpublished);
      unpublished.clear();
    }
    while (!round.isEmpty()
        && round.first() >= promises.firstOpen()
        && hasTimeLeft()
        && publish(round.first(), false)) {
      round.pollFirst();
      if (cache.size() > cacheCapacity(now)) {
        evict(cache.keySet().iterator().next());
      }
    }
  }

  /** Returns false if the window needs another tick. */
  private boolean publish(long window, boolean isFinal) {
    return cache.computeIfAbsent(window, this::load).publish(outbox, isFinal, this::hasTimeLeft);
  }

  private int cacheCapacity(long now) {
    return (int)
            Math.min(
                Windows.MAX_OVERLAP,
                windows.last(now) - windows.first(now - config.timing().grace().toMillis()))
        + 1
        + SPARE_WINDOWS;
  }

  private void closeWindows() {
    long before = firstOpen;
    while (firstOpen < promises.firstOpen() && (firstOpen == before || hasTimeLeft())) {
      long window = stored.firstWindow(firstOpen);
      if (window < promises.firstOpen()) {
        if (!publish(window, true)) {
          break;
        }
        stored.delete(window);
        evict(window);
        round.remove(window);
        unpublished.remove(window);
        firstOpen = window + 1;
      } else {
        firstOpen = promises.firstOpen();
      }
    }
    if (firstOpen > before) {
      outbox.send(0, new Message.Promise(partition(), firstOpen));
    }
  }

  private ShardWindow load(long window) {
    ShardWindow loaded = new ShardWindow(wiring, partition(), window, context.stateDir().toPath());
    stored.open(window, loaded::add);
    return loaded;
  }

  private void evict(long window) {
    stored.release(window);
    requireNonNull(cache.remove(window)).close();
  }

  @Override
  public void close() {
    List.copyOf(cache.keySet()).forEach(this::evict);
  }
}
