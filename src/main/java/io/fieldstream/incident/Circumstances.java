package io.fieldstream.incident;

import io.fieldstream.note.Ruling;
import io.fieldstream.wire.Packer;
import io.fieldstream.wire.Unpacker;
import java.util.List;
import java.util.stream.Stream;

/**
 * What, beside its alerts, decides what a window means for incidents.
 *
 * @param isBlank whether no sensor was judged in it, so that a lack of alerts shows nothing
 * @param isThin whether so few reported that a faulty sensor would agree with itself
 * @param notes those in force
 */
public record Circumstances(boolean isBlank, boolean isThin, List<Ruling> notes) {
  /** A window with fewer samples than this is thin. */
  public static final int FEWEST_COMPARED = 3;

  public static final Circumstances USUAL = new Circumstances(false, false, List.of());

  public byte[] toBytes() {
    Packer out = new Packer().putInt(isBlank ? 1 : isThin ? 2 : 0).putInt(notes.size());
    notes.forEach(note -> note.write(out));
    return out.toBytes();
  }

  public static Circumstances of(byte[] bytes) {
    Unpacker in = new Unpacker(bytes);
    int samples = in.getInt();
    return new Circumstances(
        samples == 1,
        samples > 0,
        Stream.generate(() -> Ruling.read(in)).limit(in.getInt()).toList());
  }
}
