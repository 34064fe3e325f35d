package io.fieldstream.input.feed;

import io.fieldstream.config.Config;
import io.fieldstream.config.InputConfig;
import io.fieldstream.input.table.Row;
import io.fieldstream.input.table.Text;
import io.fieldstream.window.Reading;
import io.fieldstream.window.Windows;
import java.time.DayOfWeek;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

/** Counts what is lost without a rejection, and says why it may be. */
public final class Audit {
  private static final int MAX_IDS = 1_000_000;
  private static final int IDS_COMPARED = 2000;

  private final InputConfig input;
  private final Replacements replacements;
  private final RowValues numbers;
  private final CovariateRanges covariates;
  private final boolean readsBounds;
  private final Set<String> listed = new LinkedHashSet<>();
  private final Set<String> unlisted = new LinkedHashSet<>();
  private long used;
  private long joined;
  private long filtered;
  private long dropped;
  private long bounded;
  private long replaced;
  private long replacedInAutumnNight;
  private String firstReplacement = "";
  private long firstReplacedTime;

  public Audit(Config config) {
    input = config.input();
    covariates = new CovariateRanges(config);
    numbers = new RowValues(config);
    readsBounds = input.cleaning().nonDetects().stream().anyMatch(Optional::isPresent);
    replacements = new Replacements(config.variables().size());
  }

  public void add(Outcome outcome, Row row) {
    if (outcome instanceof Outcome.Used one) {
      used++;
      dropped += one.dropped();
      bounded += readsBounds ? numbers.bounded(row) : 0;
      add(one.reading(), row);
      covariates.add(one.reading());
    } else if (outcome instanceof Outcome.Located located && listed.size() < MAX_IDS) {
      listed.add(located.location().sensor());
    } else if (outcome instanceof Outcome.Skipped skipped && skipped.filtered()) {
      filtered++;
    }
  }

  private void add(Reading reading, Row row) {
    if (!reading.isPlaced()) {
      if (listed.contains(reading.sensor())) {
        joined++;
      } else if (unlisted.size() < IDS_COMPARED) {
        unlisted.add(reading.sensor());
      }
    } else {
      joined++;
    }
    if (!input.sensor().isEmpty() && replacements.changes(reading)) {
      if (replaced++ == 0) {
        firstReplacement = row.origin() + ", of sensor " + Text.quote(reading.sensor());
        firstReplacedTime = reading.time() - input.cleaning().shift();
      }
      boolean autumn =
          reading.time() != Windows.NONE
              && isAutumnNight(reading.time() - input.cleaning().shift());
      replacedInAutumnNight += autumn ? 1 : 0;
    }
  }

  /** The small hours of the Sundays on which Europe and North America put clocks back. */
  private static boolean isAutumnNight(long time) {
    ZonedDateTime local = Instant.ofEpochMilli(time).atZone(ZoneOffset.UTC);
    int day = local.getMonthValue() * 100 + local.getDayOfMonth();
    return local.getDayOfWeek() == DayOfWeek.SUNDAY
        && local.getHour() <= 3
        && day >= 1025
        && day <= 1107;
  }

  /** The first time that came twice, if all that did lie in the night when clocks go back. */
  public Optional<Instant> repeatedHour() {
    return replaced > 0 && replaced == replacedInAutumnNight && !input.times().hasClockChanges()
        ? Optional.of(Instant.ofEpochMilli(firstReplacedTime))
        : Optional.empty();
  }

  /** What a summary should add, in sentences. */
  public List<String> findings() {
    List<String> lines = new ArrayList<>();
    if (filtered > 0) {
      lines.add(
          count(filtered) + " of the skipped rows were left out by input.keep or input.drop.");
    }
    if (dropped > 0) {
      lines.add(
          count(dropped) + " values outside input.valid were dropped from rows that were used.");
    }
    if (bounded > 0) {
      lines.add(
          count(bounded)
              + " values lay beyond a limit of detection. One below a limit counts as half of it,"
              + " and one above as the limit.");
    }
    replaced().ifPresent(lines::add);
    unjoined().ifPresent(lines::add);
    lines.addAll(covariates.findings());
    return lines;
  }

  /** How many rows replaced a different value, and the likely cause. */
  public Optional<String> replaced() {
    return replaced == 0
        ? Optional.empty()
        : Optional.of(
            (replacements.isExact() ? "" : "At least ")
                + count(replaced)
                + " of the used rows replaced a different value for the same sensor, time and"
                + " position. The first is "
                + Text.printable(firstReplacement)
                + ". "
                + cause());
  }

  private String cause() {
    if (input.time().isEmpty()) {
      return "If the rows are of different times, set input.time.";
    }
    if (repeatedHour().isPresent()) {
      return "They lie in the night when clocks go back: set input.zone, such as Europe/Berlin.";
    }
    return (2 * replaced >= used
            ? "input.time may lack the time of day. Or, if"
            : "Unless these are corrections: if")
        + " a site has several instruments or depths, add their column to input.instrument, or"
        + " choose one with input.keep.";
  }

  /** An id from each side, if some of the readings' are not in the station list. */
  public Optional<String> unjoined() {
    if (unlisted.isEmpty() || listed.isEmpty() || listed.size() == MAX_IDS) {
      return Optional.empty();
    }
    String example = unlisted.iterator().next();
    return Optional.of(
        (joined == 0
                ? "No id of the readings is"
                : count(unlisted.size())
                    + (unlisted.size() == IDS_COMPARED ? " or more" : "")
                    + " of the readings' ids are not")
            + " among the station list's usable rows. The readings have "
            + Text.quote(example)
            + ", and the nearest in the list is "
            + Text.quote(
                Text.nearest(example, listed.stream().limit(IDS_COMPARED).toList()).orElseThrow())
            + ". If they are spelled differently, set locations.match or locations.strip.");
  }

  private static String count(long count) {
    return String.format(Locale.ROOT, "%,d", count);
  }
}
