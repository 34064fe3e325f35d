package io.fieldstream.input.table;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Columns that are set out with spaces, and whose cells may hold spaces or be empty, as in most
 * station lists. They are found by the gaps that run down the first lines.
 */
final class AlignedColumns {
  private static final int LINES_SEEN = 300;
  private static final int LONGEST_LINE = 1000;
  private static final Pattern WORD = Pattern.compile("\\S+");
  private static final Pattern PHRASE = Pattern.compile("\\S+(?: \\S+)*+");
  private static final Pattern RULE = Pattern.compile("[-=+_ #]*");

  /** From one place in a line up to another, which is left out. */
  private record Span(int from, int to) {}

  private final List<Span> spans = new ArrayList<>();

  private AlignedColumns() {}

  /** If the lines ahead are such a table, has them all come with tabs between their cells. */
  static boolean recognize(Lines lines) throws IOException {
    List<Lines.Line> seen = new ArrayList<>();
    for (Lines.Line line = lines.next();
        line != null;
        line =
            seen.size() < LINES_SEEN && line.text().length() < LONGEST_LINE ? lines.next() : null) {
      seen.add(line);
    }
    lines.unread(seen);
    boolean allComments =
        seen.stream().allMatch(line -> line.text().isBlank() || line.text().startsWith("#"));
    List<String> texts = seen.stream().map(line -> plain(line, allComments)).toList();
    int first =
        IntStream.range(0, texts.size())
            .filter(i -> isRow(texts.get(i)) && (i + 1 == texts.size() || isRow(texts.get(i + 1))))
            .findFirst()
            .orElse(texts.size());
    List<String> body = texts.stream().skip(first).filter(AlignedColumns::isRow).toList();
    long filled =
        texts.stream().skip(first).filter(text -> !text.isBlank() && !text.startsWith("#")).count();
    if (body.size() < 2 || 2L * body.size() < filled || isDelimited(body)) {
      return false;
    }
    int above = first - 1;
    while (above >= 0 && RULE.matcher(texts.get(above)).matches()) {
      above--;
    }
    String header = above < 0 ? "" : uncommented(texts.get(above));
    AlignedColumns columns = new AlignedColumns();
    columns.find(body, header);
    List<String> names = columns.names(header);
    if (!columns.fit(body) || !(allComments || columns.areNeeded(body, header, names))) {
      return false;
    }
    long headerLine = names.isEmpty() ? -1 : seen.get(above).number();
    long firstLine = seen.get(first).number();
    lines.rewrite(
        line -> {
          String text = plain(line, allComments);
          return line.number() == headerLine
              ? String.join("\t", names)
              : RULE.matcher(text).matches()
                  ? ""
                  : line.number() < firstLine || text.startsWith("#")
                      ? text
                      : String.join("\t", columns.cells(text, WORD));
        });
    return true;
  }

  /** Fixed-width exports also pad with spaces that do not break, and with NUL. */
  private static String plain(Lines.Line line, boolean allComments) {
    String text = line.text().replace('\u00a0', ' ').replace('\0', ' ');
    return allComments ? uncommented(text) : text;
  }

  private static String uncommented(String line) {
    return line.startsWith("#") ? " " + line.substring(1) : line;
  }

  private static boolean isRow(String line) {
    return line.length() < LONGEST_LINE
        && !line.startsWith("#")
        && line.contains(" ")
        && numbers(line) >= 2;
  }

  private static long numbers(String text) {
    return WORD.matcher(text)
        .results()
        .filter(word -> Double.isFinite(Text.number(word.group(), true)))
        .count();
  }

  /** A comma may be a decimal mark, or part of a name in some rows. */
  private static boolean isDelimited(List<String> body) {
    return 2
            * body.stream()
                .filter(
                    line ->
                        line.replaceAll("(?<=\\s)-?\\d+,\\d+(?!\\S)", "")
                            .matches(".*([\\t;|\"]|,.*,).*"))
                .count()
        > body.size();
  }

  private void find(List<String> body, String header) {
    BitSet used = new BitSet();
    body.forEach(
        line -> WORD.matcher(line).results().forEach(word -> used.set(word.start(), word.end())));
    for (int from = used.nextSetBit(0);
        from >= 0;
        from = used.nextSetBit(used.nextClearBit(from))) {
      spans.add(new Span(from, used.nextClearBit(from)));
    }
    // The words of names can line up by chance, and a date stands one space from its time.
    boolean headed = !names(header).isEmpty();
    for (int i = spans.size() - 1; i > 0; i--) {
      Span left = spans.get(i - 1);
      Span right = spans.get(i);
      int column = i;
      boolean sparse =
          2 * body.stream().filter(line -> cells(line, WORD).get(column).isEmpty()).count()
              > body.size();
      boolean words =
          body.stream()
              .map(line -> cells(line, WORD))
              .noneMatch(
                  cells ->
                      cells.get(column).matches("-?\\d+[.,]\\d+")
                          || cells.get(column - 1).matches("-?\\d+[.,]\\d+"));
      boolean unnamed =
          headed
              ? cells(header, PHRASE).get(i).isEmpty()
                  && (header.contains("  ")
                      ? WORD.matcher(header).results().count() != spans.size() || sparse
                      : WORD.matcher(header).results().count() < spans.size())
              : i > 1;
      if (right.from - left.to == 1 && words && unnamed) {
        spans.set(i - 1, new Span(left.from, right.to));
        spans.remove(i);
      }
    }
  }

  /** The header's name for each column; none if the line is no header. */
  private List<String> names(String header) {
    for (Pattern name : List.of(PHRASE, WORD)) {
      List<String> names = name.matcher(header).results().map(MatchResult::group).toList();
      if (names.size() == spans.size() && numbers(header) == 0) {
        return names;
      }
    }
    List<String> byPlace = cells(header, header.strip().contains("  ") ? PHRASE : WORD);
    return numbers(header) == 0
            && 2 * byPlace.stream().filter(name -> !name.isEmpty()).count() > spans.size()
        ? byPlace
        : List.of();
  }

  /**
   * Whether the gaps do part the numbers, as they do not where rows merely have spaces between
   * cells.
   */
  private boolean fit(List<String> body) {
    return spans.size() >= 3
        && body.stream()
            .flatMap(line -> cells(line, WORD).stream())
            .noneMatch(cell -> numbers(cell) > 1 && cell.matches("[-+\\d., ]*"));
  }

  /**
   * Whether splitting at every space would go wrong. A row that is only cut short stays a bad one.
   */
  private boolean areNeeded(List<String> body, String header, List<String> names) {
    long words = WORD.matcher(header).results().count();
    List<List<String>> rows = body.stream().map(line -> cells(line, WORD)).toList();
    return (!names.isEmpty()
            && header.strip().contains("  ")
            && words > spans.size()
            && PHRASE.matcher(header).results().count() == spans.size())
        || rows.stream().anyMatch(cells -> cells.stream().anyMatch(cell -> cell.contains(" ")))
        || rows.stream().limit(rows.size() - 1L).anyMatch(cells -> cells.contains(""));
  }

  /** Each piece of a line goes to the column that it covers most, or lies nearest to. */
  private List<String> cells(String line, Pattern piece) {
    String[] cells = new String[spans.size()];
    Arrays.fill(cells, "");
    for (Matcher word = piece.matcher(line); word.find(); ) {
      int best = 0;
      for (int i = 1; i < cells.length; i++) {
        best = overlap(word, spans.get(i)) > overlap(word, spans.get(best)) ? i : best;
      }
      cells[best] = cells[best].isEmpty() ? word.group() : cells[best] + " " + word.group();
    }
    return Arrays.asList(cells);
  }

  private static int overlap(MatchResult word, Span span) {
    return Math.min(word.end(), span.to) - Math.max(word.start(), span.from);
  }
}
