package io.fieldstream.model.posterior;

import io.fieldstream.kriging.Quantity;
import io.fieldstream.model.Bytes;
import io.fieldstream.model.Doubt;
import io.fieldstream.model.Scale;
import io.fieldstream.model.Slice;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * All that is known of one variable in one patch and window.
 *
 * @param centre what is added to every level
 * @param departures for each response, each row's value on the working scale, less its level and
 *     the centre. If there are none, the window is flat: the centre is its one value, in the
 *     variable's unit.
 * @param usualScale the scale of recent windows; zero if that is not known
 * @param backdrop what is added to all that, if the window has a background
 */
public record Posterior(
    Chart chart,
    Scale scale,
    double centre,
    double[][] departures,
    Gaps gaps,
    double usualScale,
    @Nullable Backdrop backdrop,
    Doubt doubt) {
  /** One from sensors alone, which need no calibration. */
  public Posterior(
      Chart chart,
      Scale scale,
      double centre,
      double[][] departures,
      Gaps gaps,
      double usualScale) {
    this(chart, scale, centre, departures, gaps, usualScale, null, Doubt.NONE);
  }

  /** A window in which every sensor reads the same, as on a dry day. */
  public static Posterior flat(Chart chart, Scale scale, double value) {
    return new Posterior(chart, scale, value, new double[0][], Gaps.NONE, 0);
  }

  public boolean isFlat() {
    return departures.length == 0;
  }

  public Posterior with(Doubt other) {
    return new Posterior(chart, scale, centre, departures, gaps, usualScale, backdrop, other);
  }

  /** A row's first response. */
  public double value(int row) {
    return centre + chart.level(row) + departures[0][row] + ofBackground(row);
  }

  /** What the background adds at a row. */
  double ofBackground(int row) {
    return backdrop == null ? 0 : backdrop.coefficient() * backdrop.rows()[row];
  }

  /** Does the work that all questions about this window share. */
  public Field field() {
    return new Field(this);
  }

  /** The charts that it stands on. */
  Stream<Chart> charts() {
    return backdrop == null ? Stream.of(chart) : Stream.of(chart, backdrop.plain().chart);
  }

  /** Writes it with its charts as places in a list, since many posteriors share them. */
  void write(Bytes.Writer out, List<Chart> charts) {
    scale.write(out.putInt(charts.indexOf(chart)));
    out.putDouble(centre).putTable(departures);
    gaps.write(out);
    out.putDouble(usualScale).putFlag(backdrop != null);
    if (backdrop != null) {
      backdrop.slice().write(out);
      out.putDouble(backdrop.coefficient()).putDouble(backdrop.variance());
      backdrop.plain().write(out.putDoubles(backdrop.rows()), charts);
    }
    doubt.write(out);
  }

  static Posterior read(Bytes.Reader in, List<Chart> charts, Quantity quantity) {
    return new Posterior(
        charts.get(in.getInt()),
        Scale.read(in, quantity),
        in.getDouble(),
        in.getTable(),
        Gaps.read(in),
        in.getDouble(),
        in.getFlag()
            ? new Backdrop(
                Slice.read(in),
                in.getDouble(),
                in.getDouble(),
                in.getDoubles(),
                read(in, charts, quantity))
            : null,
        Doubt.read(in));
  }
}
