package io.fieldstream.input.files;

import io.fieldstream.input.table.Expectation;
import io.fieldstream.input.table.Row;
import io.fieldstream.input.table.RowReader;
import io.fieldstream.input.table.Rows;
import java.io.IOException;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.LongConsumer;

/**
 * One table: a file, an archive's entry, a sheet or a pipe.
 *
 * @param source its whole name, for origins and messages
 * @param name the name of its file, or of its sheet in a workbook of several
 * @param folder the name of the folder, archive or workbook that holds it
 * @param bytes its size, as far as it is known
 */
public record Part(
    String source, String name, String folder, long bytes, Kind kind, Opener opener) {
  /** For a row, the name of its part without the extension. */
  public static final String FILE = "$file";

  /** For a row, the name of what holds its part. */
  public static final String FOLDER = "$folder";

  /** How often a part can be read. */
  public enum Kind {
    STORED,
    NAMED_PIPE,
    STANDARD_INPUT
  }

  /** Opens a part, and reads as far as its header. */
  public interface Opener {
    /** {@code progress} is told of the bytes as they are read. */
    Rows open(Expectation expected, LongConsumer progress) throws IOException;
  }

  /** The name without its extension. */
  public String stem() {
    return name.replaceFirst("(?i)(?<=.)(\\.[a-z][a-z0-9]{1,6})?(\\.gz)?$", "");
  }

  /** What the part adds to each of its rows. */
  public Map<String, String> names() {
    return Map.of(FILE, stem(), FOLDER, folder);
  }

  /** Passes on the first rows, up to some number. */
  public void read(Expectation expected, long most, LongConsumer progress, Consumer<Row> action) {
    try (Rows rows = opener.open(expected, progress)) {
      for (long count = 0; count < most; count++) {
        Row row = rows.next();
        if (row == null) {
          return;
        }
        action.accept(row);
      }
    } catch (IOException e) {
      throw RowReader.failure(source, e);
    }
  }
}
