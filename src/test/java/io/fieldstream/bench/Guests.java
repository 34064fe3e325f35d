package io.fieldstream.bench;

import io.fieldstream.Spaces;
import io.fieldstream.space.Tiling;
import java.util.BitSet;
import java.util.Random;
import java.util.stream.Stream;

/** Prints how many copies of a reading the tiles need, by tile size and by the number of shards. */
public final class Guests {
  private static final int SAMPLES = 200_000;

  private Guests() {}

  public static void main(String[] arguments) {
    Random random = new Random(1);
    for (double tile : new double[] {1, 4, 16, 64}) {
      Tiling tiling = new Tiling(Spaces.square(4096), tile, 1);
      for (int shards : new int[] {1, 4, 16, 64}) {
        long copies =
            Stream.generate(BitSet::new)
                .limit(SAMPLES)
                .mapToLong(
                    targets -> {
                      tiling.shards(random.doubles(2, 0, 4096).toArray(), shards, targets);
                      return targets.cardinality();
                    })
                .sum();
        System.out.printf(
            "tile of %.0f reaches, %d shards: %.2f copies%n",
            tile, shards, (double) copies / SAMPLES);
      }
    }
  }
}
