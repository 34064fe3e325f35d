package io.fieldstream.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fieldstream.window.Layout;
import io.fieldstream.window.Location;
import io.fieldstream.window.Reading;
import io.fieldstream.window.Readings;
import java.nio.ByteBuffer;

/** Reads what a {@link Packer} wrote, in the same order. */
public final class Unpacker {
  private final ByteBuffer buffer;

  public Unpacker(byte[] bytes) {
    buffer = ByteBuffer.wrap(bytes);
    byte version = buffer.get();
    if (version != Packer.VERSION) {
      throw new IllegalStateException(
          "the stored state has format version "
              + version
              + ", and this release reads "
              + Packer.VERSION
              + ". Use the release that wrote it, or a later one");
    }
  }

  public int getInt() {
    return buffer.getInt();
  }

  public long getLong() {
    return buffer.getLong();
  }

  public double getDouble() {
    return buffer.getDouble();
  }

  public byte[] getBytes() {
    byte[] bytes = new byte[getInt()];
    buffer.get(bytes);
    return bytes;
  }

  public String getText() {
    int length = getInt();
    buffer.position(buffer.position() + length);
    return new String(buffer.array(), buffer.position() - length, length, UTF_8);
  }

  public double[] getDoubles() {
    double[] values = new double[getInt()];
    buffer.asDoubleBuffer().get(values);
    buffer.position(buffer.position() + 8 * values.length);
    return values;
  }

  public Reading getReading() {
    return new Reading(getText(), getLong(), getDoubles(), getDoubles());
  }

  public Location getLocation() {
    return new Location(getText(), getLong(), getDoubles(), getDoubles());
  }

  public Readings getReadings(Layout layout) {
    Readings readings = new Readings(layout, buffer.getInt(buffer.position()));
    appendReadings(readings);
    return readings;
  }

  /** Reads readings onto the end of a list. */
  public void appendReadings(Readings readings) {
    int size = getInt();
    double[] positions = getDoubles();
    double[] values = getDoubles();
    for (int i = 0; i < size; i++) {
      readings.add(
          getText(),
          getLong(),
          positions,
          i * readings.layout().dimensions(),
          values,
          i * readings.layout().width());
    }
  }
}
