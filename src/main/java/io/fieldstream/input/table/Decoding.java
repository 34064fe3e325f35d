package io.fieldstream.input.table;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import java.util.zip.GZIPInputStream;

/**
 * Text from bytes that may be gzipped, and in UTF-8, UTF-16 or Windows-1252.
 *
 * <p>A byte that is not valid UTF-8 is read as Windows-1252. Deciding byte by byte needs no
 * look-ahead, so it works on a live pipe, and on a file whose first accent comes late.
 */
final class Decoding extends Reader {
  private static final Charset WINDOWS_1252 = Charset.forName("windows-1252");

  private final InputStream in;
  private final CharsetDecoder decoder = UTF_8.newDecoder();
  private final ByteBuffer bytes = ByteBuffer.allocate(1 << 16).flip();
  private final CharBuffer chars = CharBuffer.allocate(1 << 16).flip();
  private boolean ended;

  private Decoding(InputStream in) {
    this.in = in;
  }

  static Reader open(InputStream raw) throws IOException {
    PushbackInputStream in = new PushbackInputStream(raw, Binary.HEAD);
    int mark = peek(in);
    if (mark == 0x1f8b) {
      in = new PushbackInputStream(new GZIPInputStream(in, 1 << 16), Binary.HEAD);
      byte[] first = new byte[Binary.HEAD];
      in.unread(first, 0, Math.max(0, in.read(first)));
      mark = peek(in);
    }
    // Only what has come is looked at, since a pipe may have no more for a long time.
    byte[] head = in.readNBytes(Math.min(Binary.HEAD, in.available()));
    in.unread(head);
    Optional<String> refusal = Binary.refusal(head);
    if (refusal.isPresent()) {
      throw new IOException(refusal.get());
    }
    if (mark == 0xfffe || (mark > 0 && (mark & 0xff) == 0)) {
      return new InputStreamReader(in, StandardCharsets.UTF_16LE);
    }
    return mark == 0xfeff || (mark > 0 && mark < 0x100)
        ? new InputStreamReader(in, StandardCharsets.UTF_16BE)
        : new Decoding(in);
  }

  /** The first two bytes, or -1. */
  private static int peek(PushbackInputStream in) throws IOException {
    byte[] head = in.readNBytes(2);
    in.unread(head);
    return head.length < 2 ? -1 : ((head[0] & 0xff) << 8) | (head[1] & 0xff);
  }

  @Override
  public int read(char[] target, int offset, int length) throws IOException {
    while (!chars.hasRemaining()) {
      if (ended) {
        return -1;
      }
      int count = in.read(bytes.compact().array(), bytes.position(), bytes.remaining());
      ended = count < 0;
      bytes.position(bytes.position() + Math.max(0, count)).flip();
      chars.clear();
      while (decoder.decode(bytes, chars, ended).isError()) {
        chars.put(new String(new byte[] {bytes.get()}, WINDOWS_1252));
      }
      chars.flip();
    }
    int count = Math.min(length, chars.remaining());
    chars.get(target, offset, count);
    return count;
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
