package io.fieldstream.covariance;

/** The weight of a pair of samples, as a function of their distance. */
public sealed interface Kernel {
  /** Where a Gaussian is cut off, unless told otherwise. */
  double DEFAULT_CUTOFF = 1e-12;

  double weight(double distance);

  /** The distance beyond which the weight is zero. */
  double reach();

  /** Whether a pair on a line at this angle, in radians, counts. */
  default boolean admits(double angle) {
    return true;
  }

  /**
   * A Gaussian with 90% of its one-dimensional mass within {@code radius}: the published
   * definition.
   */
  static Kernel gauss(double radius, double cutoff) {
    double deviation = radius / 1.6448536269514722;
    return new Gaussian(radius > 0 ? deviation * deviation : 0, cutoff);
  }

  /** One where inner &lt; d ≤ outer. */
  record Ring(double inner, double outer) implements Kernel {
    public Ring {
      if (!(inner >= 0 && inner < outer && Double.isFinite(outer))) {
        throw new IllegalArgumentException("a ring needs [inner, outer] with 0 <= inner < outer");
      }
    }

    @Override
    public double weight(double distance) {
      return distance > inner && distance <= outer ? 1 : 0;
    }

    @Override
    public double reach() {
      return outer;
    }
  }

  /** One where d ≤ reach. */
  record Ball(double reach) implements Kernel {
    public Ball {
      if (!(reach >= 0 && Double.isFinite(reach))) {
        throw new IllegalArgumentException("a ball needs a radius of 0 or more");
      }
    }

    @Override
    public double weight(double distance) {
      return distance <= reach ? 1 : 0;
    }
  }

  /** exp(-d² / (2 variance)), and zero where that is under the cutoff. */
  record Gaussian(double variance, double cutoff) implements Kernel {
    public Gaussian {
      if (!(variance > 0 && Double.isFinite(variance) && cutoff > 0 && cutoff < 1)) {
        throw new IllegalArgumentException(
            "a Gaussian needs a positive width, and a cutoff between 0 and 1");
      }
    }

    @Override
    public double weight(double distance) {
      double weight = Math.exp(-distance * distance / (2 * variance));
      return weight < cutoff ? 0 : weight;
    }

    @Override
    public double reach() {
      return Math.sqrt(-2 * variance * Math.log(cutoff));
    }
  }

  /**
   * A kernel kept to lines within a tolerance of a direction; both in degrees, counter-clockwise
   * from the first axis.
   */
  record Directional(Kernel base, double direction, double tolerance) implements Kernel {
    public Directional {
      if (!(tolerance >= 0 && tolerance <= 90 && Double.isFinite(direction))) {
        throw new IllegalArgumentException("a direction needs a tolerance from 0 to 90 degrees");
      }
    }

    @Override
    public double weight(double distance) {
      return base.weight(distance);
    }

    @Override
    public double reach() {
      return base.reach();
    }

    /**
     * The slack keeps a pair exactly on the edge, common on grids, from depending on which end came
     * first.
     */
    @Override
    public boolean admits(double angle) {
      return Math.abs(Math.IEEEremainder(Math.toDegrees(angle) - direction, 180))
              <= tolerance + 1e-10
          && base.admits(angle);
    }
  }
}
