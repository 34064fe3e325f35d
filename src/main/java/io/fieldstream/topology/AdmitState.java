package io.fieldstream.topology;

import io.fieldstream.window.Windows;
import io.fieldstream.wire.Packer;
import io.fieldstream.wire.Unpacker;
import java.util.NavigableMap;
import java.util.TreeMap;

/** An input partition's progress and counts, as stored. */
final class AdmitState {
  private static final Key STATE = Key.of('S');

  /** The greatest event time read here, never ahead of the wall clock. */
  long latest = Windows.NONE;

  /** This partition's promise. */
  long firstOpen = Windows.NONE;

  /** The promise that the readings justify, which may still wait for locations. */
  long justified = Windows.NONE;

  /** Locations written before this time on the wall clock have all arrived. */
  long locationsAsOf;

  long used;
  long skipped;
  long waiting;
  final NavigableMap<String, Long> rejected = new TreeMap<>();

  static AdmitState load(Store store) {
    AdmitState state = new AdmitState();
    store
        .get(STATE)
        .map(Unpacker::new)
        .ifPresent(
            in -> {
              state.latest = in.getLong();
              state.firstOpen = in.getLong();
              state.justified = in.getLong();
              state.locationsAsOf = in.getLong();
              state.used = in.getLong();
              state.skipped = in.getLong();
              state.waiting = in.getLong();
              for (int left = in.getInt(); left > 0; left--) {
                state.rejected.put(in.getText(), in.getLong());
              }
            });
    return state;
  }

  void save(Store store) {
    Packer out =
        new Packer()
            .putLong(latest)
            .putLong(firstOpen)
            .putLong(justified)
            .putLong(locationsAsOf)
            .putLong(used)
            .putLong(skipped)
            .putLong(waiting)
            .putInt(rejected.size());
    rejected.forEach((reason, count) -> out.putText(reason).putLong(count));
    store.put(STATE, out.toBytes());
  }
}
