package io.fieldstream.input.table;

import com.fasterxml.jackson.core.JsonProcessingException;
import java.io.IOException;
import java.io.Reader;
import org.jspecify.annotations.Nullable;

/**
 * The objects of JSON Lines, of a JSON array, or of objects that follow each other.
 *
 * <p>It only finds where each object ends, and leaves parsing to Jackson. So one broken object
 * costs itself alone, and an array of any size is read in bounded memory. An object too long to
 * hold goes to a {@link JsonDocument}.
 */
final class JsonItems implements Rows {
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

  /** The long object that is being read, and its text. */
  private @Nullable LongObject streamed;

  JsonItems(Lines lines, String source) {
    this.lines = lines;
    this.source = source;
  }

  private enum Scan {
    ITEM_ENDED,
    ITEM_GOES_ON,
    INPUT_ENDED
  }

  @Override
  public @Nullable Row next() throws IOException {
    while (true) {
      if (streamed != null) {
        Row row = streamed.next();
        if (row != null) {
          return row;
        }
        streamed = null;
      }
      Scan scan = scan(Lines.MAX_LENGTH);
      if (scan != Scan.ITEM_GOES_ON) {
        return scan == Scan.INPUT_ENDED ? null : finish();
      }
      streamed = new LongObject();
    }
  }

  /** Adds to the item until it ends, or is longer than some length. */
  private Scan scan(int length) throws IOException {
    while (item.length() <= length) {
      Lines.Line current = line;
      if (current == null || position == current.text().length()) {
        // Neither a string nor stray text runs over a line end.
        if (current != null
            && !current.continues()
            && !item.isEmpty()
            && (inString || depth == 0)) {
          return Scan.ITEM_ENDED;
        }
        Lines.Line next = lines.next();
        line = next;
        position = 0;
        if (next == null) {
          return item.isEmpty() ? Scan.INPUT_ENDED : Scan.ITEM_ENDED;
        }
        if (!item.isEmpty() && (current == null || !current.continues())) {
          if (next.text().startsWith("{")
              && ((depth == 1 ? ":" : ":,[").indexOf(lastMark) < 0 || isWhole(next))) {
            return Scan.ITEM_ENDED;
          }
          item.append('\n');
        }
      } else if (take(current.text().charAt(position++), current.number())) {
        return Scan.ITEM_ENDED;
      }
    }
    return Scan.ITEM_GOES_ON;
  }

  /** Whether a line inside an unfinished object looks like the next of some JSON Lines. */
  private boolean isWhole(Lines.Line next) {
    return next.number() == itemLine + 1 && lastMark != '[' && next.text().endsWith("}");
  }

  /** Returns whether the character ends an object. */
  private boolean take(char c, long lineNumber) {
    if (item.isEmpty()) {
      if (c == '[' || c == ']' || c == ',' || Character.isWhitespace(c)) {
        return false;
      }
      itemsOnLine = lineNumber == itemLine ? itemsOnLine + 1 : 0;
      itemLine = lineNumber;
    }
    item.append(c);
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

  private String origin() {
    return source + ":" + itemLine + (itemsOnLine == 0 ? "" : "[" + itemsOnLine + "]");
  }

  private Row finish() {
    String text = item.toString();
    startOver();
    return JsonRow.parse(text, origin()).get(0);
  }

  private void startOver() {
    item.setLength(0);
    depth = 0;
    inString = false;
    escaped = false;
  }

  /** The text of the item under way, handed on piece by piece as the scan finds it. */
  private final class LongObject extends Reader {
    private final String start = item.toString();
    private final JsonDocument document = new JsonDocument(this, origin());
    private int handedOn;
    private boolean scanned;
    private boolean failed;

    LongObject() throws IOException {}

    @Nullable Row next() throws IOException {
      try {
        Row row = failed ? null : document.next();
        if (row != null) {
          return row;
        }
      } catch (JsonProcessingException | NumberFormatException e) {
        failed = true;
        return JsonRow.broken(e, origin(), start);
      }
      while (!scanned) {
        refill();
      }
      startOver();
      return null;
    }

    @Override
    public int read(char[] target, int offset, int length) throws IOException {
      while (handedOn == item.length()) {
        if (scanned) {
          return -1;
        }
        refill();
      }
      int count = Math.min(length, item.length() - handedOn);
      item.getChars(handedOn, handedOn + count, target, offset);
      handedOn += count;
      return count;
    }

    /** One character stays, since an empty item is one that has not begun. */
    private void refill() throws IOException {
      item.setLength(1);
      handedOn = 1;
      scanned = scan(1 << 14) != Scan.ITEM_GOES_ON;
    }

    @Override
    public void close() {}
  }
}
