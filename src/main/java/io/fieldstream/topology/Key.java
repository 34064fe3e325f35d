package io.fieldstream.topology;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.Arrays;

/** A store key: a tag byte, then fields that sort as their values do. */
record Key(byte[] bytes) {
  static Key of(char tag) {
    return new Key(new byte[] {(byte) tag});
  }

  Key and(long number) {
    return new Key(
        ByteBuffer.allocate(bytes.length + 8).put(bytes).putLong(number ^ Long.MIN_VALUE).array());
  }

  /** The length comes first, so that no text is a prefix of another. */
  Key and(String text) {
    byte[] encoded = text.getBytes(UTF_8);
    return new Key(
        ByteBuffer.allocate(bytes.length + 2 + encoded.length)
            .put(bytes)
            .putShort((short) encoded.length)
            .put(encoded)
            .array());
  }

  /** The field at an index, in a key whose fields up to there are all numbers. */
  long number(int field) {
    return ByteBuffer.wrap(bytes).getLong(1 + 8 * field) ^ Long.MIN_VALUE;
  }

  /**
   * A key that sorts after all that start with this one, and before all others that are greater.
   */
  Key last() {
    byte[] padded = Arrays.copyOf(bytes, bytes.length + 48);
    Arrays.fill(padded, bytes.length, padded.length, (byte) 0xff);
    return new Key(padded);
  }
}
