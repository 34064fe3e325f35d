package io.fieldstream.step.products;

import io.fieldstream.config.Config;
import io.fieldstream.config.Following;
import io.fieldstream.kriging.Quantity;
import io.fieldstream.model.Bytes;
import io.fieldstream.model.Columns;
import io.fieldstream.model.engine.Archive;
import io.fieldstream.question.band.Band;
import io.fieldstream.question.band.Bands;
import io.fieldstream.question.period.Ledger;
import io.fieldstream.question.period.Subject;
import io.fieldstream.step.task.Occasion;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** One variable's last windows at the points and areas, for bands and rolling means. */
final class Recent {
  private static final String HELD = "held";
  private static final Duration HOUR = Duration.ofHours(1);

  /** From this window back. */
  private final List<Ledger> ledgers = new ArrayList<>();

  private final Optional<Bands> bands;

  /** The windows that make one of the means which the bands go by. */
  private final int each;

  /** For each place and such mean, its sum and its number of windows. */
  private final Map<Subject, double[]> hours = new HashMap<>();

  /**
   * Adds a window to those on a shelf, and reads what the bands need, and a rolling mean {@code
   * over} so many windows.
   */
  Recent(
      Config config,
      Occasion occasion,
      Archive shelf,
      Ledger now,
      int over,
      Optional<Bands> bands,
      Quantity quantity) {
    this.bands = bands;
    int wanted = bands.map(Bands::hours).orElse(0);
    each = wanted == 0 ? 1 : Following.cadence(config.windows()).windows(HOUR, 1);
    int means = bands.isEmpty() ? 0 : Math.max(1, wanted);
    int reach = Math.max(over, means * each);
    long window = occasion.window();
    for (int back = 0; back < reach; back++) {
      Ledger ledger = back == 0 ? now : Ledger.of(shelf.get(Long.toString(window - back)));
      if (back < over) {
        ledgers.add(ledger);
      }
      int hour = back / each;
      if (hour < means) {
        ledger
            .sums()
            .forEach(
                (place, sums) -> {
                  double[] own = hours.computeIfAbsent(place, unused -> new double[2 * means]);
                  own[2 * hour] += sums.value(quantity, false).mean();
                  own[2 * hour + 1]++;
                });
      }
    }
    if (reach > 1 && occasion.label().isFinal()) {
      shelf.put(Long.toString(window), now.toBytes());
      prune(shelf, window, Math.min(window, occasion.oldestKept().orElse(window)) - reach);
    }
  }

  private static void prune(Archive shelf, long window, long before) {
    byte[] held = shelf.get(HELD);
    long first = window;
    long last = window;
    if (held.length > 0) {
      Bytes.Reader in = new Bytes.Reader(held);
      first = in.getLong();
      last = in.getLong();
    }
    for (long old = first; old < before && old <= last; old++) {
      if (shelf.get(Long.toString(old)).length > 0) {
        shelf.put(Long.toString(old), new byte[0]);
      }
    }
    shelf.put(
        HELD,
        new Bytes.Writer()
            .putLong(Math.min(window, Math.max(first, before)))
            .putLong(Math.max(window, last))
            .toBytes());
  }

  /** The sums of the last windows. */
  Ledger last(int windows) {
    Ledger all = new Ledger(0);
    for (int back = windows - 1; back >= 0; back--) {
      all.add(ledgers.get(back));
    }
    return all;
  }

  /** A place's band. An hour counts back from this window's end, and needs three quarters. */
  Optional<Band> band(Subject place) {
    double[] own = hours.get(place);
    return own == null
        ? Optional.empty()
        : bands
            .orElseThrow()
            .of(
                Columns.of(
                    own.length / 2,
                    hour ->
                        4 * own[2 * hour + 1] >= 3 * each
                            ? own[2 * hour] / own[2 * hour + 1]
                            : Double.NaN));
  }
}
