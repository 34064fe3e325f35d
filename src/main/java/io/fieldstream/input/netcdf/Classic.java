package io.fieldstream.input.netcdf;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The header of a classic file, of version 1, 2 or 5, which says where each variable's numbers lie.
 *
 * <p>Apache SIS 1.6 is the one kept library for this format on Maven Central. It has no public way
 * to a bare variable, and reads a later record from the wrong place when records interleave.
 */
final class Classic {
  /** By their numbers in the format, from 1. */
  private static final List<Storage> TYPES =
      List.of(
          Storage.BYTE,
          Storage.TEXT,
          Storage.SHORT,
          Storage.INT,
          Storage.FLOAT,
          Storage.DOUBLE,
          Storage.UNSIGNED_BYTE,
          Storage.UNSIGNED_SHORT,
          Storage.UNSIGNED_INT,
          Storage.LONG,
          Storage.UNSIGNED_LONG);

  private static final int LONGEST_LIST = 10_000_000;

  /** A variable whose first length is 0 has records, which take turns with the others'. */
  private record Entry(
      String name,
      List<String> dimensions,
      int[] shape,
      Attributes attributes,
      Storage storage,
      long begin) {
    boolean hasRecords() {
      return shape.length > 0 && shape[0] == 0;
    }

    long recordBytes() {
      return Math.multiplyExact(
          Variable.size(Arrays.copyOfRange(shape, 1, shape.length)), storage.bytes);
    }
  }

  private final FileChannel channel;
  private final DataInputStream in;
  private final int version;

  private Classic(FileChannel channel) throws IOException {
    this.channel = channel;
    in = new DataInputStream(new BufferedInputStream(Channels.newInputStream(channel)));
    version = in.readInt() & 0xff;
  }

  static Netcdf open(FileChannel channel) throws IOException {
    return new Classic(channel).header();
  }

  private Netcdf header() throws IOException {
    long stated = count();
    List<String> names = new ArrayList<>();
    List<Integer> lengths = new ArrayList<>();
    for (int left = list(); left > 0; left--) {
      names.add(name());
      lengths.add(within(count(), Integer.MAX_VALUE));
    }
    Attributes global = attributes();
    List<Entry> entries = new ArrayList<>();
    for (int left = list(); left > 0; left--) {
      String name = name();
      int[] along = new int[within(count(), 1024)];
      for (int d = 0; d < along.length; d++) {
        along[d] = within(count(), names.size() - 1);
      }
      Attributes attributes = attributes();
      Storage storage = type();
      in.skipNBytes(version == 5 ? 8 : 4);
      entries.add(
          new Entry(
              name,
              Arrays.stream(along).mapToObj(names::get).toList(),
              Arrays.stream(along).map(lengths::get).toArray(),
              attributes,
              storage,
              version == 1 ? Integer.toUnsignedLong(in.readInt()) : in.readLong()));
    }
    List<Entry> recorded = entries.stream().filter(Entry::hasRecords).toList();
    long stride =
        recorded.stream()
            .mapToLong(
                entry ->
                    recorded.size() == 1 ? entry.recordBytes() : (entry.recordBytes() + 3) / 4 * 4)
            .sum();
    // A file that was streamed does not know its number of records.
    int records =
        within(
            stated != -1 || stride == 0
                ? Math.max(0, stated)
                : (channel.size() - recorded.get(0).begin) / stride,
            Integer.MAX_VALUE);
    List<Variable> variables = new ArrayList<>();
    for (Entry entry : entries) {
      int[] shape = entry.shape.clone();
      if (entry.hasRecords()) {
        shape[0] = records;
      }
      ClassicArray array =
          new ClassicArray(
              channel, entry.begin, shape, entry.storage, entry.hasRecords() ? stride : 0);
      if (array.end() > channel.size()) {
        throw new EOFException();
      }
      int rank = entry.storage == Storage.TEXT ? Math.max(0, shape.length - 1) : shape.length;
      variables.add(
          new Variable(
              entry.name,
              entry.dimensions.subList(0, rank),
              Arrays.copyOf(shape, rank),
              entry.storage,
              entry.attributes,
              array));
    }
    return new Netcdf(variables, global, channel);
  }

  private long count() throws IOException {
    return version == 5 ? in.readLong() : in.readInt();
  }

  private static int within(long number, int most) throws IOException {
    if (number < 0 || number > most) {
      throw new IOException("its header has the impossible number " + number);
    }
    return (int) number;
  }

  /** The length of the list that starts here, after its tag. */
  private int list() throws IOException {
    in.skipNBytes(4);
    return within(count(), LONGEST_LIST);
  }

  private Storage type() throws IOException {
    return TYPES.get(within(in.readInt() - 1L, TYPES.size() - 1));
  }

  /** A count, and so many elements, which are padded to four bytes. */
  private byte[] elements(int width) throws IOException {
    byte[] bytes = new byte[within(count(), LONGEST_LIST) * width];
    in.readFully(bytes);
    in.skipNBytes(-bytes.length & 3);
    return bytes;
  }

  private String name() throws IOException {
    return new String(elements(1), UTF_8);
  }

  private Attributes attributes() throws IOException {
    Attributes attributes = new Attributes();
    for (int left = list(); left > 0; left--) {
      String name = name();
      Storage storage = type();
      ByteBuffer bytes = ByteBuffer.wrap(elements(storage.bytes));
      if (storage == Storage.TEXT) {
        attributes.texts().put(name, Storage.text(bytes));
      } else {
        attributes
            .numbers()
            .put(
                name,
                IntStream.range(0, bytes.limit() / storage.bytes)
                    .mapToDouble(i -> storage.element(bytes, i))
                    .toArray());
      }
      if (storage == Storage.FLOAT || storage == Storage.DOUBLE) {
        attributes.floating().add(name);
      }
    }
    return attributes;
  }
}
