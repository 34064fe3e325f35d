package io.fieldstream.input.survey;

import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What a variable measures, as far as its name tells. */
enum Kind {
  DIRECTION(
      Term.word("dir|direction|wd|richtung|direccion|direzione|bearing")
          + "|.*(wind_?dir|windricht|wind_deg).*"),
  PRECIPITATION(
      Term.word(
              "rain\\w*|precip\\w*|ppt|prec|pcp|rr\\d*|niederschlag\\w*|regen\\w*|pluie|lluvia|pioggia|neerslag\\w*|chuva|opad\\w*|snowfall")
          + "|.*precip.*"),
  HUMIDITY(
      Term.word("humidity|humid\\w*|hum|rh|humedad|umidita|wilgotnosc")
          + "|.*(feuchte|feuchtigkeit|vochtigheid|humidity).*"),
  PRESSURE(
      Term.word("pressure|pres|press|baro\\w*|m?slp|pression|presion|pressione|qnh|qfe")
          + "|.*(druck|luchtdruk).*"),
  TEMPERATURE(Term.word("temp\\w*|t(min|max|avg|mean|air)|dew_?p\\w*|lufttemperatur")),
  SPEED(
      Term.word("speed|ws|gust|vitesse|velocidad|velocita")
          + "|.*(windspeed|geschwindigkeit|snelheid).*"),
  CONCENTRATION(
      Term.word(
              "pm_?\\d+\\w*|p[012]|no2|nox|o3|so2|co2?|nh3|ch4|bc|t?voc|ozone?|concentration|dioxide|monoxide|particulate|aqi")
          + "|no"),
  AMOUNT(Term.word("snow\\w*|discharge|turbidity|visibility|vis|salinity|conductivity")),
  OTHER("");

  private final Pattern pattern;

  Kind(String pattern) {
    this.pattern = Pattern.compile(pattern);
  }

  static Kind of(String name) {
    String plain = Term.plain(Term.lastPart(name));
    return Stream.of(values())
        .filter(kind -> kind.pattern.matcher(plain).matches() || ProviderNames.has(kind, plain))
        .findFirst()
        .orElse(OTHER);
  }

  /** Whether no true value is under zero. */
  boolean isNeverNegative() {
    return this != TEMPERATURE && this != OTHER && this != PRESSURE;
  }
}
