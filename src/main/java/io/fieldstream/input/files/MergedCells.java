package io.fieldstream.input.files;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/**
 * The cells of a sheet that are merged down several rows, each of which then has the top one's
 * text. A merged title or header is not repeated, since that would make a second one.
 */
final class MergedCells {
  private static final Pattern MERGE =
      Pattern.compile(
          "<(?:\\w{1,10}:)?mergeCell\\s{1,10}ref=[\"']([A-Z]{1,3})(\\d{1,7}):[A-Z]{1,3}(\\d{1,7})[\"']");
  private static final Pattern RELATION = Pattern.compile("<(?:\\w+:)?Relationship\\s[^>]*>");
  private static final Pattern TARGET = Pattern.compile("Target=[\"'](?:/xl/)?([^\"']*)");
  private static final Pattern DATUM = Pattern.compile("[-+<>]? ?\\.?\\d[-\\d.,:T%]*");
  private static final int LONGEST_TAG = 80;
  private static final int MAX_MERGES = 1 << 20;

  /** A column, counted from 0, and its first and last row, counted from 1. */
  record Range(int column, int first, int last) {}

  private record Open(int last, String text, boolean inData) {}

  private final List<Range> ranges;
  private final NavigableMap<Integer, Open> open = new TreeMap<>();
  private int next;

  MergedCells(List<Range> ranges) {
    this.ranges = ranges;
  }

  /** The ranges of the sheet that a workbook knows by some id, from the top down. */
  static List<Range> of(ZipFile zip, String id) throws IOException {
    ZipEntry relations = zip.getEntry("xl/_rels/workbook.xml.rels");
    if (relations == null) {
      return List.of();
    }
    Optional<ZipEntry> sheet;
    try (InputStream in = Unpacking.open(zip, relations)) {
      sheet =
          RELATION
              .matcher(new String(in.readAllBytes(), StandardCharsets.UTF_8))
              .results()
              .map(MatchResult::group)
              .filter(tag -> tag.replace('\'', '"').contains("Id=\"" + id + "\""))
              .flatMap(tag -> TARGET.matcher(tag).results())
              .findFirst()
              .map(target -> zip.getEntry("xl/" + target.group(1)));
    }
    List<Range> ranges = new ArrayList<>();
    if (sheet.isPresent()) {
      try (InputStream in = Unpacking.open(zip, sheet.get())) {
        scan(in, ranges);
      }
    }
    ranges.sort(Comparator.comparingInt(Range::first));
    return ranges;
  }

  /** They stand after the last row, so the whole sheet is passed over in pieces. */
  private static void scan(InputStream in, List<Range> ranges) throws IOException {
    String rest = "";
    for (byte[] piece = in.readNBytes(1 << 16); piece.length > 0; piece = in.readNBytes(1 << 16)) {
      String text = rest + new String(piece, StandardCharsets.ISO_8859_1);
      int end = 0;
      Matcher merge = MERGE.matcher(text);
      while (text.indexOf("mergeCell", end) >= 0 && merge.find()) {
        end = merge.end();
        Range range =
            new Range(
                merge.group(1).chars().reduce(0, (sum, letter) -> 26 * sum + letter - 'A' + 1) - 1,
                Integer.parseInt(merge.group(2)),
                Integer.parseInt(merge.group(3)));
        if (range.last > range.first) {
          ranges.add(range);
        }
      }
      if (ranges.size() > MAX_MERGES) {
        throw new IOException(
            "a sheet has over " + MAX_MERGES + " merged cells. Unmerge and fill them");
      }
      rest = text.substring(Math.max(end, text.length() - LONGEST_TAG));
    }
  }

  /** Fills in a row's texts. Rows must come in order. */
  void fill(int row, List<String> texts) {
    if (ranges.isEmpty() || texts.stream().allMatch(String::isEmpty)) {
      return;
    }
    boolean data = texts.stream().anyMatch(DATUM.asMatchPredicate());
    open.values().removeIf(cell -> cell.last < row);
    open.forEach(
        (column, cell) -> {
          if (data || cell.inData) {
            texts.addAll(Collections.nCopies(Math.max(0, column + 1 - texts.size()), ""));
            texts.set(column, cell.text);
          }
        });
    for (; next < ranges.size() && ranges.get(next).first <= row; next++) {
      Range range = ranges.get(next);
      if (range.first == row && range.column < texts.size()) {
        open.put(range.column, new Open(range.last, texts.get(range.column), data));
      }
    }
  }
}
