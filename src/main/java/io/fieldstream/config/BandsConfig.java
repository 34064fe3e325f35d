package io.fieldstream.config;

import io.fieldstream.kriging.Quantity;
import io.fieldstream.question.band.Bands;
import io.fieldstream.question.band.Pollutant;
import io.fieldstream.window.Windows;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Reads a quantity's {@code bands}. */
final class BandsConfig {
  private static final long HOUR = Duration.ofHours(1).toMillis();

  private BandsConfig() {}

  static Bands read(Setting setting, String variable, Quantity quantity, Windows windows) {
    if (!setting.isMap() && setting.items().stream().anyMatch(Setting::isMap)) {
      return own(setting);
    }
    Setting scale = setting.isMap() ? setting.allow("scale pollutant").get("scale") : setting;
    if (scale.items().size() != 1) {
      throw setting.error(
          "expected us-aqi, eu-aqi, or a list such as [{name: Low, limit: 20}, {name: High}]");
    }
    boolean american = scale.choice("us-aqi", "eu-aqi").equals("us-aqi");
    Pollutant pollutant =
        (setting.isMap()
                ? setting.get("pollutant").optional(one -> one.choice(Pollutant.values()))
                : Optional.<Pollutant>empty())
            .or(() -> Pollutant.named(variable))
            .orElseThrow(
                () ->
                    setting.error(
                        "say which pollutant this is, as in {scale: "
                            + scale.text()
                            + ", pollutant: pm25}"));
    Questions.requireSideBySide(setting, windows);
    long step = Following.cadence(windows).millis();
    boolean daily = american && step == 24 * HOUR && pollutant.isParticles();
    if (HOUR % step != 0 && !daily) {
      throw setting.error("this scale goes by hourly means, so the windows must divide an hour");
    }
    return american
        ? pollutant.american(quantity.unit(), daily)
        : pollutant.european(quantity.unit());
  }

  private static Bands own(Setting setting) {
    List<Setting> items = setting.items();
    List<Bands.Label> labels = new ArrayList<>();
    List<Double> limits = new ArrayList<>();
    for (Setting item : items) {
      item.allow("name limit colour color").atMostOne("colour", "color");
      Setting colour = item.get(item.get("color").isPresent() ? "color" : "colour");
      String code = colour.or(Bands.safeColour(labels.size(), items.size()), Setting::text);
      if (!code.matches("#\\p{XDigit}{6}")) {
        throw colour.error("expected such as '#ff7e00', with its quotes");
      }
      labels.add(new Bands.Label(item.get("name").text(), code));
      Setting limit = item.get("limit");
      if (labels.size() == items.size()) {
        if (limit.isPresent()) {
          throw limit.error("each band reaches up to its limit, so the last has none");
        }
      } else if (!limits.isEmpty() && limit.number() <= limits.get(limits.size() - 1)) {
        throw limit.error("the limits must rise");
      } else {
        limits.add(limit.number());
      }
    }
    return new Bands.Steps(labels, limits, 0);
  }
}
