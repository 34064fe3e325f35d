package io.fieldstream.input.netcdf;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.IntStream;

/** How a variable's elements are stored. */
enum Storage {
  BYTE(1, Double.NaN),
  SHORT(2, -32767),
  INT(4, -2147483647),
  LONG(8, -0x1p63),
  UNSIGNED_BYTE(1, Double.NaN),
  UNSIGNED_SHORT(2, 65535),
  UNSIGNED_INT(4, 4294967295.0),
  UNSIGNED_LONG(8, 0x1p64),
  FLOAT(4, 0x1.ep122),
  DOUBLE(8, 0x1.ep122),
  TEXT(1, Double.NaN);

  final int bytes;

  /** What stands where nothing was written, unless the variable names another mark. */
  final double unwritten;

  Storage(int bytes, double unwritten) {
    this.bytes = bytes;
    this.unwritten = unwritten;
  }

  boolean isSignedWhole() {
    return this == BYTE || this == SHORT || this == INT || this == LONG;
  }

  double element(ByteBuffer all, int index) {
    int at = index * bytes;
    return switch (this) {
      case BYTE -> all.get(at);
      case SHORT -> all.getShort(at);
      case INT -> all.getInt(at);
      case LONG -> (double) all.getLong(at);
      case UNSIGNED_BYTE, TEXT -> Byte.toUnsignedInt(all.get(at));
      case UNSIGNED_SHORT -> all.getChar(at);
      case UNSIGNED_INT -> (double) Integer.toUnsignedLong(all.getInt(at));
      case UNSIGNED_LONG -> (double) all.getLong(at) + (all.getLong(at) < 0 ? 0x1p64 : 0);
      case FLOAT -> all.getFloat(at);
      case DOUBLE -> all.getDouble(at);
    };
  }

  /** Texts are UTF-8, but older programs wrote Latin-1. */
  static String text(ByteBuffer letters) {
    try {
      return UTF_8.newDecoder().decode(letters.duplicate().rewind()).toString();
    } catch (CharacterCodingException e) {
      return StandardCharsets.ISO_8859_1.decode(letters.duplicate().rewind()).toString();
    }
  }

  /** Texts of one width, one after another. */
  static List<String> texts(ByteBuffer letters, int width) {
    return IntStream.range(0, letters.limit() / Math.max(1, width))
        .mapToObj(i -> text(letters.slice(i * width, width)))
        .toList();
  }
}
