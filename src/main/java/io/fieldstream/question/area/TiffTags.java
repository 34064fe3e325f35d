package io.fieldstream.question.area;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fieldstream.model.Columns;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.util.HashMap;
import java.util.Map;

/** The tags of the first image in a TIFF or BigTIFF file. */
final class TiffTags {
  /** The bytes of an element of each type, by its number. */
  private static final int[] WIDTHS = {0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8};

  private static final int LONGEST = 400_000_000;

  /** A tag's value, or where that is, is in its last bytes. */
  private record Tag(int type, long count, ByteBuffer last) {}

  final ByteOrder order;
  private final FileChannel file;
  private final int pointer;
  private final Map<Integer, Tag> tags = new HashMap<>();

  TiffTags(FileChannel file) throws IOException {
    this.file = file;
    ByteBuffer first = ByteBuffer.allocate(1);
    file.read(first, 0);
    order = first.get(0) == 'I' ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN;
    pointer = read(2, 2).getShort() == 43 ? 8 : 4;
    long at = whole(read(pointer, pointer), pointer);
    int counter = pointer == 8 ? 8 : 2;
    int each = 4 + 2 * pointer;
    ByteBuffer all = read(at + counter, whole(read(at, counter), counter) * each);
    while (all.hasRemaining()) {
      int id = all.getChar();
      int type = all.getChar();
      long count = whole(all, pointer);
      tags.put(id, new Tag(type, count, all.slice(all.position(), pointer)));
      all.position(all.position() + pointer);
    }
  }

  static long whole(ByteBuffer bytes, int width) {
    return switch (width) {
      case 1 -> Byte.toUnsignedInt(bytes.get());
      case 2 -> bytes.getChar();
      case 4 -> Integer.toUnsignedLong(bytes.getInt());
      default -> bytes.getLong();
    };
  }

  ByteBuffer read(long position, long length) throws IOException {
    if (position < 0 || length < 0 || length > Math.min(LONGEST, file.size() - position)) {
      throw new IOException("the GeoTIFF is damaged or cut short");
    }
    return file.map(FileChannel.MapMode.READ_ONLY, position, length).order(order);
  }

  private ByteBuffer bytes(Tag tag) throws IOException {
    long length = tag.count * WIDTHS[tag.type];
    ByteBuffer last = tag.last.duplicate().order(order);
    return length <= pointer ? last.limit((int) length) : read(whole(last, pointer), length);
  }

  /** A tag's numbers; none if it is absent. */
  double[] numbers(int id) throws IOException {
    Tag tag = tags.get(id);
    if (tag == null) {
      return new double[0];
    }
    ByteBuffer bytes = bytes(tag);
    return Columns.of(
        bytes.limit() / WIDTHS[tag.type],
        i -> tag.type == 12 ? bytes.getDouble() : (double) whole(bytes, WIDTHS[tag.type]));
  }

  int number(int id, int usual) throws IOException {
    double[] numbers = numbers(id);
    return numbers.length == 0 ? usual : (int) numbers[0];
  }

  String text(int id) throws IOException {
    Tag tag = tags.get(id);
    return tag == null ? "" : UTF_8.decode(bytes(tag)).toString().replace("\0", "").strip();
  }

  /** One of GeoTIFF's keys, or 0. */
  int geoKey(int key) throws IOException {
    double[] directory = numbers(34735);
    for (int at = 4; at + 3 < directory.length; at += 4) {
      if (directory[at] == key && directory[at + 1] == 0) {
        return (int) directory[at + 3];
      }
    }
    return 0;
  }
}
