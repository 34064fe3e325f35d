package io.fieldstream.runtime.publish;

import static java.util.Objects.requireNonNull;

import io.fieldstream.avro.ReadingBatch;
import io.fieldstream.input.feed.Spares;
import io.fieldstream.window.Layout;
import io.fieldstream.window.Reading;
import io.fieldstream.window.Readings;
import io.fieldstream.wire.InputMessages;
import io.fieldstream.wire.Lists;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The readings gathered for one partition, with their origins and their spare columns. */
final class PendingBatch {
  private static final int MAX_BYTES = 400_000;

  private final Readings readings;
  private final List<String> origins = new ArrayList<>();
  private final Map<String, Integer> otherColumns = new LinkedHashMap<>();
  private final List<Map<String, Double>> others = new ArrayList<>();
  private long originBytes;

  PendingBatch(Layout layout) {
    readings = new Readings(layout, 256);
  }

  boolean isEmpty() {
    return readings.size() == 0;
  }

  /**
   * Whether a reading with these spare numbers still fits. Each new column costs every reading a
   * place.
   */
  boolean hasRoomFor(Map<String, Double> more) {
    long columns = otherColumns.size();
    for (String name : more.keySet()) {
      columns += otherColumns.containsKey(name) ? 0 : 1;
    }
    return columns <= Spares.MAX_OTHERS
        && readings.bytes() + originBytes + 8 * columns * readings.size() < MAX_BYTES;
  }

  /** Either every reading has an origin, or none has. */
  void add(Reading reading, @Nullable String origin, Map<String, Double> spare) {
    readings.add(reading);
    others.add(spare);
    spare.keySet().forEach(name -> otherColumns.putIfAbsent(name, otherColumns.size()));
    if (origin != null) {
      origins.add(origin);
      originBytes += 3L * origin.length() + 3;
    }
  }

  /** Encodes the batch, and empties it. */
  byte[] take(InputMessages messages, Function<ReadingBatch, byte[]> encoder) {
    ReadingBatch batch = messages.toBatch(readings, origins);
    if (!otherColumns.isEmpty()) {
      widen(batch);
    }
    byte[] bytes = encoder.apply(batch);
    readings.clear();
    origins.clear();
    otherColumns.clear();
    others.clear();
    originBytes = 0;
    return bytes;
  }

  private void widen(ReadingBatch batch) {
    int own = batch.getNames().size();
    int width = own + otherColumns.size();
    double[] narrow = Lists.toArray(batch.getValues());
    double[] wide = Layout.absent(readings.size() * width);
    for (int i = 0; i < readings.size(); i++) {
      int start = i * width;
      System.arraycopy(narrow, i * own, wide, start, own);
      others
          .get(i)
          .forEach(
              (name, value) -> wide[start + own + requireNonNull(otherColumns.get(name))] = value);
    }
    batch.setNames(
        Stream.concat(batch.getNames().stream(), otherColumns.keySet().stream()).toList());
    batch.setValues(Lists.of(wide));
  }
}
