package io.fieldstream.output.report;

import static java.util.Objects.requireNonNull;

import io.fieldstream.window.Windows;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;

/** What is known of one sensor's variable. */
final class VariableRecord {
  private static final int SPELL_GAP = 48;

  /** An alert in force, whose grounds are those of the window in which it was raised. */
  record Standing(
      long since, long raised, double score, String evidence, OptionalDouble correction) {}

  final Map<String, Standing> standing = new TreeMap<>();

  /** An alert that has cleared, from one window up to another. */
  record Spell(String reason, long from, long to) {}

  private final List<Spell> spells = new ArrayList<>();

  private int tooHigh;
  private int tooLow;

  private long lastOutlier = Windows.NONE;

  /**
   * The first of its latest outliers, which follow each other within {@link #SPELL_GAP} windows.
   */
  private long firstOutlier = Windows.NONE;

  /** Where it was at its latest alert. */
  List<Double> position = List.of();

  final RecentErrors recent = new RecentErrors();

  private int raised;
  private long count;
  private double mean;
  private double squares;

  /** An alert that is raised again keeps its start, and takes the newer grounds. */
  void raise(String reason, Standing alert) {
    raised++;

    standing.merge(
        reason,
        alert,
        (old, now) -> new Standing(old.since, now.raised, now.score, now.evidence, now.correction));
  }

  void end(String reason, long window) {
    spells.add(new Spell(reason, requireNonNull(standing.remove(reason)).since, window));
  }

  boolean hasEnded(String reason) {
    return spells.stream().anyMatch(spell -> spell.reason.equals(reason));
  }

  /** The windows with a reading under an alert for any of some reasons. Each counts once. */
  long windowsUnder(Attendance.Presence presence, Set<String> reasons) {
    List<Spell> all = new ArrayList<>(spells);
    standing.forEach((reason, alert) -> all.add(new Spell(reason, alert.since, Windows.END)));
    all.removeIf(spell -> !reasons.contains(spell.reason));
    all.sort(Comparator.comparingLong(Spell::from));
    long total = 0;
    long counted = Long.MIN_VALUE;
    for (Spell spell : all) {
      if (spell.to > counted) {
        total += presence.between(Math.max(counted, spell.from), spell.to);
        counted = spell.to;
      }
    }
    return total;
  }

  /** The last window with a value, if it is silent. The sensor may still send other variables. */
  long lastBeforeSilence(Attendance.Presence presence) {
    Standing silence = standing.get("silent");
    return silence == null
        ? presence.last
        : presence.last == Long.MIN_VALUE
            ? silence.since - 1
            : Math.min(presence.last, silence.since - 1);
  }

  int raised() {
    return raised;
  }

  /** The alert for wrong values that cleared last. Of two that overlap, it is the longer. */
  Optional<Spell> lastFault() {
    return spells.stream()
        .filter(spell -> !spell.reason.equals("silent"))
        .reduce((a, b) -> b.from <= a.to && a.to - a.from > b.to - b.from ? a : b);
  }

  OptionalLong lastOutlier() {
    return lastOutlier == Windows.NONE ? OptionalLong.empty() : OptionalLong.of(lastOutlier);
  }

  OptionalLong firstOutlier() {
    return firstOutlier == Windows.NONE ? OptionalLong.empty() : OptionalLong.of(firstOutlier);
  }

  boolean isSilentIn(long window) {
    Standing silence = standing.get("silent");
    return (silence != null && silence.since <= window)
        || spells.stream()
            .anyMatch(
                spell ->
                    spell.reason.equals("silent") && spell.from <= window && window < spell.to);
  }

  /** Whether an alert for its silence has cleared, though it began after some window. */
  boolean wasSilentAfter(long window) {
    return spells.stream().anyMatch(spell -> spell.reason.equals("silent") && spell.from > window);
  }

  /** Forgets the alerts that cleared before a window, and returns whether nothing is left. */
  boolean forget(long before) {
    spells.removeIf(spell -> spell.to < before);
    return spells.isEmpty() && standing.isEmpty() && recent.latest() < before;
  }

  void addOutlier(long window, double error) {
    firstOutlier = lastOutlier < window - SPELL_GAP ? window : firstOutlier;
    lastOutlier = window;
    tooHigh += error > 0 ? 1 : 0;
    tooLow += error > 0 ? 0 : 1;
  }

  /** Whether a fair share of its outliers lie to each side, which no offset explains. */
  boolean errsBothWays() {
    return Math.min(tooHigh, tooLow) >= Math.max(2, (tooHigh + tooLow) / 4.0);
  }

  int outliers() {
    return tooHigh + tooLow;
  }

  String outliersInWords() {
    return "Its outlier alerts: " + tooHigh + " too high, and " + tooLow + " too low.";
  }

  void addError(double error) {
    double change = error - mean;
    mean += change / ++count;
    squares += change * (error - mean);
  }

  /**
   * How much it reads above its neighbours. A site's habit hides a steady offset from its errors,
   * so an alert's word goes first.
   */
  OptionalDouble offset() {
    Standing bias = standing.get("bias");
    return bias != null && bias.correction.isPresent() && !errsBothWays()
        ? OptionalDouble.of(-bias.correction.getAsDouble())
        : count == 0 ? OptionalDouble.empty() : OptionalDouble.of(mean);
  }

  OptionalDouble noise() {
    return count < 2 ? OptionalDouble.empty() : OptionalDouble.of(Math.sqrt(squares / (count - 1)));
  }
}
