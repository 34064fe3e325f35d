package io.fieldstream.model.engine;

import io.fieldstream.kriging.Transform;
import io.fieldstream.model.Bytes;
import io.fieldstream.model.Site;
import org.jspecify.annotations.Nullable;

/**
 * A known site in one window.
 *
 * @param revision that of the window's results
 * @param looks how many times hindsight has filled it again since then: 0, 1 or 2
 * @param measured its value, believed or not; NaN if it was silent
 * @param raw the same before any calibration
 * @param censored whether that is half of a limit, under which the value lay
 * @param doubt the deviation of the calibration's error in its value, which other windows share
 * @param reading what a sound sensor there would have read; null if its value is believed
 */
public record Filled(
    long window,
    int revision,
    int looks,
    Site site,
    double measured,
    double raw,
    boolean censored,
    double doubt,
    Transform.@Nullable Estimate reading) {
  /** One more than the greatest number of looks. */
  public static final int LOOKS = 3;

  /** A gap is filled for the last time at most this many windows later, which bounds the state. */
  public static final int LONGEST_LOOK = 96;

  Filled again(Transform.Estimate better) {
    return new Filled(window, revision, looks + 1, site, measured, raw, censored, doubt, better);
  }

  Filled with(Transform.Estimate other, double itsDoubt) {
    return new Filled(window, revision, looks, site, measured, raw, censored, itsDoubt, other);
  }

  Filled inRevision(int other) {
    return new Filled(window, other, looks, site, measured, raw, censored, doubt, reading);
  }

  void write(Bytes.Writer out) {
    site.write(out);
    writeButSite(out);
  }

  void writeButSite(Bytes.Writer out) {
    out.putLong(window)
        .putInt(revision)
        .putInt(looks)
        .putDouble(measured)
        .putDouble(raw)
        .putFlag(censored)
        .putDouble(doubt)
        .putFlag(reading != null);
    if (reading != null) {
      Outcome.write(reading, out);
    }
  }

  static Filled read(Bytes.Reader in) {
    return read(in, Site.read(in));
  }

  static Filled read(Bytes.Reader in, Site site) {
    return new Filled(
        in.getLong(),
        in.getInt(),
        in.getInt(),
        site,
        in.getDouble(),
        in.getDouble(),
        in.getFlag(),
        in.getDouble(),
        in.getFlag() ? Outcome.estimate(in) : null);
  }
}
