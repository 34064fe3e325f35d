package io.fieldstream.model.posterior;

import io.fieldstream.kriging.Transform;
import io.fieldstream.model.Bytes;
import io.fieldstream.model.Columns;
import io.fieldstream.model.Moments;
import io.fieldstream.model.Scale;
import io.fieldstream.model.patch.Cell;
import java.util.Optional;

/**
 * What one patch says of some regions in one window.
 *
 * @param shape the patch's working scale
 * @param near the nodes that it has a say in
 * @param numbers a row of {@code width} for each of those
 * @param coherences for each region among them, that of the lasting errors and of the passing
 */
public record RegionShare(
    Transform shape, int[] near, int width, double[] numbers, double[] coherences) {
  /** A node's row: the patch's say, the support, two figures, and a chance for each level. */
  static final int WEIGHT = 0;

  static final int SUPPORT = 1;
  static final int FIELD = 2;
  static final int READING = 5;
  static final int CHANCES = 8;

  public static final RegionShare NONE =
      new RegionShare(Transform.NONE, new int[0], CHANCES, new double[0], new double[0]);

  /** Asks a patch's field for the regions' means, and for the chance of being above some levels. */
  public static RegionShare of(Field field, Cell cell, Regions regions, double[] levels) {
    if (regions.count() == 0) {
      return NONE;
    }
    Posterior posterior = field.posterior();
    Chart chart = posterior.chart();
    Targets nodes = regions.nodes();
    Optional<Stencil> kept = chart.stencil(nodes, cell);
    int[] near = kept.map(Stencil::near).orElseGet(() -> nodes.near(cell));
    int width = CHANCES + levels.length;
    double[] numbers = new double[near.length * width];
    double[] ofGaps = new double[near.length];
    double[] gapShares = new double[near.length];
    double[] sharedShares = new double[near.length];
    field.visit(
        nodes,
        cell,
        kept,
        near,
        (k, weight, answer, scale) -> {
          int at = k * width;
          numbers[at + WEIGHT] = weight;
          numbers[at + SUPPORT] = answer.supported() ? 1 : 0;
          put(
              Figure.of(answer.field(scale), answer.lasting(), answer.variance()),
              numbers,
              at + FIELD);
          if (!nodes.ids().isEmpty()) {
            put(
                Figure.of(
                    answer.reading(scale),
                    answer.lasting() + answer.lastingNoise(),
                    answer.variance() + answer.noise()),
                numbers,
                at + READING);
          }
          for (int j = 0; j < levels.length; j++) {
            numbers[at + CHANCES + j] = chance(answer, scale, levels[j]);
          }
          ofGaps[k] = Math.sqrt(answer.ofGaps());
          sharedShares[k] = answer.shared() > 0 ? answer.shared() / answer.lasting() : 0;
          gapShares[k] =
              answer.ofGaps() > 0
                  ? Math.min(1, answer.ofGaps() / (answer.variance() - answer.lasting()))
                  : 0;
        });

    Regions.Within within = regions.within(chart, near);
    int touched = within.lasting().length;
    double[] coherences = Columns.filled(2 * touched, 1);
    if (within.weights().length > 0) {
      double[] ofMeans = posterior.gaps().variancesOf(within.weights(), 0, touched, chart.count());
      for (int r = 0; r < touched; r++) {
        double all = 0;
        double own = 0;
        double gaps = 0;
        double workingGaps = 0;
        double shared = 0;
        double covered = 0;
        for (int k = within.starts()[r]; k < within.starts()[r + 1]; k++) {
          double passing = regions.share(near[k]) * numbers[k * width + FIELD + 2];
          all += passing;
          own += passing * Math.sqrt(1 - gapShares[k]);
          gaps += passing * Math.sqrt(gapShares[k]);
          workingGaps += regions.share(near[k]) * ofGaps[k];
          shared += regions.share(near[k]) * sharedShares[k];
          covered += regions.share(near[k]);
        }
        double variance =
            within.passing()[r] * own * own
                + (workingGaps > 0 ? ofMeans[r] * Columns.square(gaps / workingGaps) : 0);
        coherences[2 * r] =
            within.lasting()[r] + (shared > 0 ? (1 - within.lasting()[r]) * shared / covered : 0);
        coherences[2 * r + 1] = all > 0 ? Math.min(1, variance / (all * all)) : 1;
      }
    }
    Scale scale = field.scaleOfAnswers();
    return new RegionShare(
        scale.quantity().isCircular() ? Transform.NONE : scale.transform(),
        near,
        width,
        numbers,
        coherences);
  }

  private static void put(Figure figure, double[] numbers, int at) {
    numbers[at] = figure.mean();
    numbers[at + 1] = figure.lasting();
    numbers[at + 2] = figure.passing();
  }

  private static double chance(Answer answer, Scale scale, double level) {
    if (level >= scale.quantity().upper()) {
      return 0;
    }
    return level < scale.quantity().lower() || (level < 0 && scale.transform() != Transform.NONE)
        ? 1
        : Moments.normalAbove(
            answer.means()[0], Math.sqrt(answer.variance()), scale.apply(level, 0));
  }

  public void write(Bytes.Writer out) {
    out.putText(shape.name())
        .putInts(near)
        .putInt(width)
        .putDoubles(numbers)
        .putDoubles(coherences);
  }

  public static RegionShare read(Bytes.Reader in) {
    return new RegionShare(
        Transform.valueOf(in.getText()),
        in.getInts(),
        in.getInt(),
        in.getDoubles(),
        in.getDoubles());
  }
}
