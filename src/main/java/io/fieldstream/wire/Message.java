package io.fieldstream.wire;

import io.fieldstream.window.Layout;
import io.fieldstream.window.Location;
import io.fieldstream.window.Readings;

/**
 * What the stages send each other. Each starts with a tag, which is stored and must never be
 * reused.
 */
public sealed interface Message {
  /** The size that batches are kept under, half the broker's default limit. */
  int BATCH_BYTES = 500_000;

  byte[] toBytes();

  static Message of(byte[] bytes, Layout layout) {
    Unpacker in = new Unpacker(bytes);
    int tag = in.getInt();
    return switch (tag) {
      case 1 -> new Batch(in.getLong(), in.getReadings(layout));
      case 2 -> new Promise(in.getInt(), in.getLong());
      case 3 -> new Part(in.getLong(), in.getInt(), in.getInt(), in.getLong(), in.getBytes());
      case 4 -> new Activity(in.getInt(), in.getLong(), in.getLong());
      case 5 -> new Placement(in.getLocation());
      case 6 -> new LocationsCurrent(in.getLong());
      default ->
          throw new IllegalStateException(
              "unknown internal message " + tag + "; was it written by a later release?");
    };
  }

  /**
   * Readings for a shard. They count in no window before {@code firstOpen}, so that all copies of a
   * reading share one fate.
   */
  record Batch(long firstOpen, Readings readings) implements Message {
    @Override
    public byte[] toBytes() {
      return new Packer().putInt(1).putLong(firstOpen).putReadings(readings).toBytes();
    }
  }

  /** One upstream task will send nothing more for any window before {@code firstOpen}. */
  record Promise(int source, long firstOpen) implements Message {
    @Override
    public byte[] toBytes() {
      return new Packer().putInt(2).putInt(source).putLong(firstOpen).toBytes();
    }
  }

  /**
   * A piece of a shard's share of a window. It replaces any earlier piece with the same kind and
   * index.
   */
  record Part(long window, int kind, int shard, long index, byte[] content) implements Message {
    /** The count of incomplete samples, and the covariance sums. */
    public static final int SUMS = 0;

    /** The same for one tile, whose number is the index. */
    public static final int TILE_SUMS = 1;

    /** A run of samples. */
    public static final int SAMPLES = 2;

    @Override
    public byte[] toBytes() {
      return new Packer()
          .putInt(3)
          .putLong(window)
          .putInt(kind)
          .putInt(shard)
          .putLong(index)
          .putBytes(content)
          .toBytes();
    }
  }

  /** An input partition's latest event time, and for how long it has had nothing to read. */
  record Activity(int partition, long latest, long quietMillis) implements Message {
    @Override
    public byte[] toBytes() {
      return new Packer()
          .putInt(4)
          .putInt(partition)
          .putLong(latest)
          .putLong(quietMillis)
          .toBytes();
    }
  }

  /** A location, for every input partition. */
  record Placement(Location location) implements Message {
    @Override
    public byte[] toBytes() {
      return new Packer().putInt(5).putLocation(location).toBytes();
    }
  }

  /** Every location written before a time on the wall clock has been passed on. */
  record LocationsCurrent(long asOf) implements Message {
    @Override
    public byte[] toBytes() {
      return new Packer().putInt(6).putLong(asOf).toBytes();
    }
  }
}
