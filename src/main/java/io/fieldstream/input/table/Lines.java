package io.fieldstream.input.table;

import java.io.IOException;
import java.io.Reader;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Numbered lines with any line end, which can be put back. It never reads further than it must. */
final class Lines {
  /** The longest line, and the largest JSON item, in characters. */
  static final int MAX_LENGTH = 1_000_000;

  /**
   * A line without its end. A long one comes in pieces, each but the last with {@code continues}
   * set.
   */
  record Line(long number, String text, boolean continues) {}

  private final Reader reader;
  private final char[] buffer = new char[1 << 16];
  private final Deque<Line> returned = new ArrayDeque<>();
  private int position;
  private int limit;
  private long number = 1;
  private boolean afterReturn;
  private @Nullable Function<Line, String> rewriting;

  Lines(Reader reader) {
    this.reader = reader;
  }

  /** Puts lines back, to be read again in this order. */
  void unread(List<Line> lines) {
    for (int i = lines.size() - 1; i >= 0; i--) {
      returned.addFirst(lines.get(i));
    }
  }

  /** From now on, lines come with another text. Those that were put back do too. */
  void rewrite(Function<Line, String> text) {
    rewriting = text;
    List<Line> waiting = returned.stream().map(this::rewritten).toList();
    returned.clear();
    returned.addAll(waiting);
  }

  private Line rewritten(Line line) {
    return rewriting == null || line.continues
        ? line
        : new Line(line.number, rewriting.apply(line), false);
  }

  @Nullable Line next() throws IOException {
    if (!returned.isEmpty()) {
      return returned.removeFirst();
    }
    String start = "";
    while (true) {
      if (position == limit) {
        position = 0;
        limit = Math.max(0, reader.read(buffer));
        if (limit == 0) {
          return start.isEmpty() ? null : line(start);
        }
      }
      if (afterReturn && buffer[position] == '\n') {
        position++;
      }
      afterReturn = false;
      int end = position;
      while (end < limit && buffer[end] != '\n' && buffer[end] != '\r') {
        end++;
      }
      String piece = new String(buffer, position, end - position);
      start = start.isEmpty() ? piece : start.concat(piece);
      position = end;
      if (start.length() > MAX_LENGTH) {
        return new Line(number, withoutMark(start), true);
      }
      if (end < limit) {
        afterReturn = buffer[position++] == '\r';
        return line(start);
      }
    }
  }

  private Line line(String text) {
    return rewritten(new Line(number++, withoutMark(text), false));
  }

  /** Files joined with cat have a byte order mark on later lines too. */
  private static String withoutMark(String text) {
    return text.startsWith("\uFEFF") ? text.substring(1) : text;
  }

  /** Skips the rest of a line that is too long, and makes it a broken row. */
  Row tooLong(Line first, String source) throws IOException {
    Line piece = first;
    while (piece != null && piece.continues()) {
      piece = next();
    }
    return new Row.Broken(
        "the line is over " + MAX_LENGTH + " characters long",
        true,
        source + ":" + first.number(),
        first.text());
  }
}
