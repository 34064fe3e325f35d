package io.fieldstream.runtime.publish;

import io.fieldstream.config.Config;
import io.fieldstream.input.feed.Outcome;
import io.fieldstream.input.table.Text;
import io.fieldstream.window.Reading;
import io.fieldstream.wire.Source;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** Counts what became of rows, and explains it. */
public final class RowCounts {
  private static final int EXAMPLES = 3;

  private final Map<String, Long> rejected = new TreeMap<>();
  private final Map<String, List<String>> examples = new TreeMap<>();
  private final List<String> variables;
  private final String counted;
  private final BitSet seenVariables = new BitSet();
  private long used;
  private long skipped;
  private long outsidePeriod;
  private long locations;

  public RowCounts(Config config) {
    variables = config.variables();
    counted = config.input().arrangement().wide().isPresent() ? "cells" : "rows";
  }

  /**
   * Counts a row, and returns whether it is to be used: it is unless it lies outside the period.
   */
  public boolean count(Outcome outcome, Source source, boolean inPeriod) {
    if (!inPeriod) {
      outsidePeriod++;
    } else if (outcome instanceof Outcome.Used usable) {
      use(usable.reading());
    } else if (outcome instanceof Outcome.Located) {
      locations++;
    } else if (outcome instanceof Outcome.Rejected refused) {
      reject(refused.reason().toString(), source.origin(), refused.detail());
    } else {
      skipped++;
    }
    return inPeriod;
  }

  private void use(Reading reading) {
    used++;
    for (int v = seenVariables.nextClearBit(0); v < variables.size(); v++) {
      if (!Double.isNaN(reading.values()[v])) {
        seenVariables.set(v);
      }
    }
  }

  private void reject(String reason, String origin, String detail) {
    if (rejected.merge(reason, 1L, Long::sum) <= EXAMPLES) {
      examples
          .computeIfAbsent(reason, unused -> new ArrayList<>())
          .add(Text.printable(origin + ": " + detail));
    }
  }

  /** Moves a reading that was sent from used to rejected. */
  public void rejectLater(String reason, String origin, String detail) {
    used--;
    reject(reason, origin, detail);
  }

  public long used() {
    return used;
  }

  public long rejected() {
    return rejected.values().stream().mapToLong(Long::longValue).sum();
  }

  public long locations() {
    return locations;
  }

  /** The summary, in lines. */
  @Override
  public String toString() {
    long refused = rejected();
    long read = used + skipped + outsidePeriod + refused + locations;
    List<String> lines = new ArrayList<>();
    lines.add(
        String.format(
            Locale.ROOT,
            "%,d %s read: %,d used, %,d skipped, %,d rejected%s",
            read,
            counted,
            used,
            skipped + outsidePeriod,
            refused,
            locations == 0 ? "" : String.format(Locale.ROOT, ", %,d locations", locations)));
    if (outsidePeriod > 0) {
      lines.add(
          String.format(
              Locale.ROOT, "  %,d of the skipped lie outside --from and --to", outsidePeriod));
    }
    rejected.forEach(
        (reason, count) -> {
          lines.add(String.format(Locale.ROOT, "  %,d %s", count, reason));
          examples.getOrDefault(reason, List.of()).forEach(example -> lines.add("    " + example));
        });
    rejected.forEach(
        (reason, count) -> {
          if (2 * count > read) {
            lines.add("Most " + counted + " fail alike. " + likelyCause(reason));
          }
        });
    if (used + skipped > 0) {
      IntStream.range(0, variables.size())
          .filter(v -> !seenVariables.get(v))
          .forEach(
              v ->
                  lines.add(
                      "No row has a value for "
                          + Text.quote(variables.get(v))
                          + ". Check its spelling, or map it in input.fields."));
    }
    return String.join("\n", lines);
  }

  private String likelyCause(String reason) {
    if (examples.getOrDefault(reason, List.of()).stream()
        .anyMatch(example -> example.endsWith("swapped"))) {
      return "Longitude and latitude look swapped: input.position and space.bounds both take"
          + " longitude first.";
    }
    return switch (reason) {
      case "out-of-bounds", "bad-position" ->
          "Check input.position and space.bounds, and their units.";
      case "bad-time", "future" -> "Check input.time, input.time-format and input.zone.";
      case "bad-value", "out-of-range" -> "Check input.missing, input.non-detects and input.valid.";
      case "no-location" ->
          "Give the station list with --locations, and check that its ids are spelled as in the"
              + " readings.";
      default -> "Check that the rows have the cells that the header names.";
    };
  }
}
