package io.fieldstream.web;

import com.sun.net.httpserver.HttpExchange;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.concurrent.Semaphore;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;

/**
 * Reads requests' bodies, unpacked, within a limit for each and one for all together. Room is taken
 * as bytes arrive, and a small body needs none, so slow senders keep nobody else from sending.
 */
final class Bodies {
  static final int MAX_BYTES = 16 << 20;
  private static final int CHUNK_BYTES = 1 << 16;
  private static final int FREE_BYTES = 4 * CHUNK_BYTES;

  /** A gzipped file may be gzipped again on its way. */
  private static final int MAX_LAYERS = 2;

  private final Semaphore room = new Semaphore(16 * MAX_BYTES);

  /** One request's body, which holds its room until it is closed. */
  final class Body implements AutoCloseable {
    private int held;

    byte[] read(HttpExchange exchange) throws IOException {
      boolean gzip = isDeclaredGzip(exchange);
      try {
        return unpack(readAll(exchange.getRequestBody()), gzip);
      } catch (Refusal e) {
        close();
        // A client that is still sending would miss the answer.
        exchange.getRequestBody().transferTo(OutputStream.nullOutputStream());
        throw e;
      }
    }

    /** The bytes tell whether they are packed, since the readers of tables go by them too. */
    private byte[] unpack(byte[] body, boolean declared) throws IOException {
      byte[] bytes = body;
      for (int layer = 0; isGzip(bytes) || (declared && layer == 0); layer++) {
        if (layer == MAX_LAYERS) {
          throw new Refusal(400, "the body is gzipped over and over; gzip it once");
        }
        try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(bytes))) {
          bytes = readAll(in);
        } catch (ZipException | EOFException e) {
          throw new Refusal(400, "the body is not whole gzip data");
        }
      }
      return bytes;
    }

    private byte[] readAll(InputStream in) throws IOException {
      ByteArrayOutputStream all = new ByteArrayOutputStream();
      for (byte[] chunk = in.readNBytes(CHUNK_BYTES);
          chunk.length > 0;
          chunk = in.readNBytes(CHUNK_BYTES)) {
        if (all.size() + chunk.length > MAX_BYTES) {
          throw new Refusal(
              413,
              "a body may have up to 16 MiB, unzipped; split it, or use fieldstream publish."
                  + " Nothing was taken");
        }
        if (all.size() >= FREE_BYTES) {
          if (!room.tryAcquire(chunk.length)) {
            throw new Refusal(429, "too many large bodies are under way; send it again");
          }
          held += chunk.length;
        }
        all.writeBytes(chunk);
      }
      return all.toByteArray();
    }

    @Override
    public void close() {
      room.release(held);
      held = 0;
    }
  }

  Body open() {
    return new Body();
  }

  private static boolean isGzip(byte[] bytes) {
    return bytes.length >= 2 && bytes[0] == 0x1f && bytes[1] == (byte) 0x8b;
  }

  /** Whether the headers say that a body is gzipped. They must say nothing else of its form. */
  static boolean isDeclaredGzip(HttpExchange exchange) {
    String encoding = exchange.getRequestHeaders().getFirst("Content-Encoding");
    boolean gzip = "gzip".equalsIgnoreCase(encoding);
    if (encoding != null && !gzip && !encoding.equalsIgnoreCase("identity")) {
      throw new Refusal(415, "the only Content-Encoding taken is gzip");
    }
    if (String.valueOf(exchange.getRequestHeaders().getFirst("Content-Type"))
        .startsWith("multipart/")) {
      throw new Refusal(415, "send the file itself as the body, as curl --data-binary @FILE does");
    }
    return gzip;
  }
}
