package io.fieldstream.input.table;

import org.jspecify.annotations.Nullable;

/**
 * A value that is only known to lie below or above a limit, as in {@code <0.5} or {@code > 200}.
 */
public record Bound(boolean below, double limit) {
  /** The bound that a text states, or null. Its number is read as any measurement is. */
  public static @Nullable Bound of(String text, boolean decimalCommas, String thousands) {
    int sign = text.isEmpty() ? -1 : "<≤>≥".indexOf(text.charAt(0));
    if (sign < 0) {
      return null;
    }
    String number = text.substring(text.startsWith("=", 1) ? 2 : 1).replace('\u00a0', ' ').strip();
    double limit = Text.measurement(number, decimalCommas, thousands);
    return Double.isFinite(limit) ? new Bound(sign < 2, limit) : null;
  }

  /** The number that stands for it: half of a positive limit that it lies below, else the limit. */
  public double value() {
    return below && limit > 0 ? limit / 2 : limit;
  }
}
