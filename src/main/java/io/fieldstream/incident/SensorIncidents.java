package io.fieldstream.incident;

import static java.util.Objects.requireNonNull;

import io.fieldstream.avro.AlertRecord;
import io.fieldstream.avro.IncidentRecord;
import io.fieldstream.config.Config;
import io.fieldstream.config.FieldConfig;
import io.fieldstream.faults.FaultRules;
import io.fieldstream.model.quality.Watch;
import io.fieldstream.model.quality.Withdrawal;
import io.fieldstream.note.Ruling;
import io.fieldstream.output.results.WindowLabel;
import io.fieldstream.stored.OpenIncident;
import io.fieldstream.stored.Outage;
import io.fieldstream.stored.SensorTrouble;
import io.fieldstream.stored.Symptom;
import io.fieldstream.window.Windows;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Turns one window's alerts into incidents: one for a sensor, whatever its variables and reasons,
 * and one for an outage, in which several fall silent together.
 */
public final class SensorIncidents {
  private static final int OUTAGE_SENSORS = 3;
  private static final int MAX_LISTED = 1000;

  /**
   * Wrong values must stay away for this many windows, so that a sensor that flickers is one
   * incident.
   */
  private static final int CLEAN_WINDOWS = 3;

  /** Windows in which a sensor strays take as many clean ones to make up for, up to this many. */
  private static final int MOST_AGAINST = 5;

  /** Outliers are worth a visit if this many come within a time, or if one has this score. */
  private static final int OUTLIERS = 3;

  private static final Duration OUTLIERS_WITHIN = Duration.ofDays(1);
  private static final int OUTLIERS_WITHIN_WINDOWS = 24;
  private static final double ABSURD_SCORE = Watch.ABSURD;

  private static final Duration RETIRE_AFTER = Duration.ofDays(7);
  private static final int RETIRE_AFTER_WINDOWS = 6;

  private final Windows windows;
  private final long window;
  private final long retireAfter;
  private final long outliersWithin;
  private final Rules rules;
  private final NavigableMap<String, SensorTrouble> sensors;
  private final NavigableMap<String, Outage> outages;

  private final List<IncidentRecord> records = new ArrayList<>();
  private Map<String, List<Ruling>> notes = Map.of();
  private boolean isBlank;
  private Straying straying = Straying.NONE;

  /** The words for an incident's end, and whether they fall short of calling the sensor sound. */
  private record Ending(String text, boolean setAside) {}

  /**
   * What the alerts mean.
   *
   * @param silentWindows the windows without a reading after which a sensor is called silent
   * @param tellsEveryOutlier whether one outlier is an incident, however small
   */
  public record Rules(int silentWindows, boolean tellsEveryOutlier) {
    /** The fixed model tells of every outlier, as does one that cannot follow a sensor in time. */
    public static Rules of(Config config) {
      return new Rules(
          config.alerts().orElse(FaultRules.DEFAULT).silentWindows(),
          config.field().filter(FieldConfig::learns).isEmpty()
              || config.input().sensor().isEmpty()
              || config.windows() instanceof Windows.All);
    }
  }

  /** It changes the two maps, which are what the next window starts from. */
  public SensorIncidents(
      Windows windows,
      Rules rules,
      long window,
      NavigableMap<String, SensorTrouble> sensors,
      NavigableMap<String, Outage> outages) {
    this.windows = windows;
    this.rules = rules;
    this.window = window;
    outliersWithin =
        Math.max(
            OUTLIERS_WITHIN_WINDOWS,
            OUTLIERS_WITHIN.toMillis() / Math.max(1, windows.advanceMillis()));
    this.sensors = sensors;
    this.outages = outages;
    retireAfter =
        Math.max(
            RETIRE_AFTER_WINDOWS, RETIRE_AFTER.toMillis() / Math.max(1, windows.advanceMillis()));
  }

  /** The incidents that start, change or end with these alerts, the worst first. */
  public List<IncidentRecord> take(
      List<AlertRecord> alerts, Circumstances circumstances, Straying strays) {
    straying = strays;
    notes = circumstances.notes().stream().collect(Collectors.groupingBy(Ruling::sensor));

    for (AlertRecord alert : alerts) {
      Troubles.note(
          sensors.computeIfAbsent(alert.getSensor(), sensor -> SensorTrouble.newBuilder().build()),
          alert,
          window);
    }
    endOutages();
    startOutage();
    // A network that never has more sensors must do with thin windows.
    isBlank = circumstances.isBlank() || (circumstances.isThin() && !outages.isEmpty());
    sensors.forEach(this::judge);
    sensors.values().removeIf(this::isForgettable);
    records.sort(Comparator.comparingDouble(IncidentRecord::getSeverity).reversed());
    return records;
  }

  private List<Ruling> notesOn(String sensor) {
    return notes.getOrDefault(sensor, List.of());
  }

  /** Whether a note has the readings set aside that would show how the sensor's trouble stands. */
  private boolean isPaused(String sensor, SensorTrouble trouble) {
    return notesOn(sensor).stream()
        .anyMatch(note -> note.pauses() && Troubles.concernsIncident(note, trouble));
  }

  private boolean isGone(String sensor, SensorTrouble trouble) {
    return trouble.getRetired()
        || (!isPaused(sensor, trouble)
            && Troubles.silentSince(trouble).stream()
                .anyMatch(since -> window - since >= retireAfter));
  }

  /**
   * An outage ends when most of its sensors are back. Those still silent then get incidents of
   * their own.
   */
  private void endOutages() {
    for (Outage outage : List.copyOf(outages.values())) {
      long started = outage.getIncident().getWindow();
      List<SensorTrouble> members = new ArrayList<>();
      long retired = 0;
      for (Map.Entry<String, SensorTrouble> entry : sensors.entrySet()) {
        SensorTrouble trouble = entry.getValue();
        if (!Objects.equals(trouble.getOutage(), started)) {
          continue;
        }
        if (Troubles.silentSince(trouble).isEmpty() && !trouble.getRetired()) {
          trouble.setOutage(null);
          outage.setNoted(outage.getNoted() + (trouble.getWithdrawal().isEmpty() ? 0 : 1));
        } else {
          members.add(trouble);
          retired += isGone(entry.getKey(), trouble) ? 1 : 0;
        }
      }
      long silent = members.size() - retired;
      if (silent < OUTAGE_SENSORS && 2 * silent < outage.getCount()) {

        members.forEach(trouble -> trouble.setOutage(null));
        outages.remove(Long.toString(started));
        long back = outage.getCount() - silent - retired - outage.getNoted();
        add(
                "outage",
                outage.getIncident(),
                false,
                outage.getSensors(),
                "Of the "
                    + outage.getCount()
                    + " sensors that fell silent together, "
                    + back
                    + " report again"
                    + (retired == 0
                        ? "."
                        : ", and "
                            + retired
                            + " have been gone so long that they are taken as retired.")
                    + (outage.getNoted() == 0
                        ? ""
                        : " Notes account for " + outage.getNoted() + "."))
            .setSetAside(2 * back <= outage.getCount());
      }
    }
  }

  /**
   * Sensors report at different moments, so those that follow within a window belong to the same
   * outage.
   */
  private void startOutage() {
    List<String> fallen =
        sensors.entrySet().stream()
            .filter(entry -> Troubles.silentSince(entry.getValue()).equals(OptionalLong.of(window)))
            .map(Map.Entry::getKey)
            .toList();
    long unusual =
        fallen.stream()
            .filter(sensor -> Troubles.isSilenceNews(requireNonNull(sensors.get(sensor)), window))
            .count();
    Outage outage = outages.get(Long.toString(window - 1));
    if (outage == null && unusual >= OUTAGE_SENSORS) {
      Symptom first =
          requireNonNull(sensors.get(fallen.get(0))).getSymptoms().stream()
              .filter(symptom -> symptom.getReason().equals(Troubles.SILENT))
              .findFirst()
              .orElseThrow();
      outage =
          new Outage(
              new OpenIncident(
                  window,
                  Troubles.SILENT,
                  80 + 19.0 * fallen.size() / (20 + fallen.size()),
                  first.getVariable(),
                  first.getOnset()),
              List.of(),
              0,
              0);
      outages.put(Long.toString(window), outage);
      add(
          "outage",
          outage.getIncident(),
          true,
          fallen.stream().limit(MAX_LISTED).toList(),
          fallen.size()
              + " sensors have stopped reporting together: "
              + Troubles.some(fallen, 5)
              + ". Check what they share, such as a gateway or a power supply.");
    }
    if (outage != null) {
      long started = outage.getIncident().getWindow();
      fallen.forEach(sensor -> requireNonNull(sensors.get(sensor)).setOutage(started));
      outage.setSensors(
          Stream.concat(outage.getSensors().stream(), fallen.stream())
              .distinct()
              .limit(MAX_LISTED)
              .toList());
      outage.setCount(outage.getCount() + fallen.size());
    }
  }

  private void judge(String sensor, SensorTrouble trouble) {
    if (!trouble.getOutliers().isEmpty()) {
      trouble.setOutliers(
          trouble.getOutliers().stream().filter(at -> window - at < outliersWithin).toList());
    }
    if (trouble.getSymptoms().isEmpty() && trouble.getIncident() == null) {
      return;
    }
    List<Symptom> news =
        Troubles.news(trouble, window, retireAfter).stream()
            .filter(
                symptom ->
                    notesOn(sensor).stream()
                        .noneMatch(note -> note.pauses() && note.covers(symptom.getVariable())))
            .toList();
    boolean visit = news.stream().anyMatch(symptom -> isWorthAVisit(symptom, trouble));
    trouble.setCalm(calm(sensor, trouble));
    OpenIncident incident = trouble.getIncident();
    String subject = "sensor/" + WindowLabel.escape(sensor);
    if (visit) {
      // An incident from an earlier release has told of its faults without recording them.
      boolean inherited = incident != null && trouble.getTold().isEmpty();
      List<Symptom> worth =
          news.stream().filter(symptom -> isWorthAVisit(symptom, trouble)).toList();
      List<Symptom> fresh = Troubles.tell(trouble, worth);
      if (!fresh.isEmpty() && !inherited) {
        OpenIncident now =
            new OpenIncident(
                incident == null ? window : incident.getWindow(),
                worth.get(0).getReason(),
                Troubles.severity(worth.get(0)),
                fresh.get(0).getVariable(),
                fresh.get(0).getOnset());
        trouble.setIncident(now);
        trouble.setRetired(false);
        add(
            subject,
            now,
            true,
            List.of(sensor),
            incident == null
                ? Troubles.describe(sensor, worth) + repeats(trouble, worth) + lastReading(worth)
                : Troubles.describe(
                        sensor, Stream.concat(fresh.stream(), worth.stream()).distinct().toList())
                    + " This adds to its open incident.");
      }
    } else if (incident != null) {
      ending(sensor, trouble, news)
          .ifPresent(
              ending -> {
                trouble.setIncident(null);
                trouble.setTold(List.of());
                trouble.setOutliers(List.of());
                add(subject, incident, false, List.of(sensor), "Sensor " + sensor + ending.text)
                    .setSetAside(ending.setAside);
              });
    }
  }

  /**
   * The windows that speak for a sound sensor, less those since its last alert that speak against.
   */
  private int calm(String sensor, SensorTrouble trouble) {
    if (!trouble.getSymptoms().isEmpty() || isPaused(sensor, trouble)) {
      return Math.min(0, trouble.getCalm());
    }
    return isBlank
        ? trouble.getCalm()
        : Math.max(-MOST_AGAINST, trouble.getCalm() + (strays(sensor, trouble) ? -1 : 1));
  }

  private boolean strays(String sensor, SensorTrouble trouble) {
    return !rules.tellsEveryOutlier
        && Troubles.toldVariables(trouble)
            .anyMatch(variable -> straying.includes(sensor, variable));
  }

  private boolean isWorthAVisit(Symptom symptom, SensorTrouble trouble) {
    return !symptom.getReason().equals(Troubles.OUTLIER)
        || rules.tellsEveryOutlier
        || symptom.getSize() >= ABSURD_SCORE
        || window - symptom.getWindow() + 1 >= OUTLIERS
        || trouble.getOutliers().size() >= OUTLIERS;
  }

  private String lastReading(List<Symptom> symptoms) {
    Long onset = symptoms.get(0).getOnset();
    return onset != null
            && symptoms.get(0).getReason().equals(Troubles.SILENT)
            && windows.start(onset) != null
        ? " Its last reading was in the window from " + windows.start(onset) + "."
        : "";
  }

  private static String repeats(SensorTrouble trouble, List<Symptom> symptoms) {
    int count = trouble.getOutliers().size();
    return count > 1 && symptoms.get(0).getReason().equals(Troubles.OUTLIER)
        ? " It has had " + count + " outliers lately."
        : "";
  }

  /**
   * Why an incident ends now, if it does. A sensor that has died has no alert until it is called
   * silent, so wrong values are only over once that time too has passed without one.
   */
  private Optional<Ending> ending(String sensor, SensorTrouble trouble, List<Symptom> news) {
    String withdrawal =
        trouble.getWithdrawal().isEmpty() ? closingNote(sensor, trouble) : trouble.getWithdrawal();
    if (trouble.getSymptoms().isEmpty() && !withdrawal.isEmpty()) {
      return Optional.of(new Ending(" is no longer under alert. " + withdrawal, true));
    }
    if (news.isEmpty() && isGone(sensor, trouble)) {
      return Optional.of(new Ending(" has been silent so long that it is taken as retired.", true));
    }
    if (trouble.getTold().stream().allMatch(Troubles.SILENT::equals)
        && requireNonNull(trouble.getIncident()).getReason().equals(Troubles.SILENT)) {
      return Troubles.silentSince(trouble).isEmpty()
          ? Optional.of(new Ending(" reports again.", false))
          : Optional.empty();
    }
    return trouble.getCalm() >= CLEAN_WINDOWS + rules.silentWindows - 1L
        ? Optional.of(new Ending(" agrees with its neighbours again.", false))
        : Optional.empty();
  }

  /** What a note says that ends the incident though it finds no alert to withdraw; or nothing. */
  private String closingNote(String sensor, SensorTrouble trouble) {
    return notesOn(sensor).stream()
        .filter(note -> Troubles.coversIncident(note, trouble))
        .map(
            note ->
                switch (note.action()) {
                  case REPLACED -> Withdrawal.REPLACED.evidence();
                  case RETIRED -> Withdrawal.RETIRED.evidence();
                  case REAL -> Withdrawal.REAL.evidence();
                  case SERVICED ->
                      note.first()
                              > Math.max(
                                  trouble.getLastRaised(),
                                  requireNonNull(trouble.getIncident()).getWindow())
                          ? Withdrawal.SERVICED.evidence()
                          : "";
                  case MUTE, INVALID -> "";
                })
        .filter(words -> !words.isEmpty())
        .findFirst()
        .orElse("");
  }

  /**
   * Its habit of silence is kept for some times as long as it may be silent before it is retired.
   */
  private boolean isForgettable(SensorTrouble trouble) {
    return trouble.getSymptoms().isEmpty()
        && trouble.getIncident() == null
        && trouble.getOutage() == null
        && trouble.getOutliers().isEmpty()
        && (trouble.getSilences().isEmpty()
            || trouble.getRetired()
            || window - trouble.getLastReturn() > 4 * retireAfter);
  }

  private IncidentRecord add(
      String subject, OpenIncident incident, boolean active, List<String> concerned, String text) {
    Instant since = windows.start(incident.getWindow());
    IncidentRecord record =
        new IncidentRecord(
            subject + "/" + (since == null ? "all" : since),
            active,
            incident.getReason(),
            concerned,
            text,
            incident.getSeverity(),
            since,
            windows.start(window),
            windows.end(window),
            true);
    Long onset = incident.getOnset();
    record.setVariable(incident.getVariable());
    record.setOnset(onset == null ? null : windows.start(onset));
    records.add(record);
    return record;
  }
}
