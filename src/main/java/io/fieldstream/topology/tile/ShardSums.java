package io.fieldstream.topology.tile;

import static java.util.Objects.requireNonNull;

import io.fieldstream.config.Config;
import io.fieldstream.covariance.LocalCovariance;
import io.fieldstream.output.results.WindowSums;
import io.fieldstream.window.Readings;
import java.util.Arrays;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A shard's covariance sums for one window, kept in step with its samples: one set for its share of
 * the network, and on request one for each of its tiles.
 */
final class ShardSums {
  private final Config config;
  private final int variables;
  private final boolean perTile;
  private final Accumulator whole;
  private final NavigableMap<Long, Accumulator> tiles = new TreeMap<>();
  private final NavigableSet<Long> changedTiles = new TreeSet<>();

  ShardSums(Config config) {
    this.config = config;
    variables = config.variables().size();
    perTile = config.gathersTiles() || config.covariance().orElseThrow().perTile();
    whole = new Accumulator();
  }

  /** Adds (sign 1) or takes out (sign -1) samples, each with its {@link LocalCovariance#rank}. */
  void change(Readings samples, long[] ranks, int sign) {
    whole.change(samples, ranks, IntStream.range(0, samples.size()).toArray(), sign);
    if (perTile) {
      IntStream.range(0, samples.size())
          .filter(i -> LocalCovariance.isHome(ranks[i]))
          .boxed()
          .collect(Collectors.groupingBy(i -> LocalCovariance.tile(ranks[i])))
          .forEach(
              (tile, members) -> {
                tiles
                    .computeIfAbsent(tile, unused -> new Accumulator())
                    .change(
                        samples,
                        ranks,
                        members.stream().mapToInt(Integer::intValue).toArray(),
                        sign);
                changedTiles.add(tile);
              });
    }
  }

  WindowSums whole() {
    return whole.sums();
  }

  /** Visits the tiles that changed since the last call, or all of them. */
  void forEachTile(boolean all, BiConsumer<Long, WindowSums> visitor) {
    for (long tile : all ? tiles.keySet() : changedTiles) {
      visitor.accept(tile, requireNonNull(tiles.get(tile)).sums());
    }
    changedTiles.clear();
  }

  private final class Accumulator {
    private final LocalCovariance covariance =
        new LocalCovariance(config.space(), config.kernels(), variables);
    private long incomplete;

    void change(Readings samples, long[] ranks, int[] members, int sign) {
      int[] complete = Arrays.stream(members).filter(samples::isComplete).toArray();
      long[] theirRanks = Arrays.stream(complete).mapToLong(i -> ranks[i]).toArray();
      if (sign > 0) {
        covariance.add(
            samples.positionsOf(complete), samples.valuesOf(complete, 0, variables), theirRanks);
      } else {
        covariance.remove(
            samples.positionsOf(complete), samples.valuesOf(complete, 0, variables), theirRanks);
      }
      incomplete +=
          sign
              * Arrays.stream(members)
                  .filter(
                      i ->
                          LocalCovariance.isHome(ranks[i])
                              && !samples.isComplete(i)
                              && samples.hasValue(i))
                  .count();
    }

    WindowSums sums() {
      return new WindowSums(covariance.sums(), incomplete);
    }
  }
}
