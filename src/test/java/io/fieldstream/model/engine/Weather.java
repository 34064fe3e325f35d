package io.fieldstream.model.engine;

import io.fieldstream.faults.FaultRules;
import io.fieldstream.kriging.Quantity;
import io.fieldstream.model.Cadence;
import io.fieldstream.model.Columns;
import io.fieldstream.model.Row;
import io.fieldstream.model.Setup;
import io.fieldstream.model.Site;
import io.fieldstream.model.Variable;
import io.fieldstream.model.patch.Cell;
import io.fieldstream.model.patch.PatchWindow;
import io.fieldstream.space.Geometry;
import io.fieldstream.space.Space;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;

/** A made-up hourly network with two variables that move together, whose truth is known. */
final class Weather {
  static final Space SPACE = Space.of(Geometry.RECTANGLE, new double[] {0, 1}, new double[] {0, 1});
  static final Setup SETUP =
      new Setup(
          SPACE,
          Collections.nCopies(
              2, new Variable(Quantity.PLAIN, Optional.empty(), FaultRules.DEFAULT)),
          new Cadence(3_600_000),
          false,
          true,
          true,
          true,
          List.of(1, 6));

  private static final int WAVES = 24;

  /** Changes what a sensor sends; NaN for nothing. */
  interface Tamper {
    double read(int hour, int sensor, double value);
  }

  final List<Site> sites;

  /** What each sound sensor reads of the first variable, by hour. */
  final double[][] first;

  private final double[][] second;
  private final double[][] waves = new double[WAVES][];

  /** Each wave's size, by hour. */
  private final double[][] course;

  Weather(long seed, int sensors, int hours) {
    Random random = new Random(seed);
    sites =
        IntStream.range(0, sensors)
            .mapToObj(i -> new Site("s" + i, random.doubles(2).toArray(), new double[0]))
            .toList();
    course = new double[hours][];
    Arrays.setAll(
        waves,
        k ->
            new double[] {
              4 * random.nextGaussian(), 4 * random.nextGaussian(), 7 * random.nextDouble()
            });
    double[] sizes = Columns.of(WAVES, k -> random.nextGaussian());
    double[] offsets = Columns.of(sensors, i -> random.nextGaussian());
    first = new double[hours][sensors];
    second = new double[hours][sensors];
    for (int hour = 0; hour < hours; hour++) {
      Arrays.setAll(sizes, k -> 0.92 * sizes[k] + 0.39 * random.nextGaussian());
      course[hour] = sizes.clone();
      for (int i = 0; i < sensors; i++) {
        double field = field(hour, sites.get(i).position());
        first[hour][i] = field + offsets[i] + 0.2 * random.nextGaussian();
        second[hour][i] = -3 * field + 0.3 * random.nextGaussian();
      }
    }
  }

  /** The first variable at a place, without any site's own offset. */
  double field(int hour, double[] at) {
    double field = 2 * Math.sin(Math.PI * hour / 12);
    for (int k = 0; k < WAVES; k++) {
      field +=
          0.7 * course[hour][k] * Math.cos(waves[k][0] * at[0] + waves[k][1] * at[1] + waves[k][2]);
    }
    return field;
  }

  /** An hour's input. A sensor that sends no first variable sends no second either. */
  PatchWindow window(int hour, Tamper tamper) {
    List<Row> rows =
        IntStream.range(0, sites.size())
            .mapToObj(
                i ->
                    new Row(
                        sites.get(i),
                        0,
                        new double[] {tamper.read(hour, i, first[hour][i]), second[hour][i]},
                        1))
            .filter(row -> row.has(0))
            .toList();
    return new PatchWindow(Cell.everywhere(2), rows, List.of(), new int[0], rows.isEmpty());
  }

  static int sensor(Site site) {
    return Integer.parseInt(site.sensor().substring(1));
  }
}
