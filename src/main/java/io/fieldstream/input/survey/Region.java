package io.fieldstream.input.survey;

import io.fieldstream.input.table.Text;
import io.fieldstream.kriging.Places;
import io.fieldstream.space.NearestNeighbours;
import io.fieldstream.space.Space;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Where the network lies, once stray positions are set aside. */
final class Region {
  /** The room on each side for stations to come, as a share of the network's size. */
  private static final double MARGIN = 0.1;

  /** No site within this many degrees of a network's middle is a stray. */
  private static final double NEAR_DEGREES = 3;

  private static final String FAR = " (far off)";

  private final boolean degrees;
  private final int dimensions;
  private final double[] middle;
  private final double reach;
  private final List<double[]> sites = new ArrayList<>();
  private final List<String> strays = new ArrayList<>();
  private final boolean overDateLine;
  private boolean hasNullIsland;

  Region(List<Extent.Site> all, boolean degrees) {
    this.degrees = degrees;
    dimensions = all.get(0).position().length;
    List<double[]> given = all.stream().map(Extent.Site::position).toList();
    overDateLine = degrees && isNarrowerEastward(given);
    List<double[]> positions = given.stream().map(this::unwrapped).toList();
    middle =
        IntStream.range(0, dimensions)
            .mapToDouble(
                axis -> quantile(positions.stream().mapToDouble(one -> one[axis]).toArray(), 0.5))
            .toArray();
    reach = quantile(positions.stream().mapToDouble(this::distance).toArray(), 0.7);
    List<String> faults =
        given.stream().map(position -> all.size() < 5 ? "" : fault(position)).toList();
    // Many far sites are a wide network with a dense middle.
    boolean wide = Collections.frequency(faults, FAR) > Math.max(3, all.size() / 50);
    for (int i = 0; i < all.size(); i++) {
      String fault = faults.get(i);
      if (fault.isEmpty() || (wide && fault.equals(FAR))) {
        sites.add(positions.get(i));
      } else {
        strays.add(
            Text.quote(all.get(i).sensor()) + " at " + Arrays.toString(given.get(i)) + fault);
      }
    }
  }

  /** Whether longitudes from 0 to 360 hold the network more tightly. */
  private static boolean isNarrowerEastward(List<double[]> positions) {
    double[] own =
        positions.stream().filter(one -> one[0] != 0).mapToDouble(one -> one[0]).toArray();
    DoubleSummaryStatistics west = Arrays.stream(own).summaryStatistics();
    DoubleSummaryStatistics east =
        Arrays.stream(own).map(x -> x < 0 ? x + 360 : x).summaryStatistics();
    return west.getMax() - west.getMin() > 180 && east.getMax() - east.getMin() < 150;
  }

  private double[] unwrapped(double[] position) {
    double[] own = position.clone();
    own[0] += overDateLine && own[0] < 0 ? 360 : 0;
    return own;
  }

  private double distance(double[] position) {
    return Math.sqrt(
        IntStream.range(0, dimensions)
            .mapToDouble(i -> Math.pow(position[i] - middle[i], 2))
            .sum());
  }

  private static double quantile(double[] values, double share) {
    Arrays.sort(values);
    return values[(int) (share * (values.length - 1))];
  }

  /** What is wrong with a position, as the end of a phrase; empty if nothing is. */
  private String fault(double[] position) {
    double distance = distance(unwrapped(position));
    boolean zero =
        dimensions > 1 && Arrays.stream(position).allMatch(coordinate -> coordinate == 0);
    if (zero && (degrees || distance > 10 * reach)) {
      hasNullIsland = true;
      return " (no fix)";
    }
    if (!degrees) {
      return reach > 0 && distance > 100 * reach ? FAR : "";
    }
    if (distance > 6 * reach && distance > 0.5) {
      if (distance(unwrapped(new double[] {position[1], position[0]})) < 2.5 * reach) {
        return " (swapped)";
      }
      if (distance(unwrapped(new double[] {-position[0], position[1]})) < 2 * reach
          || distance(unwrapped(new double[] {position[0], -position[1]})) < 2 * reach) {
        return " (a wrong sign)";
      }
    }
    return distance > Math.max(NEAR_DEGREES, 15 * reach) ? FAR : "";
  }

  int sites() {
    return sites.size();
  }

  boolean isGlobal() {
    return degrees && span(0) > 180;
  }

  private DoubleSummaryStatistics axis(int axis) {
    return sites.stream().mapToDouble(site -> site[axis]).summaryStatistics();
  }

  private double span(int axis) {
    return axis(axis).getMax() - axis(axis).getMin();
  }

  /** Whether a sensor at 0, 0 must be left out by its position, since the bounds hold it. */
  boolean holdsNullIsland() {
    return hasNullIsland
        && (isGlobal()
            || IntStream.range(0, dimensions)
                .allMatch(axis -> bounds(axis)[0] <= 0 && bounds(axis)[1] >= 0));
  }

  /** An axis's bounds, with the margin, in round numbers. */
  private double[] bounds(int axis) {
    double widest =
        IntStream.range(0, Math.min(2, dimensions)).mapToDouble(this::span).max().orElseThrow();
    double size = Math.max(span(axis), axis < 2 ? widest / 2 : 0);
    size = size > 0 ? size : 1;
    int digits = (int) Math.ceil(-Math.log10(size / 30));
    double limit = !degrees ? Double.MAX_VALUE : axis == 1 ? 90 : overDateLine ? 360 : 180;
    return new double[] {
      Math.max(-limit, rounded(axis(axis).getMin() - MARGIN * size, digits, RoundingMode.FLOOR)),
      Math.min(limit, rounded(axis(axis).getMax() + MARGIN * size, digits, RoundingMode.CEILING))
    };
  }

  private static double rounded(double number, int digits, RoundingMode mode) {
    return BigDecimal.valueOf(number).setScale(digits, mode).doubleValue();
  }

  /** The bounds as YAML. */
  String bounds() {
    return IntStream.range(0, dimensions)
        .mapToObj(axis -> Arrays.stream(bounds(axis)).mapToObj(Keys::plain).toList())
        .toList()
        .toString();
  }

  void doubt(Keys keys) {
    if (!strays.isEmpty()) {
      keys.doubt(
          "These positions look wrong: "
              + strays.stream().limit(20).collect(Collectors.joining("; "))
              + (strays.size() > 20 ? "; and " + (strays.size() - 20) + " more" : "")
              + (isGlobal()
                  ? ". The sphere has no bounds to keep them out."
                  : ". The bounds are drawn without them, so their rows are rejected."));
    }
  }

  /** The distance between the corners of the sites' box; zero on the whole globe. */
  double width(Space space) {
    return isGlobal()
        ? 0
        : space
            .metric()
            .between(
                corner(DoubleSummaryStatistics::getMin), corner(DoubleSummaryStatistics::getMax));
  }

  private double[] corner(ToDoubleFunction<DoubleSummaryStatistics> end) {
    return IntStream.range(0, dimensions).mapToObj(this::axis).mapToDouble(end).toArray();
  }

  /**
   * * The median distance from a site to its sixth nearest, so that a first ring of that size has
   * pairs to work with.
   */
  double spacing(Space space) {
    double[] positions = sites.stream().flatMapToDouble(Arrays::stream).toArray();
    Places places = new Places(sites.size(), positions, new double[0]);
    NearestNeighbours neighbours = new NearestNeighbours(space, positions);
    double[] distances =
        IntStream.iterate(0, i -> i < places.count(), i -> i + Math.max(1, places.count() / 500))
            .mapToDouble(
                i ->
                    Arrays.stream(neighbours.of(i, 6))
                        .mapToDouble(
                            j -> space.metric().between(places.position(i), places.position(j)))
                        .max()
                        .orElse(0))
            .sorted()
            .toArray();
    return distances[distances.length / 2] > 0 ? distances[distances.length / 2] : 1;
  }
}
