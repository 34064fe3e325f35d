package io.fieldstream.model.quality;

import io.fieldstream.faults.Fault;
import io.fieldstream.kriging.Quantity;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;

/** Puts the grounds for an alert into words, with amounts in the variable's unit. */
record Grounds(Watch watch, Quantity quantity) {
  static final List<Fault> FAULTS = List.of(Fault.values());

  String of(Fault fault, boolean active) {
    boolean corrected =
        fault != Fault.SILENT
            && active
            && watch.hoursAhead == 0
            && Math.abs(watch.raw - watch.value) > 0;
    return plain(fault, active)
        + (corrected
            ? " That is after calibration; the sensor sent " + amount(watch.raw, 5) + "."
            : "");
  }

  private String plain(Fault fault, boolean active) {
    return switch (fault) {
      case OUTLIER -> active ? outlier() : ended();
      case BIAS -> active ? bias() : ended();
      case STUCK -> active ? stuck() : "It has moved to " + amount(watch.value, 5) + ".";
      case SILENT ->
          active
              ? "It has sent nothing for " + watch.missed + " windows in which others did."
              : "It reports again, and reads " + amount(watch.value, 5) + ".";
    };
  }

  private double error() {
    return quantity.difference(watch.value, watch.expected);
  }

  private String comparison() {
    return "It reads "
        + amount(watch.value, 5)
        + " where its neighbours imply "
        + amount(watch.expected, 5);
  }

  private String outlier() {
    return watch.value < quantity.lower() || watch.value > quantity.upper()
        ? "It reads " + amount(watch.value, 5) + ", which is outside the variable's limits."
        : comparison() + ": " + excess(error()) + ".";
  }

  private String ended() {
    if (watch.missed > 0) {
      return Withdrawal.NOT_SINCE.evidence();
    }
    if (watch.condition() instanceof Condition.Stuck) {
      return "It is now taken as stuck.";
    }
    return watch.condition() instanceof Condition.Biased || watch.standout != 0
        ? "Its error has lasted, and is now taken as a bias."
        : "It reads " + amount(watch.value, 5) + ", which is no longer out of line.";
  }

  private String stuck() {
    double moved = watch.repeats.moved();
    return "It has read "
        + amount(watch.value, 5)
        + " for "
        + watch.repeats.windows()
        + " windows, while its neighbours "
        + (moved > Math.abs(error()) / 2 ? "moved by " + amount(moved, 3) : "read otherwise")
        + ".";
  }

  /** What to add to its readings, unless they are in another unit. */
  OptionalDouble correction() {
    return otherUnit().isPresent() ? OptionalDouble.empty() : watch.correction();
  }

  private Optional<String> otherUnit() {
    return OtherUnit.of(watch.value, watch.expected - watch.standout, quantity.unit());
  }

  private String bias() {
    if (watch.hoursAhead != 0) {
      return WrongClock.evidence(watch.hoursAhead);
    }
    Optional<String> unit = otherUnit();
    if (unit.isPresent()) {
      return "It reads "
          + amount(watch.value, 5)
          + " where its neighbours imply "
          + amount(watch.expected - watch.standout, 3)
          + ", so it may report in another unit: "
          + unit.get()
          + ".";
    }
    String finding =
        watch.condition() instanceof Condition.Biased
            ? "Over " + watch.run() + " windows it has read about " + excess(watch.offset()) + "."
            : "It reads about "
                + excess(watch.standout)
                + " for its place, window after window. The sensor is off, or the site is unlike"
                + " those around it.";
    double correction = watch.correction().orElse(0);
    return correction == 0
        ? finding
        : finding
            + (correction > 0 ? " Adding " : " Subtracting ")
            + amount(Math.abs(correction), 3)
            + " would correct it.";
  }

  private String excess(double error) {
    return amount(Math.abs(error), 3) + (error > 0 ? " too high" : " too low");
  }

  private String amount(double number, int digits) {
    BigDecimal rounded =
        BigDecimal.valueOf(number).round(new MathContext(digits)).stripTrailingZeros();
    String text = Math.abs(rounded.scale()) > 9 ? rounded.toString() : rounded.toPlainString();
    return quantity.unit().isEmpty() ? text : text + " " + quantity.unit();
  }
}
