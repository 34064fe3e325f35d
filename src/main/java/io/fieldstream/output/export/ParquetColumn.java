package io.fieldstream.output.export;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.airlift.compress.snappy.SnappyCompressor;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.parquet.bytes.HeapByteBufferAllocator;
import org.apache.parquet.column.values.rle.RunLengthBitPackingHybridEncoder;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.DictionaryPageHeader;
import org.apache.parquet.format.Encoding;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.PageType;
import org.apache.parquet.format.Statistics;
import org.apache.parquet.format.Type;
import org.apache.parquet.format.Util;
import org.jspecify.annotations.Nullable;

/**
 * One column of a {@link ParquetFile}, for one group of rows at a time. Doubles and flags are
 * written plainly. Texts, times and whole numbers repeat, so they go by a dictionary.
 */
final class ParquetColumn {
  private final List<String> path;
  private final Type type;
  private final int mostRepeated;
  private final int mostDefined;
  private final SnappyCompressor compressor = new SnappyCompressor();

  /** The page under way: its entries' levels, and its values or their numbers in the dictionary. */
  private int[] repetitions = new int[0];

  private int[] definitions = new int[0];
  private int[] numbers = new int[0];
  private double[] doubles = new double[0];
  private int capacity;
  private int entries;
  private int values;

  private final Map<Object, Integer> dictionary = new LinkedHashMap<>();
  private @Nullable Object last;
  private int lastNumber;

  /** The finished pages of the group. */
  private final ByteArrayOutputStream pages = new ByteArrayOutputStream();

  private long groupEntries;
  private long plainBytes;

  ParquetColumn(List<String> path, Type type, int mostRepeated, int mostDefined) {
    this.path = path;
    this.type = type;
    this.mostRepeated = mostRepeated;
    this.mostDefined = mostDefined;
  }

  private boolean hasDictionary() {
    return type != Type.DOUBLE && type != Type.BOOLEAN;
  }

  void put(@Nullable Object value, int repeated, int defined) {
    if (entries == capacity) {
      capacity = 2 * capacity + 256;
      repetitions = Arrays.copyOf(repetitions, mostRepeated > 0 ? capacity : 0);
      definitions = Arrays.copyOf(definitions, mostDefined > 0 ? capacity : 0);
      numbers = Arrays.copyOf(numbers, type == Type.DOUBLE ? 0 : capacity);
      doubles = Arrays.copyOf(doubles, type == Type.DOUBLE ? capacity : 0);
    }
    if (mostRepeated > 0) {
      repetitions[entries] = repeated;
    }
    if (mostDefined > 0) {
      definitions[entries] = value == null ? defined : mostDefined;
    }
    entries++;
    if (value instanceof Double number) {
      doubles[values++] = number;
    } else if (value instanceof Boolean flag) {
      numbers[values++] = flag ? 1 : 0;
    } else if (value != null) {
      if (!value.equals(last)) {
        last = value;
        Integer known = dictionary.putIfAbsent(value, dictionary.size());
        lastNumber = known == null ? dictionary.size() - 1 : known;
      }
      numbers[values++] = lastNumber;
    }
  }

  /** About the bytes that the group takes on the heap. */
  long bytes() {
    return pages.size() + 100L * dictionary.size();
  }

  private static int width(int most) {
    return Integer.SIZE - Integer.numberOfLeadingZeros(most);
  }

  private static byte[] runs(int[] numbers, int count, int width) throws IOException {
    boolean alike = true;
    for (int i = 1; i < count && alike; i++) {
      alike = numbers[i] == numbers[0];
    }
    if (alike && count > 0 && width <= 8) {
      // One run: its doubled length, seven bits to a byte, and then its value.
      ByteArrayOutputStream run = new ByteArrayOutputStream();
      for (int left = count << 1; left > 0; left >>>= 7) {
        run.write(left > 127 ? left | 128 : left);
      }
      run.write(numbers[0]);
      return run.toByteArray();
    }
    try (RunLengthBitPackingHybridEncoder encoder =
        new RunLengthBitPackingHybridEncoder(
            width, 1024, 1 << 20, HeapByteBufferAllocator.getInstance())) {
      for (int i = 0; i < count; i++) {
        encoder.writeInt(numbers[i]);
      }
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      encoder.toBytes().writeAllTo(bytes);
      return bytes.toByteArray();
    }
  }

  void endPage() throws IOException {
    byte[] repeated =
        mostRepeated > 0 ? runs(repetitions, entries, width(mostRepeated)) : new byte[0];
    byte[] defined = mostDefined > 0 ? runs(definitions, entries, width(mostDefined)) : new byte[0];
    int width = width(Math.max(1, dictionary.size() - 1));
    byte[] indices = hasDictionary() ? runs(numbers, values, width) : new byte[0];
    ByteBuffer page =
        ByteBuffer.allocate(
                9
                    + repeated.length
                    + defined.length
                    + indices.length
                    + (type == Type.DOUBLE ? 8 * values : values / 8 + 1))
            .order(ByteOrder.LITTLE_ENDIAN);
    for (byte[] levels : List.of(repeated, defined)) {
      if (levels.length > 0) {
        page.putInt(levels.length).put(levels);
      }
    }
    if (type == Type.DOUBLE) {
      page.asDoubleBuffer().put(doubles, 0, values);
      page.position(page.position() + 8 * values);
    } else if (type == Type.BOOLEAN) {
      for (int from = 0; from < values; from += 8) {
        int bits = 0;
        for (int i = from; i < Math.min(values, from + 8); i++) {
          bits |= numbers[i] << (i - from);
        }
        page.put((byte) bits);
      }
    } else {
      page.put((byte) width).put(indices);
    }
    Encoding encoding = hasDictionary() ? Encoding.RLE_DICTIONARY : Encoding.PLAIN;
    write(
        PageType.DATA_PAGE,
        page,
        header ->
            header.setData_page_header(
                new DataPageHeader(entries, encoding, Encoding.RLE, Encoding.RLE)),
        pages);
    groupEntries += entries;
    entries = 0;
    values = 0;
  }

  @SuppressWarnings("ByteBufferBackingArray") // Every page is allocated on the heap, here.
  private void write(
      PageType kind, ByteBuffer page, Consumer<PageHeader> describe, ByteArrayOutputStream out)
      throws IOException {
    byte[] packed = new byte[compressor.maxCompressedLength(page.position())];
    int length = compressor.compress(page.array(), 0, page.position(), packed, 0, packed.length);
    PageHeader header = new PageHeader(kind, page.position(), length);
    describe.accept(header);
    int before = out.size();
    Util.writePageHeader(header, out);
    plainBytes += out.size() - before + page.position();
    out.write(packed, 0, length);
  }

  private static long whole(Object value) {
    return value instanceof Instant time ? time.toEpochMilli() : ((Number) value).longValue();
  }

  private byte[] plain(Object value) {
    byte[] text = type == Type.BYTE_ARRAY ? value.toString().getBytes(UTF_8) : new byte[0];
    ByteBuffer bytes =
        ByteBuffer.allocate(type == Type.INT64 ? 8 : 4 + text.length)
            .order(ByteOrder.LITTLE_ENDIAN);
    return (type == Type.INT64
            ? bytes.putLong(whole(value))
            : bytes.putInt(type == Type.INT32 ? (int) whole(value) : text.length).put(text))
        .array();
  }

  /** Writes the group's pages, which start at a position in the file, and starts another group. */
  ColumnMetaData writeChunk(OutputStream out, long position) throws IOException {
    ByteArrayOutputStream first = new ByteArrayOutputStream();
    if (hasDictionary()) {
      List<byte[]> all = dictionary.keySet().stream().map(this::plain).toList();
      ByteBuffer page = ByteBuffer.allocate(all.stream().mapToInt(bytes -> bytes.length).sum());
      all.forEach(page::put);
      write(
          PageType.DICTIONARY_PAGE,
          page,
          header ->
              header.setDictionary_page_header(
                  new DictionaryPageHeader(all.size(), Encoding.PLAIN)),
          first);
    }
    first.writeTo(out);
    pages.writeTo(out);
    ColumnMetaData described =
        new ColumnMetaData(
            type,
            hasDictionary()
                ? List.of(Encoding.PLAIN, Encoding.RLE, Encoding.RLE_DICTIONARY)
                : List.of(Encoding.PLAIN, Encoding.RLE),
            path,
            CompressionCodec.SNAPPY,
            groupEntries,
            plainBytes,
            (long) first.size() + pages.size(),
            position + first.size());
    if (hasDictionary()) {
      described.setDictionary_page_offset(position);
    }
    if (type == Type.INT64 && !dictionary.isEmpty()) {
      // With a time's range, a reader can pass over the groups of other windows.
      LongSummaryStatistics range =
          dictionary.keySet().stream().mapToLong(ParquetColumn::whole).summaryStatistics();
      described.setStatistics(
          new Statistics().setMin_value(plain(range.getMin())).setMax_value(plain(range.getMax())));
    }
    pages.reset();
    dictionary.clear();
    last = null;
    groupEntries = 0;
    plainBytes = 0;
    return described;
  }
}
