package io.fieldstream.model.engine;

import io.fieldstream.linalg.Ranks;
import io.fieldstream.model.Bytes;
import io.fieldstream.model.Columns;
import io.fieldstream.model.Site;
import io.fieldstream.model.Slice;
import io.fieldstream.model.epoch.Backing;
import io.fieldstream.model.epoch.Seating;
import io.fieldstream.model.patch.Given;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * Sets aside a background's slices that cannot be on the scale of those before them, as when one
 * run comes in another unit and does not say so. They then neither steer a forecast nor are learned
 * from.
 */
final class Vetting {
  /** Too few windows have not shown how far the variable moves. */
  private static final int FEWEST_WINDOWS = 24;

  /** A slice may put the network's middle this many of its usual departures from where it is. */
  private static final double FURTHEST = 30;

  /** Nor may all of it be under this share of the lowest middle so far. */
  private static final double SMALLEST = 0.05;

  /** The lowest median, over the seats, of a slice that was taken. */
  private double lowest = Double.POSITIVE_INFINITY;

  /** What is given, without such slices. {@code values} are the window's measured ones. */
  Given plausible(Given given, Track track, Seating seating, double[] values) {
    if (given.backgrounds().isEmpty()) {
      return given;
    }
    List<Site> sites = seating.chart().ground().sites();
    Backing backing = track.taken < FEWEST_WINDOWS ? null : seating.backing().orElse(null);
    double middle =
        values.length > seating.count() / 2
            ? seating.scale().apply(Ranks.median(values), 0)
            : Ranks.median(
                Columns.of(seating.count(), seat -> seating.working(track.state.last(), seat)[0]));
    NavigableMap<Integer, Slice> kept = new TreeMap<>();
    given
        .backgrounds()
        .forEach(
            (lead, slice) -> {
              double[] own = Fusion.atSites(slice, sites);
              if (own.length == 0
                  || backing == null
                  || isPlausible(own, seating, backing, middle)) {
                kept.put(lead, slice);
                lowest = lead == 0 && own.length > 0 ? Math.min(lowest, Ranks.median(own)) : lowest;
              }
            });
    return new Given(kept, given.doubt());
  }

  private boolean isPlausible(double[] own, Seating seating, Backing backing, double middle) {
    double implied =
        Ranks.median(
            Columns.of(
                own.length,
                seat ->
                    backing.coefficient() * seating.scale().apply(own[seat], 0)
                        + backing.chart().level(seat)));
    boolean shrunk =
        Double.isFinite(lowest)
            && Ranks.quantile(own, 0) > 0
            && Ranks.quantile(own, 1) < SMALLEST * lowest;
    return !shrunk && Math.abs(implied - middle) <= FURTHEST * seating.unit();
  }

  void write(Bytes.Writer out) {
    out.putDouble(lowest);
  }

  void read(Bytes.Reader in) {
    lowest = in.getDouble();
  }
}
