package io.fieldstream.input.background;

import java.io.Closeable;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.DoubleBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** A table's rows in a scratch file, bundled by their time, in whatever order they come. */
final class Sheaves implements Closeable {
  /** A row is two coordinates and a value. */
  static final int WIDTH = 3;

  private static final int ROW_BYTES = WIDTH * Double.BYTES;
  private static final int BUFFERED_ROWS = 1 << 18;

  private final Path scratch;

  /** For each sheaf, the first row and the number of rows of each of its pieces. */
  private final List<long[]> pieces = new ArrayList<>();

  private double[] rows = new double[1024 * WIDTH];

  /** Each buffered row's sheaf in the upper half, and its index in the lower. */
  private long[] keys = new long[1024];

  private int buffered;
  private long written;

  Sheaves() throws IOException {
    scratch = Files.createTempFile("fieldstream-background", "");
  }

  void add(int sheaf, double x, double y, double value) throws IOException {
    if (buffered == BUFFERED_ROWS) {
      flush();
    } else if (buffered == keys.length) {
      keys = Arrays.copyOf(keys, 2 * buffered);
      rows = Arrays.copyOf(rows, 2 * buffered * WIDTH);
    }
    keys[buffered] = (long) sheaf << 32 | buffered;
    rows[WIDTH * buffered] = x;
    rows[WIDTH * buffered + 1] = y;
    rows[WIDTH * buffered + 2] = value;
    buffered++;
  }

  /** Ends the adding. */
  void finish() throws IOException {
    flush();
    keys = new long[0];
    rows = new double[0];
  }

  private void flush() throws IOException {
    Arrays.sort(keys, 0, buffered);
    ByteBuffer bytes = ByteBuffer.allocate(buffered * ROW_BYTES);
    DoubleBuffer out = bytes.asDoubleBuffer();
    for (int from = 0, to = 0; from < buffered; from = to) {
      int sheaf = (int) (keys[from] >> 32);
      for (; to < buffered && keys[to] >> 32 == sheaf; to++) {
        out.put(rows, WIDTH * (int) keys[to], WIDTH);
      }
      while (pieces.size() <= sheaf) {
        pieces.add(new long[0]);
      }
      pieces.set(
          sheaf,
          LongStream.concat(
                  Arrays.stream(pieces.get(sheaf)), LongStream.of(written + from, to - from))
              .toArray());
    }
    Files.write(scratch, bytes.array(), StandardOpenOption.APPEND);
    written += buffered;
    buffered = 0;
  }

  /** A sheaf's rows, one after another, in the order in which they came. */
  double[] read(int sheaf) throws IOException {
    long[] own = pieces.get(sheaf);
    int count =
        Math.toIntExact(IntStream.range(0, own.length / 2).mapToLong(i -> own[2 * i + 1]).sum());
    DoubleBuffer found = DoubleBuffer.allocate(Math.multiplyExact(count, WIDTH));
    try (RandomAccessFile in = new RandomAccessFile(scratch.toFile(), "r")) {
      for (int i = 0; i < own.length; i += 2) {
        byte[] bytes = new byte[(int) own[i + 1] * ROW_BYTES];
        in.seek(own[i] * ROW_BYTES);
        in.readFully(bytes);
        found.put(ByteBuffer.wrap(bytes).asDoubleBuffer());
      }
    }
    return found.array();
  }

  @Override
  public void close() throws IOException {
    Files.deleteIfExists(scratch);
  }
}
