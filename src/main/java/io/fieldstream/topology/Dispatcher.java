package io.fieldstream.topology;

import io.fieldstream.space.Tiling;
import io.fieldstream.window.Layout;
import io.fieldstream.window.Reading;
import io.fieldstream.window.Readings;
import io.fieldstream.wire.Message;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.function.LongSupplier;

/**
 * Gathers one input record's readings into a batch for each shard that needs them. Nothing stays
 * here between records.
 */
final class Dispatcher {
  private final Outbox outbox;
  private final Layout layout;
  private final Tiling tiling;
  private final int shards;
  private final LongSupplier firstOpen;
  private final BitSet targets = new BitSet();
  private final Map<Integer, Readings> batches = new HashMap<>();

  Dispatcher(Wiring wiring, Outbox outbox, LongSupplier firstOpen) {
    this.outbox = outbox;
    this.firstOpen = firstOpen;
    layout = wiring.config().layout();
    tiling = wiring.config().tiling();
    shards = wiring.partitions();
  }

  void add(Reading reading) {
    targets.clear();
    tiling.shards(reading.position(), shards, targets);
    for (int shard = targets.nextSetBit(0); shard >= 0; shard = targets.nextSetBit(shard + 1)) {
      Readings batch = batches.computeIfAbsent(shard, unused -> new Readings(layout));
      batch.add(reading);
      if (batch.bytes() > Message.BATCH_BYTES) {
        send(shard, batch);
        batches.remove(shard);
      }
    }
  }

  void flush() {
    batches.forEach(this::send);
    batches.clear();
  }

  private void send(int shard, Readings batch) {
    outbox.send(shard, new Message.Batch(firstOpen.getAsLong(), batch));
  }
}
