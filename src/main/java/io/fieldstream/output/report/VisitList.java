package io.fieldstream.output.report;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import io.fieldstream.config.Config;
import io.fieldstream.config.FieldConfig;
import io.fieldstream.faults.FaultRules;
import io.fieldstream.model.patch.Instruction.Action;
import io.fieldstream.model.quality.WrongClock;
import io.fieldstream.note.Ruling;
import io.fieldstream.output.report.Visit.Verdict;
import io.fieldstream.window.Windows;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Gives each sensor its verdict as of one window, and ranks them by what is wrong then. */
public final class VisitList {
  /** The share of its windows in doubt from which a sensor's past faults are worth a visit. */
  private static final double DOUBTFUL = 0.05;

  private static final double PATCHY = 0.7;

  /**
   * A sensor that has had outliers is erratic while it scatters this many times as much as most.
   */
  private static final double SCATTERED = 4;

  /** Outliers are over after this many of their usual gaps, and at least so many windows. */
  private static final int QUIET_GAPS = 3;

  private static final int QUIET_WINDOWS = 24;

  private record Finding(String variable, VariableRecord record, Verdict verdict, long inDoubt) {}

  private record Ranked(Visit visit, double badness) {}

  private final SensorRecords records;
  private final Config config;
  private final long from;
  private final long until;
  private final Attendance.Presence network;
  private final Map<String, List<Ruling>> notes;
  private final Set<String> erring;
  private final Map<String, Double> usualNoise;
  private final Map<String, Double> usualScatter = new HashMap<>();

  /**
   * A list over the windows from one to another, both included.
   *
   * @param notes those in force now
   * @param erring the sensors that have an open incident for outliers
   * @param usualNoise a sound sensor's, by variable, for where the latest errors do not tell
   */
  public VisitList(
      SensorRecords records,
      long from,
      long until,
      List<Ruling> notes,
      Set<String> erring,
      Map<String, Double> usualNoise) {
    this.records = records;
    config = records.config;
    this.from = from;
    this.until = until;
    network = records.attendance.network().within(from, until);
    this.notes = notes.stream().collect(Collectors.groupingBy(Ruling::sensor));
    this.erring = erring;
    this.usualNoise = usualNoise;
  }

  /** The sensor of an incident's record, if it is open and for outliers. */
  public static Stream<String> erring(JsonNode incident) {
    return incident.path("active").asBoolean() && incident.path("reason").asText().equals("outlier")
        ? incident.path("sensors").valueStream().map(JsonNode::asText)
        : Stream.empty();
  }

  /** Every sensor, the worst first. */
  public List<Visit> visits() {
    return Stream.of(
            records.attendance.sensors().keySet(),
            records.variables.keySet(),
            records.rejections.keySet())
        .flatMap(Set::stream)
        .distinct()
        .map(this::rank)
        .sorted(
            Comparator.comparingDouble(Ranked::badness)
                .reversed()
                .thenComparing(ranked -> ranked.visit.sensor()))
        .map(Ranked::visit)
        .toList();
  }

  private Ranked rank(String sensor) {
    Attendance.Presence all =
        records.attendance.sensors().getOrDefault(sensor, new Attendance.Presence());
    SensorRecords.Rejections rejections =
        records.rejections.getOrDefault(sensor, new SensorRecords.Rejections());
    Map<String, VariableRecord> own =
        records.variables.getOrDefault(sensor, Map.of("", new VariableRecord()));
    boolean allRejected =
        rejections.count > 0
            && all.readings <= rejections.afterUse
            && !records.variables.containsKey(sensor)
            && (all.readings == 0 || records.attendance.countsReadings());
    Attendance.Presence presence =
        allRejected ? new Attendance.Presence() : all.within(from, until);
    double uptime =
        allRejected ? 0 : (double) presence.count / network.between(presence.first, Windows.END);
    List<Finding> findings =
        own.entrySet().stream()
            .map(
                entry ->
                    judge(sensor, entry.getKey(), entry.getValue(), presence, uptime, allRejected))
            .sorted(
                Comparator.comparing(Finding::verdict)
                    .thenComparingLong(finding -> -finding.inDoubt)
                    .thenComparingInt(finding -> config.variables().indexOf(finding.variable)))
            .toList();
    Finding worst = findings.get(0);
    Visit visit =
        new Visit(
            sensor,
            worst.verdict,
            uptime,
            presence.count,
            presence.last == Long.MIN_VALUE ? Optional.empty() : start(presence.last),
            worst.variable,
            hasNoSteadyOffset(worst) ? OptionalDouble.empty() : worst.record.offset(),
            worst.record.noise(),
            worst.variable.isEmpty() ? "" : records.quantity(worst.variable).unit(),
            own.values().stream().mapToInt(VariableRecord::raised).sum(),
            worst.inDoubt,
            (evidence(worst, presence) + others(findings) + inWords(rejections, worst.verdict))
                .strip(),
            since(worst, presence).stream().boxed().findFirst().flatMap(this::start),
            rejections.count,
            worst.record.position,
            findings.stream()
                .filter(finding -> finding.verdict.needsVisit() && !finding.variable.isEmpty())
                .map(Finding::variable)
                .toList());
    return new Ranked(visit, badness(worst, presence, Double.isNaN(uptime) ? 1 : uptime));
  }

  /** What is wrong now comes first: wrong values by how far off they are, then no values. */
  private double badness(Finding finding, Attendance.Presence presence, double uptime) {
    double doubt = (double) finding.inDoubt / Math.max(1, presence.count);
    return switch (finding.verdict) {
      case STUCK -> 5.5 + doubt / 10;
      case BIASED ->
          isSlight(finding) ? 3.5 + doubt / 4 : 6 - 10 / (10 + size(finding)) + doubt / 10;
      case ERRATIC -> 6 - 10 / (10 + scatter(finding.variable, finding.record)) + doubt / 10;
      case REJECTED -> 4.75;
      case SILENT -> 4 + uptime / 2;
      case RECOVERED -> 3 + doubt / 4;
      case PATCHY -> 2 - uptime;
      case OK -> doubt;
      case MUTED -> -1;
      case RETIRED -> -2;
    };
  }

  /** Whether a bias is small enough to be the site's own weather. The fixed model's never is. */
  private boolean isSlight(Finding finding) {
    return config.field().filter(FieldConfig::learns).isPresent()
        && !hasWrongClock(finding.record)
        && size(finding) < config.alerts().orElse(FaultRules.DEFAULT).threshold();
  }

  /** The learned model gives a correction whenever one would do. */
  private boolean hasNoSteadyOffset(Finding finding) {
    return finding.verdict == Verdict.BIASED
        && config.field().filter(FieldConfig::learns).isPresent()
        && requireNonNull(finding.record.standing.get("bias")).correction().isEmpty();
  }

  private static boolean hasWrongClock(VariableRecord record) {
    return WrongClock.isNamedBy(requireNonNull(record.standing.get("bias")).evidence());
  }

  /** How far off a biased sensor is, in a sound one's errors. */
  private double size(Finding finding) {
    VariableRecord.Standing bias = requireNonNull(finding.record.standing.get("bias"));
    double correction = Math.abs(bias.correction().orElse(0));
    double usual = usualScatter.computeIfAbsent(finding.variable, records::usualScatter);
    return Math.max(
        Math.max(bias.score(), scatter(finding.variable, finding.record)),
        correction == 0
            ? 0
            : correction / (usual > 0 ? usual : usualNoise.getOrDefault(finding.variable, 0.0)));
  }

  /**
   * How many times as much as most sensors' its latest errors scatter; zero if that is not known.
   */
  private double scatter(String variable, VariableRecord record) {
    double usual = usualScatter.computeIfAbsent(variable, records::usualScatter);
    return usual == 0 ? 0 : record.recent.scatter().orElse(0) / usual;
  }

  private Finding judge(
      String sensor,
      String variable,
      VariableRecord record,
      Attendance.Presence presence,
      double uptime,
      boolean allRejected) {
    long outliers = record.windowsUnder(presence, Set.of("outlier"));
    long inDoubt = record.windowsUnder(presence, Set.of("outlier", "stuck", "bias"));
    double enough = Math.max(2, DOUBTFUL * presence.count);
    boolean frequent =
        outliers >= Math.min(enough, Math.max(1.0, (double) presence.count))
            && presence.between(record.lastOutlier().orElse(Windows.END), Windows.END)
                <= Math.max(QUIET_WINDOWS, QUIET_GAPS * presence.count / outliers);
    boolean erratic =
        frequent
            || (record.outliers() > 1 && scatter(variable, record) >= SCATTERED)
            || (erring.contains(sensor) && record.lastOutlier().isPresent());
    boolean intermittent = uptime < PATCHY && record.hasEnded("silent");
    List<Ruling> own =
        notes.getOrDefault(sensor, List.of()).stream()
            .filter(note -> note.covers(variable))
            .toList();
    Verdict verdict;
    if (own.stream().anyMatch(note -> note.action().retires())) {
      verdict = Verdict.RETIRED;
    } else if (own.stream().anyMatch(Ruling::pauses)) {
      verdict = Verdict.MUTED;
    } else if (allRejected) {
      verdict = Verdict.REJECTED;
    } else if (record.standing.containsKey("silent")
        ? !intermittent
        : isLongGone(presence, record) || isAlwaysLate(presence, record)) {
      verdict = Verdict.SILENT;
    } else if (record.standing.containsKey("stuck")) {
      verdict = Verdict.STUCK;
    } else if (record.standing.containsKey("bias")) {
      verdict =
          erratic && record.errsBothWays() && !hasWrongClock(record)
              ? Verdict.ERRATIC
              : Verdict.BIASED;
    } else if (erratic && !isMended(record, own)) {
      verdict = Verdict.ERRATIC;
    } else if (inDoubt >= enough) {
      verdict = Verdict.RECOVERED;
    } else {
      verdict = uptime < PATCHY ? Verdict.PATCHY : Verdict.OK;
    }
    return new Finding(variable, record, verdict, inDoubt);
  }

  /** Whether a note has accounted for the sensor since its last outlier. */
  private static boolean isMended(VariableRecord record, List<Ruling> notes) {
    return notes.stream()
        .anyMatch(
            note ->
                note.action() == Action.REAL
                    || note.first() >= record.lastOutlier().orElse(Windows.END));
  }

  /**
   * Whether a sensor without an alert for its silence is silent all the same: it has been away for
   * longer than it was there. Alerts do not miss a sensor with one reading, and in the end they
   * forget any.
   */
  private boolean isLongGone(Attendance.Presence presence, VariableRecord record) {
    long missed = presence.count == 0 ? 0 : network.between(presence.last + 1, Windows.END);
    return missed >= config.alerts().orElse(FaultRules.DEFAULT).silentWindows()
        && (record.wasSilentAfter(presence.last)
            || (missed > presence.count && record.raised() > 0));
  }

  /**
   * Whether readings of a sensor have come only as revisions, which raise and clear no alert. Its
   * clock may be hours behind.
   */
  private boolean isAlwaysLate(Attendance.Presence presence, VariableRecord record) {
    long latest = record.recent.latest();
    VariableRecord.Standing silence = record.standing.get("silent");
    return until != Windows.END
        && config.alerts().isPresent()
        && latest != Windows.NONE
        && network.between(Math.max(latest, presence.last) + 1, Windows.END)
            >= config.alerts().orElseThrow().silentWindows() + (silence == null ? 1L : 0L)
        && (silence == null
            ? record.raised() == 0 && presence.count > 1
            : latest >= silence.since());
  }

  private OptionalLong since(Finding finding, Attendance.Presence presence) {
    VariableRecord record = finding.record;
    return switch (finding.verdict) {
      case STUCK -> OptionalLong.of(requireNonNull(record.standing.get("stuck")).since());
      case BIASED -> OptionalLong.of(requireNonNull(record.standing.get("bias")).since());
      case ERRATIC -> record.firstOutlier();
      case SILENT -> OptionalLong.of(record.lastBeforeSilence(presence));
      default -> record.lastFault().stream().mapToLong(VariableRecord.Spell::from).findFirst();
    };
  }

  private String evidence(Finding finding, Attendance.Presence presence) {
    VariableRecord record = finding.record;
    return switch (finding.verdict) {
      case STUCK -> dated(requireNonNull(record.standing.get("stuck")));
      case BIASED -> dated(requireNonNull(record.standing.get("bias")));
      case ERRATIC ->
          record.outliersInWords()
              + (scatter(finding.variable, record) < SCATTERED
                  ? ""
                  : " Its latest errors scatter "
                      + Math.round(scatter(finding.variable, record))
                      + " times as much as most sensors'.");
      case SILENT ->
          isAlwaysLate(presence, record)
              ? "Its readings, the last from "
                  + config.windows().start(record.recent.latest())
                  + ", come after their windows have closed, and so are not judged. Check its"
                  + " clock, its time zone and its link."
              : "Its last reading was in the window from "
                  + config.windows().start(record.lastBeforeSilence(presence))
                  + "."
                  + Stream.of("stuck", "bias")
                      .filter(record.standing::containsKey)
                      .findFirst()
                      .map(
                          reason ->
                              " It was faulty before that: "
                                  + requireNonNull(record.standing.get(reason)).evidence())
                      .orElse("");
      case REJECTED -> "";
      case MUTED -> "A note has its readings left out for now.";
      case RETIRED -> "A note says that it is retired or replaced.";
      case PATCHY -> "It often sends nothing. " + past(record);
      case RECOVERED, OK -> past(record);
    };
  }

  /** An alert's grounds are those of its time, and a correction may have aged since. */
  private String dated(VariableRecord.Standing alert) {
    return start(alert.raised()).map(start -> "Found at " + start + ": ").orElse("")
        + alert.evidence();
  }

  /** What is wrong with a sensor's other variables, unless they have all fallen silent together. */
  private static String others(List<Finding> findings) {
    return findings.stream().allMatch(finding -> finding.verdict.compareTo(Verdict.REJECTED) >= 0)
        ? ""
        : findings.stream()
            .skip(1)
            .filter(finding -> finding.verdict.needsVisit())
            .map(finding -> " Its " + finding.variable + " is " + finding.verdict + ".")
            .collect(Collectors.joining());
  }

  /** A fault that is over is dated, and its grounds are left out: they would read as advice. */
  private String past(VariableRecord record) {
    if (record.standing.containsKey("outlier")) {
      return "Its latest reading is an outlier.";
    }
    return record
        .lastFault()
        .flatMap(
            spell ->
                start(spell.from())
                    .map(
                        start ->
                            "No alert for its values stands now. The last ("
                                + spell.reason()
                                + ") lasted from "
                                + start
                                + " to "
                                + config.windows().start(spell.to())
                                + "."))
        .orElse("");
  }

  private static String inWords(SensorRecords.Rejections rejections, Verdict verdict) {
    return verdict != Verdict.REJECTED && (verdict != Verdict.SILENT || rejections.count == 0)
        ? ""
        : String.format(
            Locale.ROOT,
            " %,d of its rows %s rejected, the last as %s: %s.",
            rejections.count,
            rejections.count == 1 ? "was" : "were",
            rejections.reason,
            rejections.detail);
  }

  private Optional<Instant> start(long window) {
    return Optional.ofNullable(config.windows().start(window));
  }
}
