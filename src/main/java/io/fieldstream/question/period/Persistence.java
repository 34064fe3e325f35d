package io.fieldstream.question.period;

import io.fieldstream.model.Columns;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/**
 * How long a place's passing error lasts: errors h windows apart have the correlation {@code share}
 * times {@code decay} to the power h.
 *
 * <p>It is learned from the errors with which each site is predicted by the others. The mean
 * product of an error with the one before, and with a running mean of those before, give the two
 * numbers.
 */
public record Persistence(double share, double decay) {
  /** The running mean keeps this much of itself at each window. */
  private static final double KEPT = 0.85;

  /** A site's running mean is whole after about this many windows. */
  private static final int SETTLED = 12;

  /** What is assumed at first counts for this many errors. */
  private static final double PRIOR_ERRORS = 50;

  private static final double PRIOR_DECAY = 0.85;
  private static final double FADING = 0.998;
  private static final double LARGEST_SCORE = 5;

  /** A state has three sums, and then each site's mark, age, last error and running mean. */
  private static final int SUMS = 3;

  private static final int PER_SITE = 4;

  /** What a state says. One of no numbers has learned nothing. */
  public static Persistence of(double[] state) {
    double[] sums = Arrays.copyOf(state, SUMS);
    double squares = sums[0] + PRIOR_ERRORS;
    double withLast = (sums[1] + PRIOR_ERRORS * PRIOR_DECAY) / squares;
    double withMean =
        (sums[2] + PRIOR_ERRORS * PRIOR_DECAY * (1 - KEPT) / (1 - KEPT * PRIOR_DECAY)) / squares;
    if (withLast <= 0) {
      return new Persistence(0, 0);
    }
    double decay = withMean > 0 ? (1 - (1 - KEPT) * withLast / withMean) / KEPT : 0;
    decay = Math.min(0.995, Math.max(withLast, decay));
    return new Persistence(Math.min(1, withLast / decay), decay);
  }

  /**
   * The state after one more window.
   *
   * @param marks a number that tells each site from the others
   * @param scores each one's error in standard deviations, or NaN
   */
  public static double[] learn(double[] state, int[] marks, double[] scores) {
    double[] next = Arrays.copyOf(state, SUMS + PER_SITE * marks.length);
    Map<Integer, Integer> earlier = new HashMap<>();
    for (int at = SUMS; at < state.length; at += PER_SITE) {
      earlier.put((int) state[at], at);
    }
    for (int c = 0; c < SUMS; c++) {
      next[c] *= FADING;
    }
    for (int i = 0; i < marks.length; i++) {
      Integer at = earlier.get(marks[i]);
      double age = at == null ? 0 : state[at + 1];
      double last = at == null ? 0 : state[at + 2];
      double mean = at == null ? 0 : state[at + 3];
      boolean seen = !Double.isNaN(scores[i]);
      double score = seen ? Columns.clip(scores[i], LARGEST_SCORE) : last;
      if (seen && age >= SETTLED) {
        next[0] += score * score;
        next[1] += score * last;
        next[2] += score * mean;
      }
      int to = SUMS + PER_SITE * i;
      next[to] = marks[i];
      // A silent site's last error stands in for it, and is not counted until it has faded.
      next[to + 1] = seen ? Math.min(SETTLED, age + 1) : Math.max(0, age - 2);
      next[to + 2] = score;
      next[to + 3] = KEPT * mean + (1 - KEPT) * score;
    }
    return next;
  }
}
