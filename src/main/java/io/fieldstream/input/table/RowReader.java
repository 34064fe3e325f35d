package io.fieldstream.input.table;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the rows of a file or a pipe, whatever its shape. */
public final class RowReader implements Rows {
  /** With nothing expected, a table without a header has columns of this name and a number. */
  public static final String UNNAMED = "column";

  private static final Pattern JSON_START = Pattern.compile("\\s*+(\\{|\\[\\s*+(\\{|]|$))");

  /** Stricter, since the comment may be a table's header, and the row may start with a {GUID}. */
  private static final Pattern JSON_AFTER_COMMENTS =
      Pattern.compile("\\s*+(\\[\\s*+$|(\\[\\s*+)?\\{\\s*+(\"|$))");

  private static final int MAX_COMMENTS = 100;

  private final Reader reader;
  private final Rows format;

  /**
   * Opens an input, and reads as far as its header.
   *
   * @param source the input's name, for origins and messages
   * @throws InputException if it has no fitting header
   */
  public RowReader(InputStream in, String source, Expectation expected) throws IOException {
    reader = Decoding.open(in);
    format = recognize(new Lines(reader), source, expected, false);
  }

  /** The same for an input that is all there, so that lines may be read ahead. */
  public static RowReader ofFile(InputStream in, String source, Expectation expected)
      throws IOException {
    Reader text = Decoding.open(in);
    return new RowReader(text, recognize(new Lines(text), source, expected, true));
  }

  private RowReader(Reader reader, Rows format) {
    this.reader = reader;
    this.format = format;
  }

  /** Reads a sheet, given as lines of cells with tabs between them. */
  public static RowReader ofSheet(Reader text, String source, Expectation expected)
      throws IOException {
    return new RowReader(text, table(new Lines(text), source, expected, List.of(Separator.TAB)));
  }

  private static Rows table(
      Lines lines, String source, Expectation expected, List<Separator> separators)
      throws IOException {
    Header header = new HeaderSearch(lines, expected, source, separators).find();
    return header == null
        ? new JsonItems(lines, source)
        : new DelimitedRows(
            lines, header, !expected.columns().isEmpty(), separators.size() == 1, source);
  }

  private static Rows recognize(Lines lines, String source, Expectation expected, boolean whole)
      throws IOException {
    Lines.Line first = lines.next();
    while (first != null && first.text().isBlank()) {
      first = lines.next();
    }
    if (first == null) {
      return () -> null;
    }
    List<Lines.Line> comments = new ArrayList<>();
    while (first != null && isCommentOrBlank(first) && comments.size() < MAX_COMMENTS) {
      comments.add(first);
      first = lines.next();
    }
    if (first != null) {
      lines.unread(List.of(first));
      Pattern json = comments.isEmpty() ? JSON_START : JSON_AFTER_COMMENTS;
      if (json.matcher(first.text()).lookingAt()) {
        return new JsonItems(lines, source);
      }
    }
    lines.unread(comments);
    return table(
        lines,
        source,
        expected,
        whole && AlignedColumns.recognize(lines)
            ? List.of(Separator.TAB)
            : List.of(Separator.values()));
  }

  private static boolean isCommentOrBlank(Lines.Line line) {
    String text = line.text();
    return !line.continues() && (text.isBlank() || text.startsWith("#") || text.startsWith("//"));
  }

  @Override
  public @Nullable Row next() throws IOException {
    return format.next();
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
