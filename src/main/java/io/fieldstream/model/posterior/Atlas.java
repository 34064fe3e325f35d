package io.fieldstream.model.posterior;

import io.fieldstream.kriging.Quantity;
import io.fieldstream.model.Bytes;
import io.fieldstream.model.patch.Cell;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Function;

/**
 * One patch's posteriors of one variable, as they stood after a window. This is what is kept in
 * order to draw that window's maps on demand.
 *
 * @param byLead the window's own at lead 0, and each forecast's; none for a window without a map
 */
public record Atlas(Cell cell, NavigableMap<Integer, Posterior> byLead) {
  /** The predictions at some targets, at a lead. */
  public Predictions.Part at(Targets targets, int lead) {
    Posterior posterior = byLead.get(lead);
    return posterior == null || targets.places().count() == 0
        ? Predictions.Part.NONE
        : posterior.field().at(targets, cell);
  }

  /**
   * The stored form.
   *
   * @param naming gives the bytes that stand for a chart: its own, or a name for them
   */
  public byte[] toBytes(Function<Chart, byte[]> naming) {
    Bytes.Writer out = new Bytes.Writer();
    cell.write(out);
    List<Chart> charts = byLead.values().stream().flatMap(Posterior::charts).distinct().toList();
    out.putList(charts, chart -> out.putBytes(naming.apply(chart)));
    out.putList(
        List.copyOf(byLead.entrySet()),
        entry -> entry.getValue().write(out.putInt(entry.getKey()), charts));
    return out.toBytes();
  }

  /** Restores {@link #toBytes}, given the chart that some bytes stand for. */
  public static Atlas of(byte[] bytes, Quantity quantity, Function<byte[], Chart> named) {
    Bytes.Reader in = new Bytes.Reader(bytes);
    Cell cell = Cell.read(in);
    List<Chart> charts = in.getList(() -> named.apply(in.getBytes()));
    NavigableMap<Integer, Posterior> byLead = new TreeMap<>();
    for (int left = in.getInt(); left > 0; left--) {
      byLead.put(in.getInt(), Posterior.read(in, charts, quantity));
    }
    return new Atlas(cell, byLead);
  }
}
