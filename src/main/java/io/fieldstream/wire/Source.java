package io.fieldstream.wire;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fieldstream.input.feed.Spare;
import io.fieldstream.input.table.Row;
import io.fieldstream.window.Reading;
import io.fieldstream.window.Windows;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Where a reading came from and what it said. Both are worked out only if someone asks. */
public interface Source {
  String origin();

  String content();

  /** False if the content is in Base64. */
  default boolean isText() {
    return true;
  }

  /** What the row holds beyond what the config uses, if its sender keeps that. */
  default Spare spare() {
    return Spare.NONE;
  }

  static Source of(Row row) {
    return new Lazy(row::origin, row::content, true);
  }

  /** A reading that no longer has its original text, shown as JSON. */
  static Source of(Reading reading, List<String> valueNames, Supplier<String> origin) {
    return new Lazy(
        origin,
        () -> {
          ObjectNode json = JsonNodeFactory.instance.objectNode().put("sensor", reading.sensor());
          json.put(
              "time",
              reading.time() == Windows.NONE
                  ? null
                  : Instant.ofEpochMilli(reading.time()).toString());
          ArrayNode position = json.putArray("position");
          Arrays.stream(reading.position())
              .filter(coordinate -> !Double.isNaN(coordinate))
              .forEach(position::add);
          ObjectNode values = json.putObject("values");
          IntStream.range(0, reading.values().length)
              .filter(i -> !Double.isNaN(reading.values()[i]))
              .forEach(
                  i ->
                      values.put(
                          i < valueNames.size() ? valueNames.get(i) : "weight",
                          reading.values()[i]));
          return json.toString();
        },
        true);
  }

  default Source with(Spare more) {
    return new Lazy(this::origin, this::content, isText(), more);
  }

  /** A source made of two suppliers. */
  record Lazy(
      Supplier<String> lazyOrigin, Supplier<String> lazyContent, boolean isText, Spare spare)
      implements Source {
    public Lazy(Supplier<String> lazyOrigin, Supplier<String> lazyContent, boolean isText) {
      this(lazyOrigin, lazyContent, isText, Spare.NONE);
    }

    @Override
    public String origin() {
      return lazyOrigin.get();
    }

    @Override
    public String content() {
      return lazyContent.get();
    }
  }
}
