package io.fieldstream.model.epoch;

import io.fieldstream.model.Bytes;
import io.fieldstream.model.Columns;
import io.fieldstream.model.Scale;
import io.fieldstream.model.Setup;
import io.fieldstream.model.posterior.Chart;
import io.fieldstream.model.spatial.Weights;
import java.util.Optional;

/**
 * One variable's seats in an epoch. An entry of the state is a value on the working scale, less the
 * centre, in some unit; so the filter sees numbers of about the same size whatever was measured.
 *
 * @param offset where its entries start: those of the first response, and then any second's
 * @param ids each seat's site, in rising order
 * @param chart the seats, their levels, and the covariance of their departures
 * @param maps whether the seats are most of the network, so that maps are drawn from them
 * @param errorWeights the covariance in space of the one-step errors, to start from next time
 * @param standouts by how much each seat's level stands out, in the variable's unit; zero for most
 * @param usualScale the factor on the chart's variances in recent windows
 * @param backing what is learned of a background, if there is one that helps
 */
public record Seating(
    int variable,
    Scale scale,
    double centre,
    double unit,
    int offset,
    int[] ids,
    Chart chart,
    boolean maps,
    Weights errorWeights,
    double[] standouts,
    double usualScale,
    Optional<Backing> backing) {

  /** An entry's size is cut to this, so that its square stays far from overflow. */
  static final double LARGEST = 1e12;

  public int count() {
    return ids.length;
  }

  public int entry(int seat, int response) {
    return offset + response * ids.length + seat;
  }

  /** The entry for a value in the variable's unit. */
  public double toEntry(double value, int response) {
    return Columns.clip((scale.apply(value, response) - centre) / unit, LARGEST);
  }

  /** A seat's responses on the working scale, from a vector of entries. */
  public double[] working(double[] entries, int seat) {
    double[] responses = new double[scale.responses()];
    for (int q = 0; q < responses.length; q++) {
      responses[q] = centre + unit * entries[entry(seat, q)];
    }
    return responses;
  }

  public int[][] neighbours() {
    return chart.arrangement().neighbours();
  }

  void write(Bytes.Writer out) {
    out.putInt(variable);
    scale.write(out);
    out.putDouble(centre)
        .putDouble(unit)
        .putInt(offset)
        .putInts(ids)
        .putBytes(chart.toBytes())
        .putFlag(maps);
    errorWeights.write(out);
    out.putDoubles(standouts).putDouble(usualScale).putFlag(backing.isPresent());
    backing.ifPresent(known -> known.write(out));
  }

  static Seating read(Bytes.Reader in, Setup setup) {
    int variable = in.getInt();
    return new Seating(
        variable,
        Scale.read(in, setup.variables().get(variable).quantity()),
        in.getDouble(),
        in.getDouble(),
        in.getInt(),
        in.getInts(),
        Chart.of(in.getBytes(), setup.space()),
        in.getFlag(),
        Weights.read(in),
        in.getDoubles(),
        in.getDouble(),
        in.getFlag() ? Optional.of(Backing.read(in, setup.space())) : Optional.empty());
  }
}
