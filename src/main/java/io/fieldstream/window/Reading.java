package io.fieldstream.window;

/**
 * What one sensor measured at one time, as a {@link Layout} arranges it.
 *
 * <p>Between stages, a reading with no variable at all withdraws the one with the same sensor, time
 * and position.
 *
 * @param time milliseconds since 1970, or {@link Windows#NONE}
 * @param position NaN while it is not known
 */
public record Reading(String sensor, long time, double[] position, double[] values) {
  public boolean isPlaced() {
    return !Double.isNaN(position[0]);
  }
}
