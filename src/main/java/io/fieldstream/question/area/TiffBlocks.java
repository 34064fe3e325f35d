package io.fieldstream.question.area;

import io.fieldstream.model.Columns;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Set;
import java.util.zip.InflaterInputStream;

/**
 * The strips or tiles of a TIFF with one band. The JDK's own reader takes neither BigTIFF nor the
 * predictors with which population grids are packed.
 */
final class TiffBlocks {
  private static final int MOST_PIXELS = 30_000_000;

  final int width;
  final int height;
  private final TiffTags tags;
  private final int imageHeight;
  private final int across;
  private final int bytes;
  private final int format;
  private final int compression;
  private final int predictor;
  private final double[] offsets;
  private final double[] lengths;

  TiffBlocks(TiffTags tags) throws IOException {
    this.tags = tags;
    imageHeight = tags.number(257, 0);
    boolean tiled = tags.number(322, 0) > 0;
    width = tags.number(tiled ? 322 : 256, 0);
    height = tiled ? tags.number(323, 0) : Math.min(imageHeight, tags.number(278, imageHeight));
    across = (tags.number(256, 0) + width - 1) / width;
    offsets = tags.numbers(tiled ? 324 : 273);
    lengths = tags.numbers(tiled ? 325 : 279);
    int bits = tags.number(258, 1);
    bytes = bits / 8;
    format = tags.number(339, 1);
    compression = tags.number(259, 1);
    predictor = compression == 1 ? 1 : tags.number(317, 1);
    if (tags.number(277, 1) != 1) {
      throw new IOException(
          "it has several bands. Choose one, with gdal_translate -b 1 FILE out.tif");
    }
    if (!Set.of(1, 5, 8, 32946).contains(compression)
        || !(format == 3 ? Set.of(32, 64) : Set.of(8, 16, 32, 64)).contains(bits)
        || format > 3
        || (long) width * height > MOST_PIXELS) {
      throw new IOException(
          "it is packed in a way that is not read here. Convert it first, with gdal_translate -ot"
              + " Float32 -co TILED=YES -co COMPRESS=DEFLATE FILE out.tif");
    }
  }

  /** A block's values, row by row; NaN if it was never written. */
  double[] read(int column, int row) throws IOException {
    int block = row * across + column;
    double[] values = Columns.filled(width * height, Double.NaN);
    if (lengths[block] == 0) {
      return values;
    }
    int rows = Math.min(height, imageHeight - row * height);
    byte[] packed = new byte[tags.read((long) offsets[block], (long) lengths[block]).limit()];
    tags.read((long) offsets[block], packed.length).get(packed);
    ByteBuffer plain = ByteBuffer.wrap(unpack(packed, rows * width * bytes)).order(tags.order);
    for (int y = 0; y < rows; y++) {
      long[] words = predictor == 3 ? interleaved(plain) : words(plain);
      for (int x = 0; x < width; x++) {
        values[y * width + x] = value(words[x]);
      }
    }
    return values;
  }

  private long[] words(ByteBuffer row) {
    long[] words = new long[width];
    for (int x = 0; x < width; x++) {
      words[x] = TiffTags.whole(row, bytes) + (predictor == 2 && x > 0 ? words[x - 1] : 0);
    }
    return words;
  }

  /**
   * The predictor for floats has each value's highest byte first, then the next, as differences.
   */
  private long[] interleaved(ByteBuffer row) {
    long[] words = new long[width];
    int sum = 0;
    for (int at = 0; at < width * bytes; at++) {
      sum += row.get();
      words[at % width] = (words[at % width] << 8) | (sum & 0xff);
    }
    return words;
  }

  private double value(long word) {
    if (format == 3) {
      return bytes == 4 ? Float.intBitsToFloat((int) word) : Double.longBitsToDouble(word);
    }
    int spare = 64 - 8 * bytes;
    return (double) (format == 2 ? (word << spare) >> spare : (word << spare) >>> spare);
  }

  private byte[] unpack(byte[] packed, int length) throws IOException {
    if (compression == 1 || compression == 5) {
      return compression == 1 ? packed : lzw(packed, length);
    }
    try (InputStream in = new InflaterInputStream(new ByteArrayInputStream(packed))) {
      return in.readNBytes(length);
    }
  }

  /** Each code stands for a run of the output so far. Codes widen one entry early. */
  private static byte[] lzw(byte[] packed, int length) {
    byte[] out = new byte[length];
    int[] starts = new int[4097];
    int[] runs = new int[4097];
    int next = 258;
    int held = 0;
    int bits = 0;
    for (int in = 0, at = 0; at < length; ) {
      int size = Math.min(12, 32 - Integer.numberOfLeadingZeros(next));
      for (; bits < size; bits += 8) {
        held = (held << 8) | (packed[in++] & 0xff);
      }
      bits -= size;
      int code = (held >>> bits) & ((1 << size) - 1);
      if (code == 256) {
        next = 258;
        continue;
      }
      if (code == 257 || code >= next) {
        return Arrays.copyOf(out, at);
      }
      int run = code < 256 ? 1 : runs[code];
      starts[next] = at;
      runs[next] = run + 1;
      for (int k = 0; k < run && at < length; k++) {
        out[at++] = code < 256 ? (byte) code : out[starts[code] + k];
      }
      next = Math.min(4096, next + 1);
    }
    return out;
  }
}
