package io.fieldstream.covariance;

import io.fieldstream.linalg.Buckets;
import io.fieldstream.space.Cells;
import io.fieldstream.space.Metric;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A batch's samples by cell, with the cells in spatial order.
 *
 * @param keys each group's cell
 * @param start group g has the members from {@code start[g]} to {@code start[g + 1]}, exclusive
 */
record Groups(long[] keys, int[] start, int[] members) {
  static Groups of(long[] sampleKeys, Metric metric) {
    Cells inBatch = new Cells(metric, 1, 1);
    int[] local = new int[sampleKeys.length];
    Arrays.setAll(local, i -> inBatch.add(sampleKeys[i]));
    long[] keys = IntStream.range(0, inBatch.count()).mapToLong(inBatch::key).sorted().toArray();
    int[] groupOf = new int[keys.length];
    for (int g = 0; g < keys.length; g++) {
      groupOf[inBatch.find(keys[g])] = g;
    }
    Arrays.setAll(local, i -> groupOf[local[i]]);
    Buckets buckets = Buckets.of(keys.length, local);
    return new Groups(keys, buckets.start(), buckets.members());
  }
}
