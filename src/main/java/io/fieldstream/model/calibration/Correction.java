package io.fieldstream.model.calibration;

import io.fieldstream.model.Bytes;
import io.fieldstream.model.Doubt;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Takes a cheap sensor's value to the references' scale. What all the sensors share is
 *
 * <pre>offset + Σ shift d + raw (factor + Σ slope d + Σ curve d²)</pre>
 *
 * where d is how far each term is from its centre. A sensor that has stood beside a reference then
 * has a line of its own.
 */
public record Correction(Line shared, List<Term> terms, Map<String, Line> own, Doubt doubt) {
  /** Leaves values as they are. */
  public static final Correction NONE = new Correction(Line.SAME, List.of(), Map.of(), Doubt.NONE);

  /** A straight line. */
  public record Line(double offset, double factor) {
    public static final Line SAME = new Line(0, 1);

    public double at(double value) {
      return offset + factor * value;
    }
  }

  /**
   * What one term does.
   *
   * @param lowest the least that was learned from. Beyond that, and the greatest, its effect stays.
   */
  public record Term(
      double centre, double lowest, double highest, double shift, double slope, double curve) {
    /** How far a term is from its centre; zero if it is not known. */
    double from(double term) {
      return Double.isNaN(term) ? 0 : Math.max(lowest, Math.min(highest, term)) - centre;
    }
  }

  public double apply(String sensor, double raw, double[] values) {
    double value = shared.at(raw);
    for (int t = 0; t < terms.size(); t++) {
      Term term = terms.get(t);
      double d = term.from(values[t]);
      value += d * (term.shift + raw * (term.slope + d * term.curve));
    }
    return own.getOrDefault(sensor, Line.SAME).at(value);
  }

  public void write(Bytes.Writer out) {
    out.putDouble(shared.offset).putDouble(shared.factor);
    out.putList(
        terms,
        one ->
            out.putDoubles(one.centre, one.lowest, one.highest, one.shift, one.slope, one.curve));
    out.putList(
        List.copyOf(new TreeMap<>(own).entrySet()),
        entry ->
            out.putText(entry.getKey())
                .putDouble(entry.getValue().offset)
                .putDouble(entry.getValue().factor));
    doubt.write(out);
  }

  public static Correction read(Bytes.Reader in) {
    Line shared = new Line(in.getDouble(), in.getDouble());
    List<Term> terms =
        in.getList(in::getDoubles).stream()
            .map(one -> new Term(one[0], one[1], one[2], one[3], one[4], one[5]))
            .toList();
    Map<String, Line> own = new TreeMap<>();
    for (int left = in.getInt(); left > 0; left--) {
      own.put(in.getText(), new Line(in.getDouble(), in.getDouble()));
    }
    return new Correction(shared, terms, own, Doubt.read(in));
  }
}
