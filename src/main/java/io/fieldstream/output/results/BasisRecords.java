package io.fieldstream.output.results;

import io.fieldstream.avro.BasisLevel;
import io.fieldstream.avro.BasisRecord;
import io.fieldstream.basis.Basis;
import io.fieldstream.basis.BasisRow;
import io.fieldstream.window.Readings;
import io.fieldstream.wire.Lists;
import io.fieldstream.wire.Output;
import io.fieldstream.wire.Result;
import java.util.List;
import java.util.stream.IntStream;

/** Makes samples' basis rows into records. Not thread-safe. */
public final class BasisRecords {
  private final Basis basis;
  private final BasisRow row;

  public BasisRecords(Basis basis) {
    this.basis = basis;
    row = basis.newRow();
  }

  public Result of(WindowLabel label, Readings samples, int index) {
    double[] position = samples.position(index);
    basis.evaluate(position, row);
    List<BasisLevel> levels =
        IntStream.range(0, basis.levels().size())
            .mapToObj(
                l ->
                    new BasisLevel(
                        row.variance(l), Lists.of(row.indices(l)), Lists.of(row.values(l))))
            .toList();
    return new Result(
        Output.BASIS,
        label.sampleKey("", samples, index),
        new BasisRecord(
            label.start(),
            label.end(),
            label.isFinal(),
            samples.sensor(index),
            WindowLabel.timeOf(samples, index),
            Lists.of(position),
            levels));
  }
}
