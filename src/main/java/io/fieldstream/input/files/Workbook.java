package io.fieldstream.input.files;

import io.fieldstream.input.table.Expectation;
import io.fieldstream.input.table.RowReader;
import io.fieldstream.input.table.Rows;
import io.fieldstream.input.table.Text;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.jspecify.annotations.Nullable;

/**
 * A sheet of an Excel workbook as lines of text, so that its title, header and units are found as
 * in any table. Dates become ISO 8601, and a formula its last result.
 */
final class Workbook extends Reader {
  private static final int MAX_ROWS = 1 << 20;
  private static final int MAX_COLUMNS = 1 << 14;
  private static final int MAX_SHARED_MEGABYTES = 64;
  private static final int MAX_ROW_MEGABYTES = 8;
  private static final MathContext SHOWN = new MathContext(15);

  /**
   * In a format: quoted and escaped text, padding, and brackets other than those of elapsed time.
   */
  private static final String NO_CODE =
      "(?i)\"[^\"]*\"|[\\\\_*].|\\[(?!(h+|m+|s+)])[^]]*]|general|standard";

  private static final int MAX_PREFIX = 10;
  private static final int ROW = bytes("<row");
  private static final int PREFIXED_ROW = bytes(":row");
  private static final int CDATA_START = bytes("<![C");
  private static final int CDATA_END = bytes("]]>");

  private enum Style {
    NUMBER,
    PERCENT,
    DATE,
    CLOCK
  }

  private final ReadableWorkbook book;
  private final Iterator<Row> rows;
  private final MergedCells merged;
  private final Map<String, Style> styles = new HashMap<>();
  private final StringBuilder line = new StringBuilder();
  private int handedOn;
  private int lastRow;
  private int width;

  private Workbook(ReadableWorkbook book, int sheet, MergedCells merged) throws IOException {
    this.merged = merged;
    this.book = book;
    rows = book.getSheet(sheet).orElseThrow().openStream().iterator();
  }

  /** The visible sheets that have a cell. */
  static List<Part> sheets(Path file, ZipFile zip, Parts.Place place) throws IOException {
    for (ZipEntry entry : zip.stream().toList()) {
      check(zip, entry);
    }
    List<Sheet> sheets = new ArrayList<>();
    try (ReadableWorkbook book = openBook(file)) {
      for (Sheet sheet : book.getSheets().toList()) {
        if (sheet.getVisibility() == SheetVisibility.VISIBLE && hasCells(sheet)) {
          sheets.add(sheet);
        }
      }
    } catch (RuntimeException e) {
      throw damaged(e);
    }
    List<Part> parts = new ArrayList<>();
    long bytes = Files.size(file) / Math.max(1, sheets.size());
    for (Sheet sheet : sheets) {
      String name = Text.printable(sheet.getName());
      int index = sheet.getIndex();
      List<MergedCells.Range> merged = MergedCells.of(zip, sheet.getId());
      Parts.Place own =
          sheets.size() == 1
              ? place
              : new Parts.Place(
                  place.source() + "!" + name, name, Parts.withoutExtension(place.name()));
      parts.add(
          own.part(
              bytes,
              Part.Kind.STORED,
              (expected, progress) ->
                  open(file, index, new MergedCells(merged), own.source(), expected)));
    }
    return parts;
  }

  private static boolean hasCells(Sheet sheet) throws IOException {
    try (var rows = sheet.openStream()) {
      return rows.anyMatch(row -> row.getFirstNonEmptyCell().isPresent());
    }
  }

  /** The library holds a row and the shared texts in memory, and trusts the stated sizes. */
  private static void check(ZipFile zip, ZipEntry entry) throws IOException {
    String name = entry.getName().toLowerCase(Locale.ROOT);
    if (!name.endsWith(".xml") && !name.endsWith(".rels")) {
      return;
    }
    boolean sheet = name.contains("worksheets/");
    if (name.matches(".*(sharedstrings|styles|workbook).*")) {
      Unpacking.requireAtMost(
          entry.getSize(), MAX_SHARED_MEGABYTES, "its table of texts or styles");
    }
    try (InputStream in = Unpacking.open(zip, entry)) {
      byte[] buffer = new byte[1 << 16];
      int recent = 0;
      int tag = MAX_PREFIX;
      long inRow = 0;
      boolean inCdata = false;
      for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
        for (int i = 0; i < count; i++) {
          // A row starts with its tag, which may have a prefix. No text holds a bare "<", but
          // CDATA.
          tag = buffer[i] == '<' ? 0 : Math.min(tag + 1, MAX_PREFIX);
          recent = (recent << 8) | (buffer[i] & 0xff);
          inCdata = recent == CDATA_START || (inCdata && (recent & 0xffffff) != CDATA_END);
          boolean starts = recent == ROW || (recent == PREFIXED_ROW && tag < MAX_PREFIX);
          inRow = starts && !inCdata ? 0 : inRow + 1;
        }
        Unpacking.requireAtMost(sheet ? inRow : 0, MAX_ROW_MEGABYTES, "a row");
      }
    }
  }

  private static int bytes(String text) {
    return text.chars().reduce(0, (packed, next) -> (packed << 8) | next);
  }

  private static ReadableWorkbook openBook(Path file) throws IOException {
    return new ReadableWorkbook(file.toFile(), new ReadingOptions(true, true));
  }

  private static IOException damaged(RuntimeException cause) {
    return new IOException(
        "it is no Excel workbook, or a damaged one: " + Text.printable(cause.toString()), cause);
  }

  private static Rows open(
      Path file, int sheet, MergedCells merged, String source, Expectation expected)
      throws IOException {
    ReadableWorkbook book = openBook(file);
    Rows rows = null;
    try {
      rows = RowReader.ofSheet(new Workbook(book, sheet, merged), source, expected);
      return rows;
    } finally {
      if (rows == null) {
        book.close();
      }
    }
  }

  @Override
  public int read(char[] target, int offset, int length) throws IOException {
    try {
      if (handedOn == line.length()) {
        if (!rows.hasNext()) {
          return -1;
        }
        write(rows.next());
      }
    } catch (RuntimeException e) {
      throw damaged(e);
    }
    int count = Math.min(length, line.length() - handedOn);
    line.getChars(handedOn, handedOn + count, target, offset);
    handedOn += count;
    return count;
  }

  /** Empty rows become empty lines, so that a line's number is its row's. */
  private void write(Row row) {
    line.setLength(0);
    handedOn = 0;
    int number = Math.min(MAX_ROWS, row.getRowNum());
    line.append("\n".repeat(Math.max(0, number - lastRow - 1)));
    lastRow = Math.max(lastRow + 1, number);
    List<String> texts = new ArrayList<>();
    for (int i = 0; i < Math.min(MAX_COLUMNS, row.getCellCount()); i++) {
      texts.add(text(row.getCell(i)));
    }
    merged.fill(number, texts);
    int written = 1;
    for (int i = 0; i < texts.size(); i++) {
      String text = texts.get(i).replace('\t', ' ').replace('\n', ' ').replace('\r', ' ');
      if (!text.isEmpty()) {
        line.append("\t".repeat(i + 1 - written));
        line.append(text.indexOf('"') < 0 ? text : '"' + text.replace("\"", "\"\"") + '"');
        written = i + 1;
      }
    }
    // A note beside the table does not widen the rows below it.
    width =
        lastRow <= 50 && 2 * row.getPhysicalCellCount() > written
            ? Math.max(width, written)
            : width;
    line.append("\t".repeat(Math.max(0, width - written))).append('\n');
  }

  private String text(@Nullable Cell cell) {
    if (cell == null || !(cell.getValue() instanceof BigDecimal number)) {
      return cell == null ? "" : Objects.toString(cell.getValue(), "");
    }
    if (Math.abs(number.scale()) > 400) {
      return number.toString();
    }
    Style style =
        styles.computeIfAbsent(
            cell.getDataFormatId() + " " + cell.getDataFormatString(), unused -> style(cell));
    double days = number.doubleValue();
    if (style == Style.PERCENT) {
      return plain(number.movePointRight(2)) + "%";
    }
    if (style == Style.NUMBER || days < 0 || days > 2.9e6) {
      return plain(number);
    }
    LocalDateTime time =
        (book.isDate1904() ? LocalDate.of(1904, 1, 1) : LocalDate.of(1899, 12, 30))
            .atStartOfDay()
            .plusSeconds(Math.round(days * 86_400));
    if (days <= 1) {
      return days == 1 ? "24:00:00" : DateTimeFormatter.ISO_LOCAL_TIME.format(time);
    }
    return number.stripTrailingZeros().scale() <= 0 && style == Style.DATE
        ? time.toLocalDate().toString()
        : DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(time);
  }

  private static String plain(BigDecimal number) {
    return number.round(SHOWN).stripTrailingZeros().toPlainString();
  }

  /** Formats 14 to 22 and 45 to 47 are the built-in dates and times of ECMA-376. */
  private static Style style(Cell cell) {
    int id = Objects.requireNonNullElse(cell.getDataFormatId(), 0);
    String format =
        Objects.toString(cell.getDataFormatString(), "")
            .replaceAll(NO_CODE, "")
            .toLowerCase(Locale.ROOT);
    // Only seconds have decimals, so any other place for a digit makes a number.
    if (format.replaceAll("s[.,]0+", "s").matches(".*[0#?].*")) {
      return format.contains("%") ? Style.PERCENT : Style.NUMBER;
    }
    if ((id >= 18 && id <= 22) || (id >= 45 && id <= 47) || format.contains("h")) {
      return Style.CLOCK;
    }
    if ((id >= 14 && id <= 17) || format.matches(".*[ydm].*")) {
      return Style.DATE;
    }
    return id == 9 || id == 10 || format.contains("%") ? Style.PERCENT : Style.NUMBER;
  }

  @Override
  public void close() throws IOException {
    book.close();
  }
}
