package io.fieldstream.output.raster;

import io.fieldstream.kriging.Quantity;
import io.fieldstream.kriging.Transform;
import io.fieldstream.model.Moments;

/**
 * The chance that a cell is above a level, from the four figures that a grid has for it. The map's
 * working scale is not among them, so it is taken to be the one that gives the same interval.
 */
final class Exceedance {
  private Exceedance() {}

  static double of(Transform.Estimate cell, double level, Quantity quantity) {
    Moments best = new Moments(cell.mean(), cell.standardError(), Transform.NONE);
    double least = Double.POSITIVE_INFINITY;
    for (Transform shape : Transform.values()) {
      Moments tried = new Moments(cell.mean(), cell.standardError(), shape);
      Transform.Estimate implied = tried.estimate(quantity);
      double miss =
          Math.abs(implied.lower() - cell.lower()) + Math.abs(implied.upper() - cell.upper());
      if (miss < least) {
        best = tried;
        least = miss;
      }
    }
    return best.above(level, quantity);
  }
}
