package io.fieldstream.config;

import io.fieldstream.input.table.Text;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What is done to a feed's rows and values as they are read. Lists by column have an item for each
 * variable, then for each covariate.
 *
 * @param keep for some columns, the texts of which a row must have one
 * @param drop for some columns, the texts that it must not have
 * @param shift the milliseconds added to every time
 * @param thousands the mark between a value's thousands, or empty
 * @param missing by column, its own marks of no value
 * @param convert by column, the conversion of its values
 * @param unit the name under which a row has its unit
 * @param units by column, the units that it may come in, each with its conversion; empty for any
 * @param dropsInvalid whether a value outside its valid range goes without its row
 * @param rescale by column, the conversions of values that come in another unit
 * @param nonDetects by column, how values too low to measure are written, if they are read
 * @param calm by column, the speed at whose zero a direction has no value, or empty
 * @param counters by variable, whether it is a running total
 * @param zone the zone at whose midnight a daily total starts again
 */
public record Cleaning(
    Map<String, List<String>> keep,
    Map<String, List<String>> drop,
    long shift,
    String thousands,
    List<List<String>> missing,
    List<Conversion> convert,
    Optional<String> unit,
    List<Map<String, Conversion>> units,
    boolean dropsInvalid,
    List<List<Rescaling>> rescale,
    List<Optional<NonDetects>> nonDetects,
    List<String> calm,
    List<Counting> counters,
    ZoneId zone) {
  static final String KEYS =
      "keep drop time-shift thousands convert unit units outside-valid rescale non-detects calm"
          + " counters";

  /** In {@code missing} by variable, the key of the marks for all. */
  static final String ALL = "*";

  /** Multiplies, then adds. */
  public record Conversion(double factor, double offset) {
    public static final Conversion NONE = new Conversion(1, 0);

    public double apply(double value) {
      return offset == 0 ? value * factor : value * factor + offset;
    }

    private static Conversion read(Setting setting) {
      return setting.isMap()
          ? ofKeys(setting.allow("factor offset"))
          : checked(setting, setting.number(), 0);
    }

    static Conversion ofKeys(Setting keys) {
      return checked(
          keys,
          keys.get("factor").or(1.0, Setting::number),
          keys.get("offset").or(0.0, Setting::number));
    }

    private static Conversion checked(Setting setting, double factor, double offset) {
      if (factor == 0) {
        throw setting.error("the factor cannot be 0");
      }
      return new Conversion(factor, offset);
    }
  }

  /** Whether any variable comes as a running total. */
  public boolean hasCounters() {
    return counters.stream().anyMatch(way -> way != Counting.NONE);
  }

  static Cleaning read(Setting input, List<String> names, List<String> variables, ZoneId zone) {
    for (String key : List.of("rescale", "non-detects", "calm", "counters")) {
      InputConfig.requireKnown(input.get(key), variables);
    }
    if (input.get("counters").isPresent()
        && !(input.get("sensor").isPresent() && input.get("time").isPresent())) {
      throw input.get("counters").error("needs input.sensor and input.time");
    }
    InputConfig.requireKnown(input.get("convert"), names);
    InputConfig.requireKnown(input.get("units"), names);
    if (input.get("units").isPresent() != input.get("unit").isPresent()) {
      throw input.error("unit, which names a column, and units go together");
    }
    Setting missing = input.get("missing");
    if (missing.isMap()) {
      List<String> keys = new ArrayList<>(names);
      keys.add(ALL);
      InputConfig.requireKnown(missing, keys);
    }
    return new Cleaning(
        texts(input.get("keep")),
        texts(input.get("drop")),
        input.get("time-shift").or(0L, Cleaning::shift),
        input.get("thousands").or("", Cleaning::thousands),
        names.stream()
            .map(name -> missing.isMap() ? missing.get(name).texts() : List.<String>of())
            .toList(),
        names.stream()
            .map(name -> input.get("convert").get(name).or(Conversion.NONE, Conversion::read))
            .toList(),
        input.get("unit").optional(Setting::text),
        names.stream().map(name -> conversions(input.get("units").get(name))).toList(),
        input.get("outside-valid").or("reject", way -> way.choice("reject", "drop")).equals("drop"),
        names.stream()
            .map(name -> input.get("rescale").get(name).or(List.<Rescaling>of(), Rescaling::read))
            .toList(),
        names.stream()
            .map(name -> input.get("non-detects").get(name).optional(NonDetects::read))
            .toList(),
        names.stream().map(name -> input.get("calm").get(name).or("", Setting::text)).toList(),
        variables.stream()
            .map(
                name ->
                    input
                        .get("counters")
                        .get(name)
                        .or(Counting.NONE, way -> way.choice(Counting.values())))
            .toList(),
        zone);
  }

  private static Map<String, List<String>> texts(Setting byColumn) {
    Map<String, List<String>> texts = new LinkedHashMap<>();
    byColumn.entries().forEach((column, values) -> texts.put(column, values.texts()));
    return texts;
  }

  private static Map<String, Conversion> conversions(Setting byUnit) {
    Map<String, Conversion> conversions = new LinkedHashMap<>();
    byUnit.entries().forEach((unit, way) -> conversions.put(unit, Conversion.read(way)));
    return conversions;
  }

  private static long shift(Setting setting) {
    String text = setting.text();
    long millis = Durations.parse(text.replaceFirst("^[-+]", "")).toMillis();
    return text.startsWith("-") ? -millis : millis;
  }

  private static String thousands(Setting setting) {
    if (!setting.text().matches("[,.' ]")) {
      throw setting.error(
          Text.quote(setting.text()) + " is not a comma, a dot, an apostrophe or a space");
    }
    return setting.text();
  }
}
