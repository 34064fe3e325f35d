package io.fieldstream.input.background;

import io.fieldstream.config.BackgroundConfig;
import io.fieldstream.config.Cleaning;
import io.fieldstream.input.table.Text;
import io.fieldstream.input.table.Unit;
import io.fieldstream.kriging.Quantity;
import java.io.IOException;

/**
 * What turns a file's values into a variable's.
 *
 * @param rate whether the result is for each millisecond, and the variable a total
 */
record Conversion(Cleaning.Conversion rescaling, boolean rate) {
  private static final Conversion NONE = new Conversion(new Cleaning.Conversion(1, 0), false);

  /** Values stay as they are if either unit is not given. */
  static Conversion of(String written, BackgroundConfig wanted, Quantity quantity)
      throws IOException {
    if (wanted.rescaling().isPresent()) {
      return new Conversion(wanted.rescaling().get(), false);
    }
    String from = wanted.unit().isEmpty() ? written : wanted.unit();
    String to = quantity.unit();
    if (from.isEmpty() || to.isEmpty() || Unit.plain(from).equals(Unit.plain(to))) {
      return NONE;
    }
    Unit source = Unit.known(from).orElse(null);
    Unit target = Unit.known(to).orElse(null);
    if (source != null && target != null && source.family().equals(target.family())) {
      return new Conversion(
          new Cleaning.Conversion(
              source.factor() / target.factor(),
              (source.offset() - target.offset()) / target.factor()),
          false);
    }
    if (source != null
        && target != null
        && source.family().equals("speed")
        && target.family().equals("length")
        && quantity.summed()) {
      // A metre a second is a millimetre a millisecond.
      return new Conversion(new Cleaning.Conversion(source.factor() / target.factor(), 0), true);
    }
    throw new IOException(
        "it is in "
            + Text.quote(from)
            + ", and "
            + wanted.variable()
            + " in "
            + Text.quote(to)
            + ", with no plain factor between them. Give one, or 1 to use its pattern as it is, as"
            + " in "
            + Names.example(wanted, "scale: 1"));
  }

  /** Converts a picture in place. */
  Picture apply(Picture picture) {
    float[] values = picture.values();
    for (int node = 0; node < values.length; node++) {
      float value = (float) rescaling.apply(values[node]);
      values[node] = Float.isFinite(value) ? value : Float.NaN;
    }
    return picture;
  }
}
