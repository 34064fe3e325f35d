package io.fieldstream.input.files;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** How far one packed file may unpack, with all that is nested in it. */
final class Unpacking {
  static final long MEGABYTE = 1_000_000;

  /** Tables of readings pack to between a third and a fortieth of their size. */
  private static final long RATIO = 200;

  private static final long ALWAYS_ALLOWED = 100 * MEGABYTE;

  private final long limit;
  private long taken;

  Unpacking(long packedBytes) {
    limit = Math.max(ALWAYS_ALLOWED, RATIO * packedBytes);
  }

  /** Counts bytes that the file says it holds. */
  void take(long bytes) throws IOException {
    if (bytes < 0 || bytes > limit - taken) {
      throw new IOException(
          "it unpacks to over "
              + limit / MEGABYTE
              + " MB. The limit is "
              + RATIO
              + " times a file's size, or "
              + ALWAYS_ALLOWED / MEGABYTE
              + " MB if that is more. If you trust it, unpack it or save it as CSV");
    }
    taken += bytes;
  }

  /** Refuses a piece that must be held in memory whole, if it is past a limit. */
  static void requireAtMost(long bytes, long megabytes, String piece) throws IOException {
    if (bytes < 0 || bytes > megabytes * MEGABYTE) {
      throw new IOException(
          piece + " unpacks past the limit of " + megabytes + " MB. Save the file as CSV");
    }
  }

  /** An entry's bytes, which fail once they run past the size that the archive states. */
  static InputStream open(ZipFile zip, ZipEntry entry) throws IOException {
    return new FilterInputStream(zip.getInputStream(entry)) {
      private long left = entry.getSize();

      @Override
      public int read(byte[] bytes, int offset, int length) throws IOException {
        int count = super.read(bytes, offset, length);
        left -= Math.max(0, count);
        if (left < 0) {
          throw new IOException("an entry unpacks past the size that the archive states");
        }
        return count;
      }
    };
  }
}
