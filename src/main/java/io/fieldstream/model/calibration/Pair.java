package io.fieldstream.model.calibration;

import io.fieldstream.model.Bytes;

/**
 * What a reference read in a window, and what cheap sensors read at its place.
 *
 * @param sensor the one cheap sensor that stood beside it; empty for the mean of those around it
 * @param terms the cheap sensors' terms, such as humidity; NaN where they had none
 */
public record Pair(
    long window, String reference, String sensor, double truth, double raw, double[] terms) {
  public void write(Bytes.Writer out) {
    out.putLong(window).putText(reference).putText(sensor);
    out.putDouble(truth).putDouble(raw).putDoubles(terms);
  }

  public static Pair read(Bytes.Reader in) {
    return new Pair(
        in.getLong(), in.getText(), in.getText(), in.getDouble(), in.getDouble(), in.getDoubles());
  }
}
