package io.fieldstream.linalg;

import java.util.Arrays;

/**
 * Indices grouped by a small number, rising within each group.
 *
 * @param start bucket b has the members from {@code start[b]} to {@code start[b + 1]}, exclusive
 */
public record Buckets(int[] start, int[] members) {
  /**
   * Groups the indices of {@code bucketOf} by its values, which lie from 0 to under {@code count}.
   */
  public static Buckets of(int count, int[] bucketOf) {
    int[] start = new int[count + 1];
    for (int bucket : bucketOf) {
      start[bucket + 1]++;
    }
    for (int bucket = 0; bucket < count; bucket++) {
      start[bucket + 1] += start[bucket];
    }
    int[] next = start.clone();
    int[] members = new int[bucketOf.length];
    for (int i = 0; i < bucketOf.length; i++) {
      members[next[bucketOf[i]]++] = i;
    }
    return new Buckets(start, members);
  }

  /** Items, one for each index, in the order of the buckets. */
  public int[] arrange(int[] items) {
    return Arrays.stream(members).map(i -> items[i]).toArray();
  }
}
