package io.fieldstream.results;

import io.fieldstream.wire.Result;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.IntFunction;

/**
 * Records in a fixed order, each made only when it is asked for, so that millions of them take
 * little room.
 */
public final class ResultList {
  private final NavigableMap<Long, IntFunction<Result>> runs = new TreeMap<>();
  private long size;

  void add(Result result) {
    add(1, i -> result);
  }

  void add(int count, IntFunction<Result> maker) {
    if (count > 0) {
      runs.put(size, maker);
      size += count;
    }
  }

  public long size() {
    return size;
  }

  public Result get(long index) {
    Map.Entry<Long, IntFunction<Result>> run = runs.floorEntry(Objects.checkIndex(index, size));
    return run.getValue().apply((int) (index - run.getKey()));
  }
}
