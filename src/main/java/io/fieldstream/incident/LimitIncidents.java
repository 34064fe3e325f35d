package io.fieldstream.incident;

import static java.util.Objects.requireNonNull;

import io.fieldstream.avro.IncidentRecord;
import io.fieldstream.config.Config;
import io.fieldstream.config.Durations;
import io.fieldstream.config.Following;
import io.fieldstream.config.WarningRule;
import io.fieldstream.kriging.Quantity;
import io.fieldstream.model.Bytes;
import io.fieldstream.output.results.WindowLabel;
import io.fieldstream.question.period.Subject;
import io.fieldstream.window.Windows;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/**
 * Turns one rule's chances into incidents, a window at a time.
 *
 * <p>Places that pass the limit in the same window are one incident. A place that passes it later
 * starts another, unless it lies next to one that is in force: then it joins that, and the incident
 * is told again with all its places, at most every few hours. An incident ends when each of its
 * places has been well clear of the limit for two windows.
 */
public final class LimitIncidents {
  public static final String REASON = "limit";

  private static final int CLEAR_WINDOWS = 2;
  private static final Duration BETWEEN_UPDATES = Duration.ofHours(3);
  private static final int NAMED = 5;
  private static final int MAX_LISTED = 1000;
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("HH:mm 'on' d MMMM uuuu", Locale.ENGLISH);

  /** A place's value in this window, and the chance that it is past the limit. */
  public record Standing(double value, double chance) {}

  private static final class Open {
    String id = "";
    long since;
    long told;
    boolean grown;

    /** Its places, and for how many windows each has been clear. */
    final Map<Subject, Integer> places = new LinkedHashMap<>();
  }

  private final Config config;
  private final long window;
  private final List<Open> open = new ArrayList<>();
  private final List<IncidentRecord> records = new ArrayList<>();

  /** Carries on from {@link #state}, or from no bytes. */
  public LimitIncidents(Config config, long window, byte[] state) {
    this.config = config;
    this.window = window;
    if (state.length > 0) {
      Bytes.Reader in = new Bytes.Reader(state);
      open.addAll(in.getList(() -> read(in)));
    }
  }

  private static Open read(Bytes.Reader in) {
    Open incident = new Open();
    incident.id = in.getText();
    incident.since = in.getLong();
    incident.told = in.getLong();
    incident.grown = in.getFlag();
    for (int left = in.getInt(); left > 0; left--) {
      incident.places.put(Subject.read(in), in.getInt());
    }
    return incident;
  }

  /** What the next window starts from; no bytes if nothing is in force. */
  public byte[] state() {
    Bytes.Writer out = new Bytes.Writer();
    out.putList(
        open,
        incident -> {
          out.putText(incident.id)
              .putLong(incident.since)
              .putLong(incident.told)
              .putFlag(incident.grown)
              .putInt(incident.places.size());
          incident.places.forEach(
              (place, clear) -> {
                place.write(out);
                out.putInt(clear);
              });
        });
    return open.isEmpty() ? new byte[0] : out.toBytes();
  }

  /** Ends what is in force, since its rule is gone. */
  public List<IncidentRecord> withdraw() {
    open.forEach(
        incident ->
            add(
                incident,
                false,
                List.copyOf(incident.places.keySet()),
                "The warning for "
                    + some(List.copyOf(incident.places.keySet()))
                    + " is withdrawn, since its rule was removed."));
    open.clear();
    return records;
  }

  /**
   * The incidents that start, spread or end.
   *
   * @param standings of the places of which something is known
   * @param neighbours those of each place that there is
   */
  public List<IncidentRecord> take(
      WarningRule rule, Map<Subject, Standing> standings, Map<Subject, List<Subject>> neighbours) {
    Set<Subject> fresh = new LinkedHashSet<>();
    standings.forEach(
        (place, standing) -> {
          if (standing.chance >= rule.chance()
              && open.stream().noneMatch(one -> one.places.containsKey(place))) {
            fresh.add(place);
          }
        });
    for (Open incident : List.copyOf(open)) {
      for (boolean joined = true; joined; ) {
        List<Subject> next =
            fresh.stream()
                .filter(
                    place ->
                        neighbours.getOrDefault(place, List.of()).stream()
                            .anyMatch(incident.places::containsKey))
                .toList();
        next.forEach(place -> incident.places.put(place, 0));
        next.forEach(fresh::remove);
        joined = !next.isEmpty();
        incident.grown |= joined;
      }
      follow(incident, rule, standings, neighbours.keySet());
    }
    if (!fresh.isEmpty()) {
      Open incident = new Open();
      incident.id =
          REASON
              + "/"
              + WindowLabel.of(config.windows(), window, true)
                  .key(WindowLabel.escape(rule.variable()), rule.name());
      incident.since = window;
      fresh.forEach(place -> incident.places.put(place, 0));
      open.add(incident);
      tell(incident, rule, standings, "");
    }
    return records;
  }

  private void follow(
      Open incident, WarningRule rule, Map<Subject, Standing> standings, Set<Subject> known) {
    incident.places.replaceAll(
        (place, clear) -> {
          Standing standing = standings.get(place);
          if (standing == null) {
            return known.contains(place) ? clear : CLEAR_WINDOWS;
          }
          // A place that has cleared stays so until it would raise a warning again.
          double ending = clear >= CLEAR_WINDOWS ? rule.chance() : Math.min(0.3, rule.chance() / 2);
          return standing.chance < ending ? Math.min(CLEAR_WINDOWS, clear + 1) : 0;
        });
    if (incident.places.values().stream().allMatch(clear -> clear >= CLEAR_WINDOWS)) {
      open.remove(incident);
      List<Subject> all = List.copyOf(incident.places.keySet());
      add(
          incident,
          false,
          all,
          what(rule)
              + (rule.ahead() > 0 ? " is no longer forecast to be " : " is no longer ")
              + limit(rule)
              + " in "
              + some(all)
              + when(0)
              + ".");
    } else if (incident.grown
        && window - incident.told >= Following.cadence(config.windows()).windows(BETWEEN_UPDATES, 1)
        && incident.places.keySet().stream()
            .map(standings::get)
            .anyMatch(standing -> standing != null && standing.chance >= rule.chance())) {
      tell(incident, rule, standings, "The warning has spread. ");
    }
  }

  private void tell(
      Open incident, WarningRule rule, Map<Subject, Standing> standings, String opening) {
    List<Subject> places =
        incident.places.keySet().stream()
            .filter(
                place ->
                    standings.containsKey(place)
                        && requireNonNull(incident.places.get(place)) < CLEAR_WINDOWS)
            .sorted(
                Comparator.comparingDouble(
                    place -> (rule.above() ? -1 : 1) * requireNonNull(standings.get(place)).value))
            .toList();
    if (places.isEmpty()) {
      return;
    }
    Standing worst = requireNonNull(standings.get(places.get(0)));
    long percent = Math.round(100 * worst.chance);
    incident.told = window;
    incident.grown = false;
    add(
        incident,
        true,
        places,
        opening
            + what(rule)
            + (rule.ahead() > 0 ? " is forecast to be " : " is ")
            + limit(rule)
            + " in "
            + some(places)
            + when(rule.ahead())
            + ": "
            + amount(
                new BigDecimal(worst.value)
                    .round(new MathContext(Math.abs(worst.value) < 100 ? 3 : 4)),
                rule)
            + (places.size() > 1 ? " in " + places.get(0).name() : "")
            + ", with a chance of "
            + (percent > 99 ? "over 99" : percent)
            + "% that the limit is passed.");
  }

  private Quantity quantity(WarningRule rule) {
    return config.quantities().get(config.variables().indexOf(rule.variable()));
  }

  private String what(WarningRule rule) {
    return rule.over() == 1
        ? rule.variable()
        : "The "
            + Durations.spell(rule.over() * Following.cadence(config.windows()).millis())
            + (quantity(rule).summed() ? " total of " : " mean of ")
            + rule.variable();
  }

  private String limit(WarningRule rule) {
    return (rule.above() ? "above " : "below ") + amount(BigDecimal.valueOf(rule.limit()), rule);
  }

  private String amount(BigDecimal value, WarningRule rule) {
    return (value.stripTrailingZeros().toPlainString() + " " + quantity(rule).unit()).strip();
  }

  private String when(int ahead) {
    Instant start = config.windows().start(window + ahead);
    ZoneId zone = config.questions().zone();
    return start == null
        ? ""
        : " from "
            + TIME.format(start.atZone(zone))
            + " ("
            + (zone.equals(ZoneOffset.UTC) ? "UTC" : zone)
            + ")";
  }

  private static String some(List<Subject> places) {
    return Troubles.some(places.stream().map(Subject::name).toList(), NAMED);
  }

  private void add(Open incident, boolean active, List<Subject> places, String text) {
    Windows windows = config.windows();
    IncidentRecord record =
        new IncidentRecord(
            incident.id,
            active,
            REASON,
            List.of(),
            text,
            100.0,
            windows.start(incident.since),
            windows.start(window),
            windows.end(window),
            true);
    record.setPlaces(places.stream().limit(MAX_LISTED).map(Subject::name).toList());
    records.add(record);
  }
}
