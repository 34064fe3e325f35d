package io.fieldstream.question.band;

import java.text.Normalizer;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** What the public indices have tables for. */
public enum Pollutant {
  PM25(5, 15, 50, 90, 140),
  PM10(15, 45, 120, 195, 270),
  O3(60, 100, 120, 160, 180),
  NO2(10, 25, 60, 100, 150),
  SO2(20, 40, 125, 190, 275),
  CO;

  private static final List<Bands.Label> EUROPEAN =
      List.of(
          new Bands.Label("Good", "#50f0e6"),
          new Bands.Label("Fair", "#50ccaa"),
          new Bands.Label("Moderate", "#f0e641"),
          new Bands.Label("Poor", "#ff5050"),
          new Bands.Label("Very poor", "#960032"),
          new Bands.Label("Extremely poor", "#7d2181"));

  /** The European index's limits for hourly means in µg/m³, as revised in 2024. */
  @SuppressWarnings("ImmutableEnumChecker") // It is never changed.
  private final int[] european;

  Pollutant(int... european) {
    this.european = european;
  }

  /** The pollutant that a variable's name says it is. */
  public static Optional<Pollutant> named(String variable) {
    String plain =
        Normalizer.normalize(variable, Normalizer.Form.NFKC)
            .toLowerCase(Locale.ROOT)
            .replaceAll("pm[ _]?2[._,p]?5", "pm25")
            .replaceAll("pm[ _]10", "pm10")
            .replace("ozone", "o3");
    List<String> words = List.of(plain.split("[^a-z0-9]+", -1));
    return Arrays.stream(values()).filter(one -> words.contains(one.toString())).findFirst();
  }

  /** The European Air Quality Index, for values in a unit. */
  public Bands european(String unit) {
    if (european.length == 0) {
      throw new IllegalArgumentException("the European index has no bands for " + this);
    }
    double factor = factor(unit, true);
    return new Bands.Steps(
        EUROPEAN, Arrays.stream(european).mapToObj(limit -> limit / factor).toList(), 1);
  }

  /** The US Air Quality Index, for values in a unit. Those of particles may be daily means. */
  public Bands american(String unit, boolean daily) {
    return new UsIndex(this, factor(unit, isParticles()), daily);
  }

  public boolean isParticles() {
    return this == PM25 || this == PM10;
  }

  /** What takes a value to µg/m³, or else to ppb. */
  private double factor(String unit, boolean byMass) {
    String plain =
        Normalizer.normalize(unit, Normalizer.Form.NFKC)
            .toLowerCase(Locale.ROOT)
            .replace('μ', 'u')
            .replaceAll("[ ^/.·*−-]", "");
    Double factor =
        (byMass
                ? Map.of("ugm3", 1.0, "mgm3", 1000.0)
                : Map.of("ppb", 1.0, "ppbv", 1.0, "ppm", 1000.0, "ppmv", 1000.0))
            .get(plain);
    if (factor == null) {
      throw new IllegalArgumentException(
          "this scale takes "
              + this
              + " in "
              + (byMass ? "µg/m³ or mg/m³" : "ppb or ppm")
              + (unit.isEmpty()
                  ? "; say which with unit"
                  : ", and the unit is " + unit + "; input.convert can change it"));
    }
    return factor;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
