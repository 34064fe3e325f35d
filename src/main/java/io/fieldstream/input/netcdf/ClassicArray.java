package io.fieldstream.input.netcdf;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** One variable's elements in a classic file. */
final class ClassicArray implements Variable.Reader {
  private final FileChannel channel;
  private final long begin;
  private final int[] shape;
  private final Storage storage;

  /** The bytes from one element to the next, along each dimension. */
  private final long[] strides;

  /** {@code recordBytes} is how far apart the records are, or 0 if the variable has none. */
  ClassicArray(FileChannel channel, long begin, int[] shape, Storage storage, long recordBytes) {
    this.channel = channel;
    this.begin = begin;
    this.shape = shape;
    this.storage = storage;
    strides = new long[shape.length];
    for (int d = shape.length - 1; d >= 0; d--) {
      strides[d] =
          d == 0 && recordBytes > 0
              ? recordBytes
              : d == shape.length - 1
                  ? storage.bytes
                  : Math.multiplyExact(strides[d + 1], shape[d + 1]);
    }
  }

  /** Where the last element ends; 0 if there is none. */
  long end() {
    return Variable.size(shape) == 0
        ? 0
        : IntStream.range(0, shape.length)
            .mapToLong(d -> Math.multiplyExact(strides[d], shape[d] - 1))
            .reduce(begin + storage.bytes, Math::addExact);
  }

  private ByteBuffer bytes(int[] start, int[] count) throws IOException {
    // The last dimensions are read in one run, as far as their elements follow each other.
    int outer = shape.length;
    int run = storage.bytes;
    while (outer > 0 && strides[outer - 1] == run) {
      run = Math.multiplyExact(run, count[--outer]);
    }
    ByteBuffer bytes = ByteBuffer.allocate(Math.toIntExact(Variable.size(count) * storage.bytes));
    for (int piece = 0; bytes.position() < bytes.capacity(); piece++) {
      long position = begin;
      for (int d = shape.length - 1, rest = piece; d >= 0; d--) {
        position += strides[d] * (start[d] + (d < outer ? rest % count[d] : 0));
        rest /= d < outer ? count[d] : 1;
      }
      bytes.limit(bytes.position() + run);
      while (bytes.hasRemaining()) {
        if (channel.read(bytes, position + run - bytes.remaining()) < 0) {
          throw new EOFException();
        }
      }
    }
    return bytes.rewind();
  }

  @Override
  public double[] numbers(int[] start, int[] count) throws IOException {
    ByteBuffer bytes = bytes(start, count);
    double[] values = new double[bytes.limit() / storage.bytes];
    Arrays.setAll(values, i -> storage.element(bytes, i));
    return values;
  }

  @Override
  public List<String> texts() throws IOException {
    return Storage.texts(
        bytes(new int[shape.length], shape), shape.length == 0 ? 1 : shape[shape.length - 1]);
  }
}
