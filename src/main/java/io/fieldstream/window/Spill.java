package io.fieldstream.window;

import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Slots of equal size in a file that has no name and lasts until it is closed. It is opened on
 * first use, and only stands in for heap: nothing in it needs to survive a crash.
 */
final class Spill implements AutoCloseable {
  private final Path folder;
  private final int slotBytes;
  private @Nullable FileChannel file;
  private ByteBuffer buffer = ByteBuffer.allocate(0);
  private long slots;

  Spill(Path folder, int slotLongs) {
    this.folder = folder;
    slotBytes = Long.BYTES * slotLongs;
  }

  long newSlot() {
    return slots++;
  }

  void write(long slot, long[] numbers, int length) {
    try {
      FileChannel channel = open();
      buffer.clear().limit(Long.BYTES * length).asLongBuffer().put(numbers, 0, length);
      while (buffer.hasRemaining()) {
        channel.write(buffer, slot * slotBytes + buffer.position());
      }
    } catch (IOException e) {
      throw new UncheckedIOException("cannot write to " + folder, e);
    }
  }

  void read(long slot, long[] numbers, int length) {
    try {
      FileChannel channel = open();
      buffer.clear().limit(Long.BYTES * length);
      while (buffer.hasRemaining()) {
        if (channel.read(buffer, slot * slotBytes + buffer.position()) < 0) {
          throw new EOFException();
        }
      }
      buffer.flip().asLongBuffer().get(numbers, 0, length);
    } catch (IOException e) {
      throw new UncheckedIOException("cannot read from " + folder, e);
    }
  }

  private FileChannel open() throws IOException {
    if (file == null) {
      buffer = ByteBuffer.allocate(slotBytes).order(ByteOrder.nativeOrder());
      file =
          FileChannel.open(
              folder.resolve("spill-" + UUID.randomUUID()),
              StandardOpenOption.CREATE_NEW,
              StandardOpenOption.READ,
              StandardOpenOption.WRITE,
              StandardOpenOption.DELETE_ON_CLOSE);
    }
    return file;
  }

  @Override
  public void close() {
    try {
      if (file != null) {
        file.close();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
