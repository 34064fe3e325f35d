package io.fieldstream.kriging;

import io.fieldstream.basis.Basis;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Places to predict at again and again, such as a grid. Their basis rows are kept, up to some 100
 * MB. Thread-safe.
 */
public final class Targets {
  private static final int MOST_KEPT = 100_000;

  final Basis basis;
  final Places places;

  private final int kept;
  private final Map<Integer, Rows> chunks = new ConcurrentHashMap<>();

  /** Targets for fields on a basis. The places' arrays must not change afterwards. */
  public Targets(Basis basis, Places places) {
    this(basis, places, MOST_KEPT);
  }

  Targets(Basis basis, Places places, int kept) {
    this.basis = basis;
    this.places = places;
    this.kept = kept;
  }

  /** The rows of one chunk; chunks must always be cut alike. */
  Rows rows(int from, int to) {
    return to <= kept
        ? chunks.computeIfAbsent(from, first -> Rows.of(basis, places, first, to))
        : Rows.of(basis, places, from, to);
  }
}
