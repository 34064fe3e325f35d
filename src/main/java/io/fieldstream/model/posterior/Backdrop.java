package io.fieldstream.model.posterior;

import io.fieldstream.kriging.Places;
import io.fieldstream.linalg.Dense;
import io.fieldstream.model.Columns;
import io.fieldstream.model.Doubt;
import io.fieldstream.model.Slice;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.function.Consumer;

/**
 * A background's part in a map. On the working scale, the field is a coefficient times the
 * background, plus a remainder; and it is the remainder that the map's posterior then describes.
 *
 * @param variance the coefficient's
 * @param rows the background at each of the chart's rows, on the working scale
 * @param plain the map from the sensors alone, for the places that the background lacks
 */
public record Backdrop(
    Slice slice, double coefficient, double variance, double[] rows, Posterior plain) {
  /** The share of the chart's rows at which it has a value. */
  public double cover() {
    Chart chart = plain.chart();
    return (double)
            Columns.where(rows.length, i -> !Double.isNaN(slice.at(chart.site(i).position())))
                .length
        / rows.length;
  }

  /** Takes the remainder's answers at a stencil's places, in order, and passes on the field's. */
  Consumer<Answer> addingTo(Stencil stencil, Places places, Consumer<Answer> answers) {
    int[] near = stencil.near();
    int size = places.positions().length / Math.max(1, places.count());
    double[] values = Columns.of(near.length, k -> slice.at(places.positions(), near[k] * size));
    int[] lacking =
        Arrays.stream(Columns.where(near.length, k -> Double.isNaN(values[k])))
            .map(k -> near[k])
            .toArray();
    Iterator<Answer> without =
        lacking.length == 0
            ? Collections.emptyIterator()
            : plain.with(Doubt.NONE).field().at(places.select(lacking)).iterator();
    int[] next = {0};
    return rest -> {
      int k = next[0]++;
      if (Double.isNaN(values[k])) {
        answers.accept(without.next());
        return;
      }
      double here = plain.scale().apply(values[k], 0);
      // The coefficient's error matters as far as the background is not what the rows imply.
      double unforeseen =
          variance == 0
              ? 0
              : here - Dense.dot(stencil.weights(), k * rows.length, rows, 0, rows.length);
      answers.accept(
          new Answer(
              new double[] {rest.means()[0] + coefficient * here},
              rest.variance() + variance * unforeseen * unforeseen,
              rest.noise(),
              rest.supported(),
              rest.lasting(),
              rest.ofGaps(),
              rest.lastingNoise(),
              0,
              true));
    };
  }
}
