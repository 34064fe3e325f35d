package io.fieldstream.output.results;

import io.fieldstream.avro.GridRecord;
import io.fieldstream.avro.PredictedReading;
import io.fieldstream.avro.PredictionRecord;
import io.fieldstream.config.Config;
import io.fieldstream.config.FieldConfig;
import io.fieldstream.config.Grid;
import io.fieldstream.kriging.Transform.Estimate;
import io.fieldstream.model.posterior.Predictions;
import io.fieldstream.space.Space;
import io.fieldstream.wire.Lists;
import io.fieldstream.wire.Output;
import io.fieldstream.wire.Result;
import java.util.List;
import java.util.Optional;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;

/** Makes one layer's predictions and grid into records. */
public final class FieldRecords {
  /** About 350 kB of JSON with intervals. */
  private static final int CELLS_PER_BLOCK = 4096;

  /** Either model's predictions at some places, in the variable's unit. */
  public interface Predicted {
    Estimate field(int place);

    Estimate reading(int place);

    boolean isSupported(int place);

    static Predicted of(Predictions predictions) {
      return new Predicted() {
        @Override
        public Estimate field(int place) {
          return predictions.field(place);
        }

        @Override
        public Estimate reading(int place) {
          return predictions.reading(place);
        }

        @Override
        public boolean isSupported(int place) {
          return predictions.isSupported(place);
        }
      };
    }
  }

  private final Config config;
  private final FieldConfig field;
  private final WindowLabel label;
  private final String layer;

  public FieldRecords(Config config, WindowLabel label, String layer) {
    this.config = config;
    this.field = config.field().orElseThrow();
    this.label = label;
    this.layer = layer;
  }

  /** Adds a record for each point, which has no numbers if there is no field. */
  public void addPoints(Optional<Predicted> predictions, ResultList results) {
    addPoints(predictions, (record, point) -> {}, results);
  }

  /** The same, with more to say of each point that has numbers. */
  public void addPoints(
      Optional<Predicted> predictions, ObjIntConsumer<PredictionRecord> more, ResultList results) {
    results.add(
        field.points().count(),
        i -> {
          String id = field.pointIds().get(i);
          PredictionRecord record = new PredictionRecord();
          record.setWindowStart(label.start());
          record.setWindowEnd(label.end());
          record.setFinal$(label.isFinal());
          record.setVariable(layer);
          record.setPoint(id);
          record.setAbove(List.of());
          record.setPosition(Lists.of(field.points().position(i)));
          predictions.ifPresent(
              known -> {
                Estimate estimate = known.field(i);
                Estimate reading = known.reading(i);
                record.setMean(estimate.mean());
                record.setStandardError(estimate.standardError());
                record.setLower(estimate.lower());
                record.setUpper(estimate.upper());
                record.setSupported(known.isSupported(i));
                record.setReading(
                    new PredictedReading(
                        reading.mean(), reading.standardError(), reading.lower(), reading.upper()));
                more.accept(record, i);
              });
          return new Result(Output.PREDICTIONS, label.key(WindowLabel.escape(layer), id), record);
        });
  }

  /** Adds the grid's blocks. Intervals can be left out where they follow from the errors. */
  public void addGrid(Grid grid, Predicted predictions, boolean withIntervals, ResultList results) {
    Space space = config.space();
    int cells = grid.places().count();
    int blocks = (cells + CELLS_PER_BLOCK - 1) / CELLS_PER_BLOCK;
    List<List<Double>> bounds =
        Lists.view(space.dimensions(), axis -> List.of(space.lower(axis), space.upper(axis)));
    results.add(
        blocks,
        block -> {
          int offset = block * CELLS_PER_BLOCK;
          List<Estimate> estimates =
              IntStream.range(offset, Math.min(cells, offset + CELLS_PER_BLOCK))
                  .mapToObj(predictions::field)
                  .toList();
          int intervals = withIntervals ? estimates.size() : 0;
          GridRecord record =
              new GridRecord(
                  label.start(),
                  label.end(),
                  label.isFinal(),
                  layer,
                  block,
                  blocks,
                  space.geometry().toString(),
                  space.hasLongitude(),
                  bounds,
                  Lists.of(grid.shape()),
                  offset,
                  Lists.view(estimates.size(), i -> estimates.get(i).mean()),
                  Lists.view(estimates.size(), i -> estimates.get(i).standardError()),
                  Lists.view(intervals, i -> estimates.get(i).lower()),
                  Lists.view(intervals, i -> estimates.get(i).upper()));
          record.setSupported(
              Lists.view(estimates.size(), i -> predictions.isSupported(offset + i)));
          return new Result(Output.GRID, label.key(WindowLabel.escape(layer), block), record);
        });
  }
}
