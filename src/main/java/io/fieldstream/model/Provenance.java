package io.fieldstream.model;

/**
 * What is known of how a row's values came about. Each set of variables is a bit for each.
 *
 * @param raw the values before their calibration; empty if none has one
 * @param references the variables for which the sensor is a reference
 * @param censored those that were too low to measure, and stand at half of their limit
 */
public record Provenance(double[] raw, int references, int censored) {
  public static final Provenance NONE = new Provenance(new double[0], 0, 0);

  public boolean isNone() {
    return raw.length == 0 && references == 0 && censored == 0;
  }

  public boolean isReference(int variable) {
    return (references >> variable & 1) != 0;
  }

  public boolean isCensored(int variable) {
    return (censored >> variable & 1) != 0;
  }

  public void write(Bytes.Writer out) {
    out.putDoubles(raw).putInt(references).putInt(censored);
  }

  public static Provenance read(Bytes.Reader in) {
    return new Provenance(in.getDoubles(), in.getInt(), in.getInt());
  }
}
