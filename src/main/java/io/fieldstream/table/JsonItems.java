package io.fieldstream.table;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * The objects of JSON Lines, of a JSON array, or of objects that follow each other.
 *
 * <p>It only finds where each object ends, and leaves parsing to Jackson. So one broken object
 * costs itself alone, and an array of any size is read in bounded memory.
 */
final class JsonItems implements RowReader.Format {
  private final Lines lines;
  private final String source;
  private final StringBuilder item = new StringBuilder();
  private Lines.@Nullable Line line;
  private int position;
  private long itemLine;
  private int itemsOnLine;
  private int depth;
  private boolean inString;
  private boolean escaped;
  private char lastMark;

  JsonItems(Lines lines, String source) {
    this.lines = lines;
    this.source = source;
  }

  @Override
  public @Nullable Row next() throws IOException {
    while (true) {
      Lines.Line current = line;
      if (current == null || position == current.text().length()) {
        // Neither a string nor stray text runs over a line end.
        if (current != null
            && !current.continues()
            && !item.isEmpty()
            && (inString || depth == 0)) {
          return finish();
        }
        Lines.Line next = lines.next();
        line = next;
        position = 0;
        if (next == null) {
          return item.isEmpty() ? null : finish();
        }
        if (current == null || !current.continues()) {
          if (!item.isEmpty()
              && next.text().startsWith("{")
              && ((depth == 1 ? ":" : ":,[").indexOf(lastMark) < 0 || isWhole(next))) {
            return finish();
          }
          append('\n');
        }
      } else if (take(current.text().charAt(position++), current.number())) {
        return finish();
      }
    }
  }

  /** Whether a line inside an unfinished object looks like the next of some JSON Lines. */
  private boolean isWhole(Lines.Line next) {
    return item.indexOf("\n") < 0 && lastMark != '[' && next.text().endsWith("}");
  }

  /** Returns whether the character ends an object. */
  private boolean take(char c, long lineNumber) {
    if (item.isEmpty()) {
      if (c == '[' || c == ']' || c == ',' || Character.isWhitespace(c)) {
        return false;
      }
      itemsOnLine = lineNumber == itemLine ? itemsOnLine + 1 : 0;
      itemLine = lineNumber;
      item.append(c);
    } else {
      append(c);
    }
    if (inString) {
      inString = escaped || c != '"';
      escaped = !escaped && c == '\\';
      return false;
    }
    lastMark = c == ' ' ? lastMark : c;
    inString = c == '"';
    depth += c == '{' || c == '[' ? 1 : (c == '}' || c == ']') && depth > 0 ? -1 : 0;
    return depth == 0 && c == '}';
  }

  private void append(char c) {
    if (!item.isEmpty() && item.length() <= Lines.MAX_LENGTH) {
      item.append(c);
    }
  }

  private Row finish() {
    String text = item.toString();
    String origin = source + ":" + itemLine + (itemsOnLine == 0 ? "" : "[" + itemsOnLine + "]");
    item.setLength(0);
    depth = 0;
    inString = false;
    escaped = false;
    return text.length() > Lines.MAX_LENGTH
        ? new Row.Broken(
            "the object is over " + Lines.MAX_LENGTH + " characters long", true, origin, text)
        : JsonRow.parse(text, origin).get(0);
  }
}
