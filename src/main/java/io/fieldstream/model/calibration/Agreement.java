package io.fieldstream.model.calibration;

import io.fieldstream.model.Columns;

/** How some values agree with the references': the line through them, and their errors. */
public record Agreement(double slope, double intercept, double r2, double rmse, double bias) {
  /** Regresses the values on the references'. With nothing to regress on, the line is flat. */
  public static Agreement of(double[] truth, double[] values) {
    int n = truth.length;
    double x = Columns.mean(truth);
    double y = Columns.mean(values);
    double xx = Columns.mean(Columns.of(n, i -> Columns.square(truth[i] - x)));
    double yy = Columns.mean(Columns.of(n, i -> Columns.square(values[i] - y)));
    double xy = Columns.mean(Columns.of(n, i -> (truth[i] - x) * (values[i] - y)));
    double slope = xx > 0 ? xy / xx : 0;
    return new Agreement(
        slope,
        y - slope * x,
        yy > 0 ? slope * xy / yy : 0,
        Math.sqrt(Columns.mean(Columns.of(n, i -> Columns.square(values[i] - truth[i])))),
        y - x);
  }
}
