package io.fieldstream.table;

import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the rows of a file or a pipe, whatever its shape. */
public final class RowReader implements Closeable {
  private static final Pattern JSON_START = Pattern.compile("\\s*+(\\{|\\[\\s*+(\\{|]|$))");

  interface Format {
    @Nullable Row next() throws IOException;
  }

  private final Reader reader;
  private final Format format;

  /**
   * Opens an input, and reads as far as its header.
   *
   * @param source the input's name, for origins and messages
   * @throws InputException if it has no fitting header
   */
  public RowReader(InputStream in, String source, Expectation expected) throws IOException {
    reader = Decoding.open(in);
    Lines lines = new Lines(reader);
    Lines.Line first = lines.next();
    while (first != null && first.text().isBlank()) {
      first = lines.next();
    }
    if (first == null) {
      format = () -> null;
    } else {
      lines.unread(List.of(first));
      format =
          JSON_START.matcher(first.text()).lookingAt()
              ? new JsonItems(lines, source)
              : new DelimitedRows(lines, expected, source);
    }
  }

  /** Passes on each row that is left. */
  public void forEachRemaining(Consumer<Row> action) throws IOException {
    for (Row row = format.next(); row != null; row = format.next()) {
      action.accept(row);
    }
  }

  /** Passes on each row of a file. */
  public static void forEach(Path file, Expectation expected, Consumer<Row> action) {
    try (InputStream in = Files.newInputStream(file);
        RowReader rows = new RowReader(in, file.toString(), expected)) {
      rows.forEachRemaining(action);
    } catch (IOException e) {
      throw failure(file.toString(), e);
    }
  }

  /** An error of reading, in words for the user. */
  public static InputException failure(String source, IOException cause) {
    return new InputException(
        "cannot read "
            + source
            + ": "
            + (cause instanceof NoSuchFileException
                ? "no such file"
                : cause instanceof AccessDeniedException
                    ? "permission denied"
                    : cause instanceof EOFException
                        ? "the compressed data is cut short"
                        : cause.getMessage()));
  }

  @Override
  public void close() throws IOException {
    reader.close();
  }
}
