package io.fieldstream.input.survey;

import io.fieldstream.input.table.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Finds sensors that send a variable in another unit without saying so. */
final class OtherUnits {
  private static final double HECTOPASCALS_IN_AN_INCH = 33.8639;

  /**
   * A way from another unit to the usual one.
   *
   * @param byValue whether the two units' values never meet, so that a value shows its own
   */
  private record Way(double factor, double offset, boolean byValue) {}

  private final Kind kind;
  private final Map<String, List<Double>> bySensor;
  private final Map<String, Double> medians = new TreeMap<>();
  private final double usual;
  private final double scatter;

  private OtherUnits(Kind kind, Map<String, List<Double>> bySensor) {
    this.kind = kind;
    this.bySensor = bySensor;
    bySensor.forEach((sensor, values) -> medians.put(sensor, median(values)));
    usual = median(medians.values());
    double middle = usual;
    scatter = median(medians.values().stream().map(value -> Math.abs(value - middle)).toList());
  }

  /**
   * Names them, writes {@code input.rescale} where the factor is plain, and says whether it did.
   */
  static boolean write(Roles roles, List<Spread> spreads, Keys keys) {
    Map<String, String> byVariable = new LinkedHashMap<>();
    for (int v = 0; v < spreads.size(); v++) {
      VariableGuess.Variable variable = roles.variables.get(v);
      Map<String, List<Double>> values = spreads.get(v).bySensor();
      List<String> rules =
          values.size() < 4
              ? List.of()
              : new OtherUnits(variable.kind(), values)
                  .rules(variable.name(), roles.hasSensor(), keys);
      if (!rules.isEmpty()) {
        byVariable.put(variable.name(), rules.toString());
      }
    }
    if (!byVariable.isEmpty()) {
      keys.input.put("rescale", Keys.map(byVariable), "some sensors send another unit");
    }
    return !byVariable.isEmpty();
  }

  private List<String> rules(String name, boolean hasIds, Keys keys) {
    Map<Way, List<String>> found = new LinkedHashMap<>();
    List<String> unexplained = new ArrayList<>();
    medians.forEach(
        (sensor, own) -> {
          if (liesApart(own)) {
            ways()
                .filter(way -> fits(own * way.factor + way.offset))
                .findFirst()
                .map(way -> found.computeIfAbsent(way, unused -> new ArrayList<>()))
                .orElse(unexplained)
                .add(sensor);
          }
        });
    List<String> rules = new ArrayList<>();
    // A plume has values of every size, where two units leave a gap between them.
    boolean gap =
        kind == Kind.TEMPERATURE
            || (unexplained.isEmpty()
                && scatter > 0
                && medians.values().stream().allMatch(own -> liesApart(own) || ratio(own) < 10));
    found.forEach(
        (way, sensors) -> {
          // One sensor alone, or one that never moves, may as well be broken.
          if (!way.byValue
              && (!hasIds || !gap || sensors.stream().filter(this::moves).count() < 2)) {
            unexplained.addAll(sensors);
            return;
          }
          rules.add(rule(way, sensors));
          keys.doubt(
              Text.quote(name)
                  + " is in another unit at "
                  + Keys.some(sensors)
                  + ", with values such as "
                  + Keys.plain(medians.getOrDefault(sensors.get(0), 0.0))
                  + " where others have "
                  + Keys.plain(usual)
                  + ". input.rescale converts them.");
        });
    if (!unexplained.isEmpty()) {
      keys.doubt(
          Text.quote(name)
              + " may be in another unit at "
              + Keys.some(unexplained)
              + ", whose values lie far from the others'. input.rescale converts them, and"
              + " input.drop leaves them out.");
    }
    return rules;
  }

  private String rule(Way way, List<String> sensors) {
    Map<String, String> rule = new LinkedHashMap<>();
    if (way.byValue) {
      double middle = (usual - way.offset) / way.factor;
      double[] range =
          way.offset == 0
              ? new double[] {0.45 * middle, 1.5 * middle}
              : new double[] {middle - 100, middle + 100};
      rule.put(
          "between",
          Arrays.stream(range).mapToObj(end -> Keys.rounded(end, 2)).toList().toString());
    } else {
      rule.put("sensors", Keys.list(sensors));
    }
    if (way.factor != 1) {
      rule.put("factor", Keys.rounded(way.factor, 10));
    }
    if (way.offset != 0) {
      rule.put("offset", Keys.rounded(way.offset, 10));
    }
    return Keys.map(rule);
  }

  private boolean moves(String sensor) {
    List<Double> own = bySensor.getOrDefault(sensor, List.of());
    return own.size() == 1 || Set.copyOf(own).size() > 1;
  }

  private double ratio(double own) {
    return own > 0 && usual > 0 ? Math.max(own / usual, usual / own) : 1;
  }

  private boolean liesApart(double own) {
    double ratio = ratio(own);
    return switch (kind) {
      case TEMPERATURE -> Math.abs(own - usual) > Math.max(22, 8 * scatter);
      case PRESSURE -> ratio > 5;
      case HUMIDITY -> ratio > 30;
      case CONCENTRATION -> ratio > 200;
      case OTHER -> ratio > 50 && scatter > 0 && scatter < 0.1 * usual;
      default -> false;
    };
  }

  private Stream<Way> ways() {
    return switch (kind) {
      case TEMPERATURE ->
          Stream.of(
              new Way(1, usual < 150 ? -273.15 : 273.15, true),
              new Way(5.0 / 9, -160.0 / 9, false),
              new Way(1.8, 32, false),
              new Way(0.1, 0, false));
      case PRESSURE ->
          bothWays(
              scatter < 0.1 * usual,
              10,
              100,
              1000,
              HECTOPASCALS_IN_AN_INCH,
              100 * HECTOPASCALS_IN_AN_INCH);
      case HUMIDITY -> bothWays(false, 100);
      case CONCENTRATION -> bothWays(false, 1000);
      default -> bothWays(false, 100, 1000);
    };
  }

  private static Stream<Way> bothWays(boolean byValue, double... factors) {
    return Arrays.stream(factors)
        .boxed()
        .flatMap(factor -> Stream.of(new Way(factor, 0, byValue), new Way(1 / factor, 0, byValue)));
  }

  /** Whether a converted value lies among the usual ones. */
  private boolean fits(double value) {
    double ratio = Math.max(value / usual, usual / value);
    return switch (kind) {
      case TEMPERATURE -> Math.abs(value - usual) < Math.max(6, 4 * scatter);
      case PRESSURE, OTHER -> ratio < 1.3;
      case CONCENTRATION -> ratio < 4;
      default -> ratio < 2;
    };
  }

  private static double median(Collection<Double> values) {
    double[] sorted = values.stream().mapToDouble(Double::doubleValue).sorted().toArray();
    return sorted[sorted.length / 2];
  }
}
