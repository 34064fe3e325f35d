package io.fieldstream.config;

import static java.util.Objects.requireNonNull;

import io.fieldstream.input.table.Text;
import io.fieldstream.kriging.Quantity;
import io.fieldstream.model.Columns;
import io.fieldstream.question.band.Bands;
import io.fieldstream.question.period.Periods;
import io.fieldstream.question.period.Size;
import io.fieldstream.window.Windows;
import java.time.DateTimeException;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * What is asked of the field beyond its maps.
 *
 * @param thresholds by variable, for those that have any
 * @param bands the same
 * @param zone the network's, in which times are told to people
 */
public record Questions(
    Map<String, List<Double>> thresholds,
    Map<String, Bands> bands,
    Optional<AreasConfig> areas,
    Optional<Periods> periods,
    List<WarningRule> warnings,
    ZoneId zone) {
  static final Questions NONE =
      new Questions(
          Map.of(), Map.of(), Optional.empty(), Optional.empty(), List.of(), ZoneOffset.UTC);

  private static final int MOST_THRESHOLDS = 12;
  private static final int MOST_WARNINGS = 100;

  /** Reads them for a config that has all else. {@code axes} names a position's columns. */
  static Questions read(Setting root, Config config, List<String> axes) {
    Setting field = root.get("field");
    Map<String, List<Double>> thresholds = new TreeMap<>();
    Map<String, Bands> bands = new TreeMap<>();
    for (String variable : config.variables()) {
      Setting section = root.get("quantities").get(variable);
      Quantity quantity = config.quantities().get(config.variables().indexOf(variable));
      for (Setting key : List.of(section.get("thresholds"), section.get("bands"))) {
        if (learned(key, config).isPresent() && quantity.isCircular()) {
          throw key.error("a direction is not above or below anything");
        }
      }
      if (quantity.isCircular() && field.get("background").get(variable).isPresent()) {
        throw field
            .get("background")
            .get(variable)
            .error("a direction cannot have a background; map the two components instead");
      }
      section.get("thresholds").ifPresent(list -> thresholds.put(variable, thresholds(list)));
      section
          .get("bands")
          .ifPresent(
              scale ->
                  bands.put(
                      variable, BandsConfig.read(scale, variable, quantity, config.windows())));
    }
    if (field.get("population").isPresent() && !field.get("areas").isPresent()) {
      throw field.get("population").error("needs field.areas");
    }
    Optional<AreasConfig> areas =
        learned(field.get("areas"), config)
            .optional(unused -> AreasConfig.read(field, config, axes));
    Setting window = root.get("window");
    ZoneId ofWindows =
        window.isMap() ? window.get("zone").or(ZoneOffset.UTC, Questions::zone) : ZoneOffset.UTC;
    Optional<Periods> periods =
        learned(root.get("periods"), config)
            .optional(section -> periods(section, config.windows(), ofWindows));
    Setting rules = learned(root.get("warnings"), config);
    List<WarningRule> warnings =
        rules.items().stream().map(rule -> WarningRule.read(rule, config)).toList();
    if (!warnings.isEmpty()
        && areas.isEmpty()
        && config.field().orElseThrow().points().count() == 0) {
      throw rules.error("needs places to warn of; set field.areas or field.points");
    }
    if (warnings.size() > MOST_WARNINGS
        || warnings.stream().map(rule -> List.of(rule.variable(), rule.name())).distinct().count()
            < warnings.size()) {
      throw rules.error(
          "give up to " + MOST_WARNINGS + " rules, which differ in more than their chance");
    }
    return new Questions(
        thresholds, bands, areas, periods, warnings, periods.map(Periods::zone).orElse(ofWindows));
  }

  private static Setting learned(Setting key, Config config) {
    if (key.isPresent() && config.field().filter(FieldConfig::learns).isEmpty()) {
      throw key.error("needs field.model: learn");
    }
    return key;
  }

  private static ZoneId zone(Setting setting) {
    try {
      return ZoneId.of(setting.text());
    } catch (DateTimeException e) {
      throw setting.error(
          "is no time zone; did you mean "
              + Text.quote(
                  Text.nearest(setting.text(), new TreeSet<>(ZoneId.getAvailableZoneIds()))
                      .orElseThrow())
              + "?");
    }
  }

  private static List<Double> thresholds(Setting list) {
    if (list.items().size() > MOST_THRESHOLDS) {
      throw list.error("give at most " + MOST_THRESHOLDS);
    }
    return Arrays.stream(list.numbers()).boxed().distinct().toList();
  }

  /** Means over time count each reading once, so they need windows that follow each other. */
  static void requireSideBySide(Setting key, Windows windows) {
    if (windows instanceof Windows.All || !Objects.equals(windows.end(0), windows.start(1))) {
      throw key.error("needs windows in time that do not overlap");
    }
  }

  private static Periods periods(Setting section, Windows windows, ZoneId ofWindows) {
    section.allow("sizes zone complete");
    requireSideBySide(section, windows);
    Setting asked = section.get("sizes");
    List<Size> sizes =
        asked.or(
            usualSizes(windows),
            list ->
                list.items().stream()
                    .map(item -> item.checked(() -> Size.parse(item.text())))
                    .distinct()
                    .sorted()
                    .toList());
    if (sizes.isEmpty() || sizes.get(0).millis() < Following.cadence(windows).millis()) {
      throw asked.error("give some periods, none of them shorter than a window");
    }
    for (Size size : sizes.subList(1, sizes.size())) {
      if (!sizes.get(0).divides(size)) {
        throw asked.error(
            size
                + " is not made of whole periods of "
                + sizes.get(0)
                + "; add a size that divides both");
      }
    }
    double complete = section.get("complete").or(0.75, Setting::number);
    if (complete < 0 || complete > 1) {
      throw section.get("complete").error("is a share from 0 to 1, such as 0.75");
    }
    return new Periods(
        sizes, section.get("zone").or(ofWindows, Questions::zone), complete, windows);
  }

  /** Those of the day, the month and the year that hold at least two windows. */
  public static List<Size> usualSizes(Windows windows) {
    return Stream.of("1d", "1mo", "1y")
        .map(Size::parse)
        .filter(size -> size.millis() >= 2 * Following.cadence(windows).millis())
        .toList();
  }

  /** A variable's thresholds, in the config's order. */
  public double[] thresholds(String variable) {
    return Columns.of(
        thresholds.getOrDefault(variable, List.of()).size(),
        j -> requireNonNull(thresholds.get(variable)).get(j));
  }

  public List<WarningRule> warnings(String variable) {
    return warnings.stream().filter(rule -> rule.variable().equals(variable)).toList();
  }
}
