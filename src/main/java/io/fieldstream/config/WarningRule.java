package io.fieldstream.config;

import io.fieldstream.input.table.Text;
import io.fieldstream.window.Windows;
import java.math.BigDecimal;

/**
 * When to warn of a variable.
 *
 * @param above whether values over the limit are meant, and not those under it
 * @param chance the least chance of that at which a warning starts
 * @param over how many windows the value is a mean of, or a total
 * @param ahead how many windows ahead the value is forecast; 0 for the present
 */
public record WarningRule(
    String variable, double limit, boolean above, double chance, int over, int ahead) {
  private static final int MOST_WINDOWS = 1500;

  static WarningRule read(Setting section, Config config) {
    section.allow("variable above below chance over ahead");
    section.atMostOne("above", "below");
    section.atMostOne("over", "ahead");
    Setting variable = section.get("variable");
    int v = config.variables().indexOf(variable.text());
    if (v < 0) {
      throw variable.error(
          "is not among the variables; did you mean "
              + Text.quote(Text.nearest(variable.text(), config.variables()).orElseThrow())
              + "?");
    }
    if (config.quantities().get(v).isCircular()) {
      throw variable.error("a direction is not above or below anything");
    }
    boolean above = !section.get("below").isPresent();
    double chance = section.get("chance").or(0.7, Setting::number);
    if (!(chance > 0 && chance < 1)) {
      throw section.get("chance").error("must lie between 0 and 1, such as 0.7");
    }
    int ahead = section.get("ahead").or(0, lead -> Following.lead(lead, config.windows()));
    if (ahead > 0 && !config.following().leads().contains(ahead)) {
      throw section.get("ahead").error("must be one of the leads in field.forecast");
    }
    return new WarningRule(
        variable.text(),
        section.get(above ? "above" : "below").number(),
        above,
        chance,
        section.get("over").or(1, length -> windows(length, config.windows())),
        ahead);
  }

  private static int windows(Setting length, Windows windows) {
    Questions.requireSideBySide(length, windows);
    long step = Following.cadence(windows).millis();
    long millis = length.duration().toMillis();
    if (millis == 0 || millis % step != 0 || millis / step > MOST_WINDOWS) {
      throw length.error("must be a whole number of windows, from 1 to " + MOST_WINDOWS);
    }
    return (int) (millis / step);
  }

  /** What tells it from a variable's other rules. It is stored. */
  public String name() {
    return (above ? "above-" : "below-")
        + BigDecimal.valueOf(limit).stripTrailingZeros().toPlainString()
        + (over > 1 ? "-over-" + over : "")
        + (ahead > 0 ? "-ahead-" + ahead : "");
  }
}
