package io.fieldstream.config;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What a reading carries for the learned model beside its variables and covariates. Each mark is a
 * value of 1 or 0 after the covariates, so that it travels, and is corrected, as they are.
 *
 * @param calibration its column, if it has one, gives the first mark: whether the sensor is a
 *     reference
 * @param censored the variables that have a mark for being too low to measure
 */
public record Marks(Optional<CalibrationConfig> calibration, List<String> censored) {
  /** The column that tells references from other sensors, if there is one. */
  public Optional<String> kind() {
    return calibration.map(CalibrationConfig::column).filter(column -> !column.isEmpty());
  }

  public boolean corrects(String variable) {
    return calibration.filter(wanted -> wanted.variables().contains(variable)).isPresent();
  }

  public List<String> names() {
    return Stream.concat(kind().stream(), censored.stream().map(name -> name + "-below-limit"))
        .toList();
  }

  /** Where a variable's mark for being too low is among the marks, or -1. */
  public int censoring(String variable) {
    int at = censored.indexOf(variable);
    return at < 0 ? -1 : at + (kind().isPresent() ? 1 : 0);
  }
}
