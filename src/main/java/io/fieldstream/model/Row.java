package io.fieldstream.model;

import java.util.Arrays;
import java.util.Comparator;

/**
 * What a site read in one window.
 *
 * @param time tells apart the samples of a site that has several; the model only hands it back
 * @param values one for each of a lane's variables; NaN where there is none
 * @param weight its precision against the others'
 */
public record Row(Site site, long time, double[] values, double weight, Provenance provenance) {
  /** One whose values are as they were measured. */
  public Row(Site site, long time, double[] values, double weight) {
    this(site, time, values, weight, Provenance.NONE);
  }

  public Row with(Provenance other) {
    return new Row(site, time, values, weight, other);
  }

  /** A value before its calibration. */
  public double raw(int variable) {
    return provenance.raw().length == 0 ? values[variable] : provenance.raw()[variable];
  }

  /** By position, so that a site's samples lie together, and then by all else. */
  public static final Comparator<Row> ORDER =
      Comparator.<Row, double[]>comparing(row -> row.site.position(), Arrays::compare)
          .thenComparing(row -> row.site.sensor())
          .thenComparingLong(Row::time)
          .thenComparing(Row::values, Arrays::compare)
          .thenComparingDouble(Row::weight)
          .thenComparing(row -> row.site.covariates(), Arrays::compare);

  public boolean has(int variable) {
    return !Double.isNaN(values[variable]);
  }

  /**
   * Writes all but its provenance. With one variable, these are the bytes of a sample of format
   * version 2.
   */
  public void write(Bytes.Writer out) {
    out.putText(site.sensor()).putLong(time);
    out.putDoubles(site.position()).putDoubles(site.covariates());
    for (double value : values) {
      out.putDouble(value);
    }
    out.putDouble(weight);
  }

  public static Row read(Bytes.Reader in, int variables) {
    String sensor = in.getText();
    long time = in.getLong();
    Site site = new Site(sensor, in.getDoubles(), in.getDoubles());
    return new Row(site, time, Columns.of(variables, v -> in.getDouble()), in.getDouble());
  }
}
