package io.fieldstream.input.table;

import java.io.Closeable;
import java.io.IOException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The rows of one table, read once and in order. */
public interface Rows extends Closeable {
  /** The next row; null after the last. */
  @Nullable Row next() throws IOException;

  /** Passes on each row that is left. */
  default void forEachRemaining(Consumer<Row> action) throws IOException {
    for (Row row = next(); row != null; row = next()) {
      action.accept(row);
    }
  }

  @Override
  default void close() throws IOException {}
}
