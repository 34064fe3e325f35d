package io.fieldstream.input.background;

import io.fieldstream.model.Bytes;
import java.nio.BufferUnderflowException;
import java.util.Comparator;
import java.util.OptionalLong;
import java.util.UUID;

/**
 * One time of one file as a topic keeps it: in the variable's unit, on a lattice over the bounds,
 * and with all that decides which windows it bears on. So it needs the file no more.
 */
public final class Snapshot {
  private static final int FORMAT = 1;

  /**
   * @param isRate whether the values are for each millisecond, and the variable a total
   */
  record Label(String variable, String file, Source.Stamp stamp, boolean isRate) {
    /** Of two for one time, the greater is used. It is the order of {@link Frame#PRECEDENCE}. */
    static final Comparator<Label> PRECEDENCE =
        Comparator.<Label>comparingLong(label -> label.stamp.run())
            .thenComparing(label -> label.file.substring(label.file.lastIndexOf('/') + 1))
            .thenComparing(Label::file);

    Bytes.Writer write() {
      return new Bytes.Writer()
          .putInt(FORMAT)
          .putText(variable)
          .putText(file)
          .putLong(stamp.time())
          .putLong(stamp.from())
          .putLong(stamp.to())
          .putLong(stamp.run())
          .putFlag(isRate);
    }

    static Label read(Bytes.Reader in) {
      int format = in.getInt();
      if (format != FORMAT) {
        throw new IllegalArgumentException(
            "it has format " + format + ", which needs a later release");
      }
      return new Label(
          in.getText(),
          in.getText(),
          new Source.Stamp(in.getLong(), in.getLong(), in.getLong(), in.getLong()),
          in.getFlag());
    }
  }

  final Label label;
  final Picture picture;

  Snapshot(Label label, Picture picture) {
    this.label = label;
    this.picture = picture;
  }

  public String variable() {
    return label.variable;
  }

  /** In milliseconds since 1970; empty if it holds always. */
  public OptionalLong time() {
    return label.stamp.time() == Source.NONE
        ? OptionalLong.empty()
        : OptionalLong.of(label.stamp.time());
  }

  /** The same for equal snapshots, and for no others but by a slim chance. */
  public long checksum() {
    return UUID.nameUUIDFromBytes(toBytes()).getLeastSignificantBits();
  }

  public byte[] toBytes() {
    Bytes.Writer out = label.write();
    out.putList(
        picture.lattice().axes(),
        axis -> out.putDouble(axis.lower()).putDouble(axis.step()).putInt(axis.count()));
    for (float value : picture.values()) {
      out.putInt(Float.floatToIntBits(value));
    }
    return out.toBytes();
  }

  /**
   * Restores {@link #toBytes}.
   *
   * @throws IllegalArgumentException if the bytes are not those of a snapshot
   */
  public static Snapshot of(byte[] bytes) {
    try {
      return read(bytes);
    } catch (BufferUnderflowException
        | NegativeArraySizeException
        | ArithmeticException
        | OutOfMemoryError e) {
      throw new IllegalArgumentException("it is cut short, or no background at all", e);
    }
  }

  private static Snapshot read(byte[] bytes) {
    Bytes.Reader in = new Bytes.Reader(bytes);
    Label label = Label.read(in);
    Lattice lattice =
        new Lattice(
            in.getList(() -> new Lattice.Axis(in.getDouble(), in.getDouble(), in.getInt())));
    if (lattice.axes().isEmpty() || lattice.axes().size() > 2 || lattice.size() > bytes.length) {
      throw new IllegalArgumentException("it has no lattice");
    }
    float[] values = new float[lattice.size()];
    for (int node = 0; node < values.length; node++) {
      values[node] = Float.intBitsToFloat(in.getInt());
    }
    return new Snapshot(label, new Picture(lattice, values));
  }
}
