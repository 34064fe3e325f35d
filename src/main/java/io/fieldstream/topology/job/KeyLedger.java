package io.fieldstream.topology.job;

import static java.util.Objects.requireNonNull;

import io.fieldstream.output.results.WindowLabel;
import io.fieldstream.stored.PassHeader;
import io.fieldstream.stored.PublishedKeys;
import io.fieldstream.topology.stage.Key;
import io.fieldstream.topology.stage.Outbox;
import io.fieldstream.topology.stage.Store;
import io.fieldstream.wire.Output;
import io.fieldstream.wire.Result;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.LongStream;

/**
 * The keys that a lane has published for a window, so that those which a later pass no longer has
 * can be withdrawn: a sample that has moved, or the grid of a fit that now fails.
 */
final class KeyLedger {
  /** By window, lane and page. */
  private static final Key KEYS = Key.of('l');

  private static final int PAGE_CHARACTERS = 100_000;

  /** Every pass has a fit for each of its layers, and the others are not results of a window. */
  private static final Set<Output> NEVER_WITHDRAWN =
      EnumSet.of(Output.FITS, Output.ALERTS, Output.SCORES, Output.CALIBRATION, Output.PERIODS);

  private final Store store;
  private final Key prefix;
  private final String window;
  private final boolean last;

  /** The sorted hashes of the keys from earlier passes, and which of them this pass has too. */
  private final long[] known;

  private final BitSet repeated = new BitSet();
  private final int earlierPages;
  private final List<String> page = new ArrayList<>();
  private int pageCharacters;
  private int pages;

  KeyLedger(Store store, PassHeader header, String lane, WindowLabel label) {
    window = label.key() + "/";
    this.store = store;
    prefix = KEYS.and(header.getWindow()).and(lane);
    last = header.getLast();
    LongStream.Builder hashes = LongStream.builder();
    for (; store.get(prefix.and(pages)).isPresent(); pages++) {
      keys(pages).forEach(key -> hashes.add(hash(0, key)));
    }
    earlierPages = pages;
    known = hashes.build().sorted().distinct().toArray();
  }

  static long hash(long start, String text) {
    long hash = start;
    for (int i = 0; i < text.length(); i++) {
      hash = (hash + text.charAt(i) + 1) * 0x9E3779B97F4A7C15L;
      hash ^= hash >>> 29;
    }
    return hash;
  }

  private List<String> keys(int number) {
    return store.get(prefix.and(number), PublishedKeys.class).orElseThrow().getKeys();
  }

  void note(Result result) {
    // Hindsight publishes under an earlier window's keys, which are that window's to withdraw.
    if (NEVER_WITHDRAWN.contains(result.output())
        || (result.output() == Output.FILLED && !result.key().startsWith(window))) {
      return;
    }
    String key = result.output().name() + " " + result.key();
    int index = Arrays.binarySearch(known, hash(0, key));
    if (index >= 0) {
      repeated.set(index);
    } else if (!last) {
      page.add(key);
      pageCharacters += key.length();
      if (pageCharacters > PAGE_CHARACTERS) {
        flush();
      }
    }
  }

  /** Stores the new keys, which must be done in the transaction that publishes them. */
  void flush() {
    if (!page.isEmpty()) {
      store.put(prefix.and(pages++), new PublishedKeys(page));
      page.clear();
      pageCharacters = 0;
    }
  }

  /** Ends the pass: withdraws the earlier keys that it did not repeat. */
  void withdrawTheRest(Outbox outbox) {
    flush();
    for (int number = 0; number < earlierPages && repeated.cardinality() < known.length; number++) {
      Map<Boolean, List<String>> byKept =
          keys(number).stream()
              .collect(
                  Collectors.partitioningBy(
                      key -> repeated.get(Arrays.binarySearch(known, hash(0, key)))));
      for (String key : requireNonNull(byKept.get(false))) {
        int space = key.indexOf(' ');
        outbox.withdraw(Output.valueOf(key.substring(0, space)), key.substring(space + 1));
      }
      store.put(prefix.and(number), new PublishedKeys(byKept.get(true)));
    }
    for (int number = 0; last && number < pages; number++) {
      store.delete(prefix.and(number));
    }
  }

  static void forget(Store store, long window) {
    store.deleteAll(KEYS.and(window));
  }
}
