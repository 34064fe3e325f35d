package io.fieldstream.topology;

import io.fieldstream.window.Windows;
import io.fieldstream.wire.Message;
import java.util.Arrays;
import java.util.stream.IntStream;

/** The promises of a stage's upstream tasks. */
final class Promises {
  private static final Key PROMISE = Key.of('P');

  private final Store store;
  private final long[] firstOpen;
  private long least;

  Promises(Store store, int sources) {
    this.store = store;
    firstOpen =
        IntStream.range(0, sources)
            .mapToLong(source -> store.getLong(PROMISE.and(source), Windows.NONE))
            .toArray();
    least = Arrays.stream(firstOpen).min().orElseThrow();
  }

  void add(Message.Promise promise) {
    if (promise.firstOpen() > firstOpen[promise.source()]) {
      firstOpen[promise.source()] = promise.firstOpen();
      store.putLong(PROMISE.and(promise.source()), promise.firstOpen());
      least = Arrays.stream(firstOpen).min().orElseThrow();
    }
  }

  /** Nothing more will come for any window before this one. */
  long firstOpen() {
    return least;
  }
}
