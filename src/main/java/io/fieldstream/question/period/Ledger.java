package io.fieldstream.question.period;

import io.fieldstream.model.Bytes;
import java.util.LinkedHashMap;
import java.util.Map;

/** The sums of one variable over some windows, for every subject. */
public final class Ledger {
  private final Map<Subject, Sums> sums;
  private double decay;

  /** An empty one, whose passing errors fade as {@link Persistence#decay} says. */
  public Ledger(double decay) {
    this(decay, 12);
  }

  private Ledger(double decay, int subjects) {
    this.decay = decay;
    sums = new LinkedHashMap<>(2 * subjects);
  }

  public Map<Subject, Sums> sums() {
    return sums;
  }

  /** Adds the windows that follow these. The other ledger is left as it is. */
  public void add(Ledger later) {
    decay = later.sums.isEmpty() ? decay : later.decay;
    later.sums.forEach(
        (subject, own) -> {
          Sums known = sums.get(subject);
          if (known == null) {
            sums.put(subject, own.copy());
          } else {
            known.add(own, decay);
          }
        });
  }

  public byte[] toBytes() {
    Bytes.Writer out = new Bytes.Writer().putDouble(decay).putInt(sums.size());
    sums.forEach(
        (subject, own) -> {
          subject.write(out);
          own.write(out);
        });
    return out.toBytes();
  }

  /** Restores {@link #toBytes}. No bytes are an empty ledger. */
  public static Ledger of(byte[] bytes) {
    if (bytes.length == 0) {
      return new Ledger(0);
    }
    Bytes.Reader in = new Bytes.Reader(bytes);
    double decay = in.getDouble();
    int count = in.getInt();
    Ledger ledger = new Ledger(decay, count);
    for (int i = 0; i < count; i++) {
      ledger.sums.put(Subject.read(in), Sums.read(in));
    }
    return ledger;
  }
}
