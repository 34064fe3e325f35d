package io.fieldstream.input.table;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import java.util.regex.Pattern;

/** A way to split a line into cells. */
enum Separator {
  TAB('\t'),
  SEMICOLON(';'),
  PIPE('|'),
  COMMA(','),
  SPACES(' ');

  private static final Pattern SPACED_CELL = Pattern.compile("\"([^\"]*+)\"|\\S++");

  private final char character;

  @SuppressWarnings("ImmutableEnumChecker") // It is only read after construction.
  private final CsvReader.CsvReaderBuilder parser;

  Separator(char character) {
    this.character = character;
    parser =
        CsvReader.builder()
            .fieldSeparator(character)
            .skipEmptyLines(false)
            .trimWhitespacesAroundQuotes(character != ' ' && character != '\t');
  }

  /** The cells without outer spaces, or none if the quoting is wrong. */
  String[] split(String line) {
    if (this == SPACES) {
      return SPACED_CELL
          .matcher(line)
          .results()
          .map(cell -> cell.group(1) != null ? cell.group(1) : cell.group())
          .toArray(String[]::new);
    }
    if (line.indexOf('"') < 0) {
      return splitUnquoted(line);
    }
    try {
      return parser.ofSingleCsvRecord(line).getFields().stream()
          .map(String::strip)
          .toArray(String[]::new);
    } catch (CsvParseException e) {
      return new String[0];
    }
  }

  /** Setting up the CSV parser for a line costs more than splitting one that has no quotes. */
  private String[] splitUnquoted(String line) {
    int count = 1;
    for (int at = line.indexOf(character); at >= 0; at = line.indexOf(character, at + 1)) {
      count++;
    }
    String[] cells = new String[count];
    int from = 0;
    for (int i = 0; i < count; i++) {
      int to = i == count - 1 ? line.length() : line.indexOf(character, from);
      cells[i] = line.substring(from, to).strip();
      from = to + 1;
    }
    return cells;
  }

  /** Whether the text ends inside a quoted cell. */
  boolean leavesQuoteOpen(String text) {
    if (text.indexOf('"') < 0) {
      return false;
    }
    boolean open = false;
    boolean mayOpen = true;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c == '"' && (open || mayOpen)) {
        open = !open;
        mayOpen = true;
      } else if (!open) {
        mayOpen = c == character || (mayOpen && c == ' ');
      }
    }
    return open;
  }
}
