package io.fieldstream.config;

import io.fieldstream.input.table.Text;
import io.fieldstream.input.table.TimeParser;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Where a row keeps things. An empty list means that it does not have them.
 *
 * @param instrument what tells a sensor's instruments apart; it is added to the sensor's id
 * @param fields the feed's name for each variable, then for each covariate
 * @param missing the marks that mean no value
 * @param valid the lowest and highest valid value of each variable
 * @param pair for one value a row, the columns of the variable's name and of its value
 * @param entries the name of a nested list of rows
 * @param snap how near a sensor's positions must be to be one site, or 0
 */
public record InputConfig(
    List<String> sensor,
    List<String> instrument,
    List<String> time,
    TimeParser times,
    List<String> position,
    Optional<String> weight,
    List<String> fields,
    List<String> missing,
    double[][] valid,
    List<String> columns,
    Optional<Pair> pair,
    Optional<String> entries,
    Arrangement arrangement,
    Cleaning cleaning,
    double snap) {
  /** The two columns of a feed with one value a row. */
  public record Pair(String variable, String value) {}

  static InputConfig read(Setting input, List<String> variables, List<String> covariates) {
    input.allow(
        "sensor instrument time time-format zone position weight missing valid columns fields"
            + " variable value entries snap "
            + Arrangement.KEYS
            + " "
            + Cleaning.KEYS);
    ZoneId zone = input.get("zone").or(ZoneOffset.UTC, setting -> ZoneId.of(setting.text()));
    TimeParser times =
        input
            .get("time-format")
            .or(new TimeParser("", zone), format -> new TimeParser(format.text(), zone));
    List<String> names = Stream.concat(variables.stream(), covariates.stream()).toList();
    requireKnown(input.get("fields"), names);
    requireKnown(input.get("valid"), variables);
    double[][] valid =
        variables.stream()
            .map(
                name ->
                    input
                        .get("valid")
                        .get(name)
                        .or(new double[] {-Double.MAX_VALUE, Double.MAX_VALUE}, InputConfig::range))
            .toArray(double[][]::new);
    Optional<Pair> pair =
        input.get("variable").isPresent() || input.get("value").isPresent()
            ? Optional.of(new Pair(input.get("variable").text(), input.get("value").text()))
            : Optional.empty();
    Setting missing = input.get("missing");
    double snap = input.get("snap").or(0.0, Setting::number);
    if (snap < 0 || (snap > 0 && !input.get("sensor").isPresent())) {
      throw input.get("snap").error("must be a distance, and needs input.sensor");
    }
    return new InputConfig(
        input.get("sensor").texts(),
        input.get("instrument").texts(),
        input.get("time").texts(),
        times,
        input.get("position").texts(),
        input.get("weight").optional(Setting::text),
        names.stream().map(name -> input.get("fields").get(name).or(name, Setting::text)).toList(),
        (missing.isMap() ? missing.get(Cleaning.ALL) : missing).texts(),
        valid,
        input.get("columns").texts(),
        pair,
        input.get("entries").optional(Setting::text),
        Arrangement.read(input),
        Cleaning.read(input, names, variables, zone),
        snap);
  }

  static double[] range(Setting setting) {
    double[] range = setting.pair();
    if (range[0] > range[1]) {
      throw setting.error("the lower end is above the upper");
    }
    return range;
  }

  /** Refuses keys that are none of some names. */
  static void requireKnown(Setting byName, List<String> names) {
    byName
        .entries()
        .forEach(
            (name, value) -> {
              if (!names.contains(name)) {
                throw value.error(
                    "no such variable; did you mean "
                        + Text.quote(Text.nearest(name, names).orElseThrow())
                        + "?");
              }
            });
  }
}
