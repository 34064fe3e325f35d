package io.fieldstream.topology.admit;

import io.fieldstream.input.feed.Counters;
import io.fieldstream.topology.stage.Key;
import io.fieldstream.topology.stage.Store;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Optional;

/**
 * One counter's totals in an input partition's store. Each is a version byte, its time as a long,
 * then its value and its coordinates as doubles.
 */
final class StoredTotals implements Counters.Totals {
  /** By sensor, variable and time. */
  private static final Key TOTALS = Key.of('C');

  private static final byte VERSION = 1;

  private final Store store;
  private final Key own;

  StoredTotals(Store store, String sensor, int variable) {
    this.store = store;
    own = TOTALS.and(sensor).and(variable);
  }

  @Override
  public Optional<Counters.Total> before(long time) {
    return store.floor(own, own.and(time - 1)).map(StoredTotals::decode);
  }

  @Override
  public Optional<Counters.Total> after(long time) {
    return store.ceiling(own.and(time + 1), own.last()).map(StoredTotals::decode);
  }

  @Override
  public void put(Counters.Total total) {
    store.put(own.and(total.time()), encode(total));
  }

  @Override
  public void remove(long time) {
    store.delete(own.and(time));
  }

  static byte[] encode(Counters.Total total) {
    ByteBuffer bytes =
        ByteBuffer.allocate(17 + 8 * total.position().length)
            .put(VERSION)
            .putLong(total.time())
            .putDouble(total.value());
    Arrays.stream(total.position()).forEach(bytes::putDouble);
    return bytes.array();
  }

  static Counters.Total decode(byte[] stored) {
    ByteBuffer bytes = ByteBuffer.wrap(stored);
    if (bytes.get() != VERSION) {
      throw new IllegalStateException("a counter's totals were stored by a later release");
    }
    long time = bytes.getLong();
    double value = bytes.getDouble();
    double[] position = new double[bytes.remaining() / 8];
    Arrays.setAll(position, axis -> bytes.getDouble());
    return new Counters.Total(time, value, position);
  }
}
