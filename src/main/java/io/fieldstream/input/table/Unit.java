package io.fieldstream.input.table;

import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** A unit, its spellings, and how a value in it becomes one in the first of its family. */
public record Unit(String symbol, String spellings, String family, double factor, double offset) {
  private static final List<Unit> KNOWN =
      List.of(
          new Unit("µg/m³", "ug/?m-?3(lc)?|microgram.*", "mass", 1, 0),
          new Unit("mg/m³", "mg/?m-?3|milligram.*cubic.*", "mass", 1e3, 0),
          new Unit("ng/m³", "ng/?m-?3", "mass", 1e-3, 0),
          new Unit("g/m³", "g/?m-?3", "mass", 1e6, 0),
          new Unit("kg/m³", "kg/?m-?3", "mass", 1e9, 0),
          new Unit("ppb", "ppbv?|partsperbillion|nmol/?mol(-1)?", "parts", 1, 0),
          new Unit("ppm", "ppmv?|partspermillion|umol/?mol(-1)?", "parts", 1e3, 0),
          new Unit("mol/mol", "mole?/?mole?(-1)?", "parts", 1e9, 0),
          new Unit("°C", "(deg(rees?)?)?(c|celsius|centigrade)", "heat", 1, 0),
          new Unit("°F", "(deg(rees?)?)?(f|fahrenheit)", "heat", 5.0 / 9, -160.0 / 9),
          new Unit("K", "(deg(rees?)?)?(k|kelvin)", "heat", 1, -273.15),
          new Unit("hPa", "hpa|mb|mbar|millibars?", "pressure", 1, 0),
          new Unit("Pa", "pa|pascals?", "pressure", 0.01, 0),
          new Unit("kPa", "kpa", "pressure", 10, 0),
          new Unit("inHg", "inhg", "pressure", 33.8639, 0),
          new Unit("m/s", "m/?s(-1)?|mps", "speed", 1, 0),
          new Unit("km/h", "km/?h(-1)?|kph", "speed", 1 / 3.6, 0),
          new Unit("kt", "kts?|kn|knots?", "speed", 1852.0 / 3600, 0),
          new Unit("mph", "mph", "speed", 0.44704, 0),
          new Unit("mm/s", "mm(/s|s-1)|kg(/m2/s|m-2s-1)", "speed", 1e-3, 0),
          new Unit("mm/h", "mm(/(h|hr|hour)|(h|hr|hour)-1)", "speed", 1e-3 / 3600, 0),
          new Unit("mm/d", "mm(/(d|day)|(d|day)-1)", "speed", 1e-3 / 86_400, 0),
          new Unit("mm", "mm", "length", 1, 0),
          // Of water, as rain is given.
          new Unit("kg/m²", "(kg|l)(/m2|m-2)", "length", 1, 0),
          new Unit("cm", "cm", "length", 10, 0),
          new Unit("m", "m|met(er|re)s?", "length", 1000, 0),
          new Unit("in", "in|inch(es)?", "length", 25.4, 0),
          new Unit("ft", "ft|feet", "length", 304.8, 0),
          new Unit("%", "%(rh)?|pct|percent", "share", 1, 0));

  /** The unit that a text spells, if it is known. */
  public static Optional<Unit> known(String text) {
    String plain = plain(text);
    return KNOWN.stream().filter(unit -> plain.matches(unit.spellings)).findFirst();
  }

  /** A spelling without its case, spaces and signs. */
  public static String plain(String text) {
    return text.toLowerCase(Locale.ROOT)
        .replaceAll("[µμ]", "u")
        .replace('³', '3')
        .replace('²', '2')
        .replace('⁻', '-')
        .replace('¹', '1')
        .replaceAll("[\\s°º^*._]", "");
  }
}
