package io.fieldstream.input.netcdf;

import io.fieldstream.input.table.Declared;
import io.fieldstream.input.table.Expectation;
import io.fieldstream.input.table.Header;
import io.fieldstream.input.table.Row;
import io.fieldstream.input.table.Rows;
import io.fieldstream.input.table.Unit;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a file of series, read a block at a time. A row has a cell for each variable, under
 * that variable's name. Elements without any value, which pad a shorter series, give no row.
 */
public final class SeriesRows implements Rows {
  private static final int BLOCK_CELLS = 1 << 20;

  private final Netcdf file;
  private final SeriesLayout layout;
  private final String source;
  private final LongConsumer progress;
  private final long bytes;
  private final Header header;

  /** The rows' dimensions, and then their owners'. */
  private final List<String> dimensions;

  private final int[] shape;
  private final List<Cursor> cursors = new ArrayList<>();

  /** The most that a block holds along each of the rows' dimensions. */
  private final int[] block;

  private final int[] index;
  private final long total;
  private long done;
  private long told;

  private SeriesRows(
      Netcdf file, String source, Expectation expected, LongConsumer progress, long bytes)
      throws IOException {
    this.file = file;
    this.source = source;
    this.progress = progress;
    this.bytes = bytes;
    layout = new SeriesLayout(file);
    shape = layout.measure.shape();
    total = Variable.size(shape);
    dimensions = new ArrayList<>(layout.measure.dimensions());
    layout.owners.forEach(owner -> dimensions.add(owner.parent()));
    index = new int[dimensions.size()];
    block = new int[shape.length];
    int room = Math.max(1, BLOCK_CELLS / layout.columns.size());
    for (int d = shape.length - 1; d >= 0; d--) {
      block[d] = Math.max(1, Math.min(shape[d], room));
      room /= block[d];
    }
    for (SeriesLayout.Column column : layout.columns) {
      cursors.add(new Cursor(column));
    }
    header = Header.of(names(layout.columns), expected, source).declaring(declared());
  }

  /** {@code progress} is told of the file's bytes, in step with the rows. */
  public static Rows open(Path path, String source, Expectation expected, LongConsumer progress)
      throws IOException {
    Netcdf file = Netcdf.open(path);
    try {
      return new SeriesRows(file, source, expected, progress, Files.size(path));
    } catch (IOException | RuntimeException e) {
      file.close();
      throw e;
    }
  }

  private static List<String> names(List<SeriesLayout.Column> columns) {
    return columns.stream().map(SeriesLayout.Column::name).toList();
  }

  private Declared declared() {
    Map<String, String> units = new HashMap<>();
    Map<String, String> meanings = new HashMap<>();
    for (SeriesLayout.Column column : layout.columns) {
      String unit = column.variable().says("units");
      units.put(
          column.name(), Unit.known(unit).map(Unit::symbol).orElse(unit.equals("1") ? "" : unit));
      meanings.put(column.name(), column.variable().says("standard_name"));
    }
    return new Declared(
        names(
            layout.find(one -> one.says("cf_role").matches("timeseries_id|trajectory_id")).stream()
                .toList()),
        names(layout.time().stream().toList()),
        names(layout.position()),
        units,
        meanings,
        layout.leftOut);
  }

  /** As a CSV file would have it, with no more digits than were stored. */
  static String number(double value, boolean single) {
    if (Double.isNaN(value)) {
      return "";
    }
    if (value == Math.rint(value) && Math.abs(value) < 1e15) {
      return Long.toString((long) value);
    }
    return single ? Float.toString((float) value) : Double.toString(value);
  }

  @Override
  public @Nullable Row next() throws IOException {
    while (done < total) {
      long rest = done++;
      for (int d = shape.length - 1; d >= 0; d--) {
        index[d] = (int) (rest % shape[d]);
        rest /= shape[d];
      }
      for (int o = 0; o < layout.owners.size(); o++) {
        SeriesLayout.Owner owner = layout.owners.get(o);
        int child = index[dimensions.indexOf(owner.child())];
        index[shape.length + o] = child < 0 ? -1 : owner.indices()[child];
      }
      if (done % 4096 == 0 || done == total) {
        long reached = (long) ((double) bytes * done / total);
        progress.accept(reached - told);
        told = reached;
      }
      String[] cells = new String[cursors.size()];
      boolean any = false;
      for (int c = 0; c < cells.length; c++) {
        cells[c] = cursors.get(c).text();
        any |= cursors.get(c).measures && !cells[c].isEmpty();
      }
      if (any) {
        return header.row(cells, source, done);
      }
    }
    return null;
  }

  /** A column, with the block of it that the rows have come to. */
  private final class Cursor {
    /** Whether a value in it makes a row worth having. */
    final boolean measures;

    private final Variable variable;
    private final @Nullable TimeAxis axis;
    private final boolean single;
    private final Map<Double, String> flags = new HashMap<>();
    private final List<String> texts;

    /** Where each of its dimensions is in a row's index, or -1 if it stays where it starts. */
    private final int[] places;

    private final int[] start;
    private final int[] count;
    private final int[] lengths;
    private double[] values = {};

    Cursor(SeriesLayout.Column column) throws IOException {
      Variable own = column.variable();
      measures = layout.isData(own) && own.dimensions().containsAll(layout.measure.dimensions());
      axis = TimeAxis.is(own) ? new TimeAxis(own) : null;
      // A mean or a total belongs to the start of its span, wherever the file puts its time.
      variable =
          file.variable(own.says("bounds"))
              .filter(
                  bounds -> TimeAxis.is(own) && bounds.dimensions().containsAll(own.dimensions()))
              .orElse(own);
      single = variable.isSingle();
      texts = variable.isText() ? variable.texts() : List.of();
      places = variable.dimensions().stream().mapToInt(dimensions::indexOf).toArray();
      start =
          variable.dimensions().stream()
              .mapToInt(along -> column.at().getOrDefault(along, 0))
              .toArray();
      count = new int[places.length];
      lengths = variable.shape();
      double[] codes = own.attributes().list("flag_values");
      List<String> meanings = own.attributes().words("flag_meanings");
      for (int k = 0; k < codes.length && codes.length == meanings.size(); k++) {
        flags.put(codes[k], meanings.get(k));
      }
    }

    String text() throws IOException {
      boolean moved = values.length == 0;
      int offset = 0;
      for (int d = 0; d < places.length; d++) {
        int at = places[d] < 0 ? start[d] : index[places[d]];
        if (at < 0 || at >= lengths[d]) {
          return "";
        }
        if (variable.isText()) {
          offset = offset * lengths[d] + at;
          continue;
        }
        int step = places[d] < 0 ? 1 : places[d] < block.length ? block[places[d]] : lengths[d];
        moved |= start[d] != at / step * step;
        start[d] = at / step * step;
        count[d] = Math.min(step, lengths[d] - start[d]);
        offset = offset * count[d] + at - start[d];
      }
      if (variable.isText()) {
        return offset < texts.size() ? texts.get(offset) : "";
      }
      values = moved ? variable.values(start, count) : values;
      double value = values[offset];
      if (axis != null && !Double.isNaN(value)) {
        return Instant.ofEpochMilli(axis.times(new double[] {value}, single)[0]).toString();
      }
      return flags.isEmpty()
          ? number(value, single)
          : flags.getOrDefault(value, number(value, single));
    }
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
