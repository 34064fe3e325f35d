package io.fieldstream.input.feed;

import io.fieldstream.config.Config;
import io.fieldstream.config.InputConfig;
import io.fieldstream.input.table.Row;
import io.fieldstream.input.table.Text;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** Finds what is {@link Spare} in rows, and takes it up again under a later config. Thread-safe. */
public final class Spares {
  /** The most other columns kept of one row, or of one batch. */
  public static final int MAX_OTHERS = 200;

  private static final int MAX_NAME = 200;
  private static final Set<Reason> CONFIGS_CHOICE =
      EnumSet.of(Reason.OUT_OF_BOUNDS, Reason.OUT_OF_RANGE);

  private final Config config;
  private final InputConfig input;
  private final RowMapper mapper;
  private final RowValues numbers;
  private final List<String> taken;
  private final Map<String, Boolean> isOther = new ConcurrentHashMap<>();

  public Spares(Config config) {
    this.config = config;
    input = config.input();
    mapper = new RowMapper(config);
    numbers = new RowValues(config);
    List<String> names = new ArrayList<>(mapper.keyColumns());
    names.addAll(input.fields());
    names.addAll(input.position());
    config
        .locations()
        .ifPresent(
            list -> Stream.of(list.sensor(), list.position(), list.since()).forEach(names::addAll));
    taken = List.copyOf(names);
  }

  /** What is spare in a row of readings that had some outcome. */
  public Spare ofReading(Row row, Outcome outcome) {
    if (outcome instanceof Outcome.Used) {
      return Spare.of(others(row));
    }
    boolean readable =
        isConfigsChoice(outcome)
            || (outcome instanceof Outcome.Skipped skipped && !skipped.filtered());
    Map<String, Double> others = readable ? others(row) : Map.of();
    return readable && (isConfigsChoice(outcome) || !others.isEmpty())
        ? new Spare(
            Optional.of(OwnForm.reading(row, config).orElseGet(() -> mapper.unjudgedReading(row))),
            Optional.empty(),
            others)
        : Spare.NONE;
  }

  /** The same for a row of a station list. */
  public Spare ofLocation(Row row, Outcome outcome) {
    return isConfigsChoice(outcome)
        ? new Spare(
            Optional.empty(),
            Optional.of(
                OwnForm.location(row, config).orElseGet(() -> mapper.unjudgedLocation(row))),
            others(row))
        : outcome instanceof Outcome.Located ? Spare.of(others(row)) : Spare.NONE;
  }

  private static boolean isConfigsChoice(Outcome outcome) {
    return outcome instanceof Outcome.Rejected rejected
        && CONFIGS_CHOICE.contains(rejected.reason());
  }

  private Map<String, Double> others(Row row) {
    Map<String, Double> others = new LinkedHashMap<>();
    input
        .pair()
        .ifPresent(
            pair -> {
              for (Row entry : input.entries().map(row::entries).orElse(List.of(row))) {
                if (numbers.isKept(entry)) {
                  add(
                      others,
                      Objects.toString(entry.get(pair.variable()), ""),
                      entry,
                      pair.value());
                }
              }
            });
    // The other cells of a wide table's row are other sensors'.
    if (input.arrangement().wide().isEmpty() && !OwnForm.hasShape(row, "values")) {
      row.names().forEach(name -> add(others, name, row, name));
    }
    return others;
  }

  private void add(Map<String, Double> others, String name, Row row, String column) {
    if (isOther.size() > 100 * MAX_OTHERS) {
      isOther.clear();
    }
    if (others.size() < MAX_OTHERS
        && isOther.computeIfAbsent(
            name,
            unused ->
                !name.isEmpty() && name.length() <= MAX_NAME && Text.indexOf(name, taken) < 0)) {
      double number =
          Text.measurement(
              Objects.toString(row.get(column), ""),
              row.hasDecimalCommas(),
              input.cleaning().thousands());
      if (Double.isFinite(number)) {
        others.put(Spare.RAW + name, number);
      }
    }
  }

  /**
   * Where a value's column stands among some spare ones; -1 if it is not there, or if its meaning
   * rests on something else in its row, such as a unit or a flag.
   */
  public int indexOf(int column, List<String> names) {
    return input.cleaning().units().get(column).isEmpty()
            && input.cleaning().nonDetects().get(column).isEmpty()
            && input.cleaning().calm().get(column).isEmpty()
            && input.cleaning().rescale().get(column).stream()
                .allMatch(rule -> rule.sensors().isEmpty())
        ? Text.indexOf(Spare.RAW + input.fields().get(column), names)
        : -1;
  }

  /** A spare number as a value, after the config's marks and conversions. */
  public double clean(int column, double raw) {
    return numbers.clean(column, raw);
  }
}
