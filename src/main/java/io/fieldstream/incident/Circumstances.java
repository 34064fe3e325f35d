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
 * @param notes those in force
 */
public record Circumstances(boolean isBlank, List<Ruling> notes) {
  public static final Circumstances USUAL = new Circumstances(false, List.of());

  public byte[] toBytes() {
    Packer out = new Packer().putInt(isBlank ? 1 : 0).putInt(notes.size());
    notes.forEach(note -> note.write(out));
    return out.toBytes();
  }

  public static Circumstances of(byte[] bytes) {
    Unpacker in = new Unpacker(bytes);
    return new Circumstances(
        in.getInt() == 1, Stream.generate(() -> Ruling.read(in)).limit(in.getInt()).toList());
  }
}
