package io.fieldstream.incident;

import io.fieldstream.kriging.Quantity;
import io.fieldstream.model.engine.Outcome;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/**
 * Finds the sensors whose errors in a window are far larger than most. The model comes to expect
 * that of a noisy sensor, and then raises no alert, which is no sign that it was mended.
 */
public final class Straying {
  public static final Straying NONE = new Straying(variable -> Quantity.PLAIN, Map.of());

  /** An error strays from this many times the upper quartile, which is about three deviations. */
  private static final double QUARTILES = 2.5;

  /** One with a smaller score never does, as when all gauges are dry and all errors tiny. */
  private static final double LEAST_SCORE = 0.5;

  private final Map<String, Set<String>> found = new HashMap<>();
  private final Function<String, Quantity> quantities;
  private final Map<String, List<Outcome.Check>> checks;

  /** From each variable's residuals. */
  public Straying(Function<String, Quantity> quantities, Map<String, List<Outcome.Check>> checks) {
    this.quantities = quantities;
    this.checks = checks;
  }

  boolean includes(String sensor, String variable) {
    return checks.containsKey(variable)
        && found.computeIfAbsent(variable, this::find).contains(sensor);
  }

  private Set<String> find(String variable) {
    Quantity quantity = quantities.apply(variable);
    ToDoubleFunction<Outcome.Check> error =
        check -> Math.abs(quantity.difference(check.value(), check.expected()));
    List<Outcome.Check> judged =
        checks.getOrDefault(variable, List.of()).stream()
            .filter(check -> !Double.isNaN(check.expected()))
            .toList();
    double quartile =
        judged.stream()
            .mapToDouble(error)
            .sorted()
            .skip(3L * Math.max(0, judged.size() - 1) / 4)
            .findFirst()
            .orElse(0);
    return judged.stream()
        .filter(
            check ->
                Math.abs(check.score()) > LEAST_SCORE
                    && error.applyAsDouble(check) > QUARTILES * quartile)
        .map(check -> check.site().sensor())
        .collect(Collectors.toSet());
  }
}
