package io.fieldstream.topology;

import io.fieldstream.space.Tiling;
import io.fieldstream.window.Layout;
import io.fieldstream.window.Reading;
import io.fieldstream.window.Readings;
import io.fieldstream.wire.Message;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.LongSupplier;

/**
 * Gathers one input record's readings into a batch for each shard that needs them. Nothing stays
 * here between records.
 */
final class Dispatcher {
  /** The room in batches that all the input partitions together keep, to use it again. */
  private static final int KEPT_BYTES = 16_000_000;

  private final Outbox outbox;
  private final Layout layout;
  private final Tiling tiling;
  private final int shards;
  private final LongSupplier firstOpen;
  private final BitSet targets = new BitSet();
  private final Readings[] batches;
  private final BitSet waiting = new BitSet();

  Dispatcher(Wiring wiring, Outbox outbox, LongSupplier firstOpen) {
    this.outbox = outbox;
    this.firstOpen = firstOpen;
    layout = wiring.config().layout();
    tiling = wiring.config().tiling();
    shards = wiring.partitions();
    batches = new Readings[shards];
    Arrays.setAll(batches, shard -> new Readings(layout));
  }

  void add(Reading reading) {
    targets.clear();
    tiling.shards(reading.position(), shards, targets);
    for (int shard = targets.nextSetBit(0); shard >= 0; shard = targets.nextSetBit(shard + 1)) {
      batches[shard].add(reading);
      waiting.set(shard);
      if (batches[shard].bytes() > Message.BATCH_BYTES) {
        send(shard);
      }
    }
  }

  void flush() {
    while (!waiting.isEmpty()) {
      send(waiting.nextSetBit(0));
    }
  }

  private void send(int shard) {
    waiting.clear(shard);
    outbox.send(shard, new Message.Batch(firstOpen.getAsLong(), batches[shard]));
    if (batches[shard].bytes() > KEPT_BYTES / shards / shards) {
      batches[shard] = new Readings(layout);
    } else {
      batches[shard].clear();
    }
  }
}
