package io.fieldstream.table;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** One row of a file, or one JSON object. */
public interface Row {
  /**
   * The text under a name or JSON pointer, without outer spaces; null if there is none. Names match
   * exactly if they can, else ignoring case.
   */
  @Nullable String get(String name);

  /** The names that {@link #get} knows. */
  List<String> names();

  /** The file and line, or the topic, partition and offset. */
  String origin();

  /** The row as it came. */
  String content();

  /**
   * The items of a nested list, each falling back on this row for what it lacks; null if there is
   * no such list.
   */
  default @Nullable List<Row> entries(String name) {
    return null;
  }

  /** Whether "1,234" can only be a decimal comma here. */
  default boolean hasDecimalCommas() {
    return false;
  }

  /** A row that could not be parsed. */
  record Broken(String problem, boolean tooLarge, String origin, String content) implements Row {
    @Override
    public @Nullable String get(String name) {
      return null;
    }

    @Override
    public List<String> names() {
      return List.of();
    }
  }
}
