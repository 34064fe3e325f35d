package io.fieldstream.incident;

import io.fieldstream.avro.AlertRecord;
import io.fieldstream.model.quality.Withdrawal;
import io.fieldstream.note.Ruling;
import io.fieldstream.output.results.AlertRecords;
import io.fieldstream.stored.OpenIncident;
import io.fieldstream.stored.SensorTrouble;
import io.fieldstream.stored.Symptom;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One sensor's alerts in force, and what they amount to. */
final class Troubles {
  static final String SILENT = "silent";
  static final String OUTLIER = "outlier";
  private static final int SILENCES_KEPT = 8;

  /** A sensor that has come back by itself this often is known to be intermittent. */
  private static final int HABIT = 2;

  private static final int DESCRIBED = 3;

  private Troubles() {}

  /** Takes an alert that was raised or cleared in a window. */
  static void note(SensorTrouble trouble, AlertRecord alert, long window) {
    OptionalLong silentSince = silentSince(trouble);
    List<Symptom> symptoms = new ArrayList<>(trouble.getSymptoms());
    boolean stood =
        symptoms.removeIf(
            one ->
                one.getVariable().equals(alert.getVariable())
                    && one.getReason().equals(alert.getReason()));
    boolean withdrawn = !alert.getActive() && Withdrawal.of(alert.getEvidence()).isPresent();
    trouble.setWithdrawal(withdrawn ? alert.getEvidence() : "");
    if (alert.getActive() && alert.getReason().equals(OUTLIER)) {
      trouble.setOutliers(
          Stream.concat(trouble.getOutliers().stream(), Stream.of(window)).distinct().toList());
    } else if (alert.getActive() && stood) {
      // A lasting alert is only raised again when its cause has been found.
      String fault = fault(alert.getVariable(), alert.getReason());
      trouble.setTold(
          trouble.getTold().stream()
              .map(one -> one.equals(fault) ? fault(alert.getVariable(), OUTLIER) : one)
              .toList());
    }
    if (alert.getActive()) {
      double size = Math.abs(alert.getReason().equals("bias") ? alert.getBias() : alert.getScore());
      symptoms.add(
          new Symptom(
              alert.getVariable(),
              alert.getReason(),
              alert.getEvidence(),
              size,
              window,
              AlertRecords.firstWindow(alert.getReason(), window, alert.getWindows())
                  - (alert.getReason().equals(SILENT) ? 1 : 0)));
      trouble.setLastRaised(window);
    }
    trouble.setSymptoms(symptoms);
    if (silentSince.isPresent() && silentSince(trouble).isEmpty()) {
      // The alerts forget a sensor in the end, which clears its silence without ending it.
      trouble.setRetired(alert.getWindows() > 0 && !withdrawn);
      List<Long> silences = new ArrayList<>(trouble.getSilences());
      silences.add(window - silentSince.getAsLong());
      trouble.setSilences(
          silences.subList(Math.max(0, silences.size() - SILENCES_KEPT), silences.size()));
      trouble.setLastReturn(window);
    }
  }

  /** Whether a note is about all that a sensor's incident has told of. */
  static boolean coversIncident(Ruling note, SensorTrouble trouble) {
    return note.variable().isEmpty()
        || (concernsIncident(note, trouble) && toldVariables(trouble).allMatch(note::covers));
  }

  /** Whether it is about any of that. */
  static boolean concernsIncident(Ruling note, SensorTrouble trouble) {
    return note.variable().isEmpty() || toldVariables(trouble).anyMatch(note::covers);
  }

  static Stream<String> toldVariables(SensorTrouble trouble) {
    return Stream.concat(
        trouble.getTold().stream()
            .filter(fault -> !fault.equals(SILENT))
            .map(fault -> fault.substring(fault.indexOf('/') + 1)),
        Stream.ofNullable(trouble.getIncident())
            .map(OpenIncident::getVariable)
            .filter(Objects::nonNull));
  }

  private static String fault(String variable, String reason) {
    return reason.equals(SILENT) ? SILENT : reason + "/" + variable;
  }

  /**
   * Records some symptoms as told, and returns those that had not been. An outlier adds nothing to
   * another fault of its variable.
   */
  static List<Symptom> tell(SensorTrouble trouble, List<Symptom> symptoms) {
    Set<String> told = new TreeSet<>(trouble.getTold());
    if (silentSince(trouble).isEmpty() && told.size() > 1) {
      told.remove(SILENT);
    }
    List<Symptom> fresh =
        symptoms.stream()
            .filter(one -> !told.contains(fault(one.getVariable(), one.getReason())))
            .toList();
    for (Symptom one : fresh) {
      told.add(fault(one.getVariable(), one.getReason()));
      told.add(fault(one.getVariable(), isSilence(one) ? SILENT : OUTLIER));
    }
    trouble.setTold(List.copyOf(told));
    return fresh;
  }

  /** The window in which it was first called silent, if it is. */
  static OptionalLong silentSince(SensorTrouble trouble) {
    if (trouble.getSymptoms().isEmpty()) {
      return OptionalLong.empty();
    }
    return trouble.getSymptoms().stream()
        .filter(Troubles::isSilence)
        .mapToLong(Symptom::getWindow)
        .min();
  }

  private static boolean isSilence(Symptom symptom) {
    return symptom.getReason().equals(SILENT);
  }

  /** An intermittent sensor's silence is news only when it lasts twice as long as its others. */
  static boolean isSilenceNews(SensorTrouble trouble, long window) {
    OptionalLong since = silentSince(trouble);
    return since.isPresent()
        && (trouble.getSilences().size() < HABIT
            || window - since.getAsLong() > 2 * Collections.max(trouble.getSilences()) + 1);
  }

  /** The symptoms that call for an incident of the sensor's own, the worst first. */
  static List<Symptom> news(SensorTrouble trouble, long window, long retireAfter) {
    // A variable that has been gone for long is retired, with all that was wrong with it.
    Set<String> gone =
        trouble.getSymptoms().stream()
            .filter(symptom -> isSilence(symptom) && window - symptom.getWindow() >= retireAfter)
            .map(Symptom::getVariable)
            .collect(Collectors.toSet());
    boolean silence = trouble.getOutage() == null && isSilenceNews(trouble, window);
    return trouble.getSymptoms().stream()
        .filter(
            symptom -> !gone.contains(symptom.getVariable()) && (silence || !isSilence(symptom)))
        .sorted(Comparator.comparingDouble(Troubles::severity).reversed())
        .toList();
  }

  /** Wrong values that last are worse than one, and any is worse than none. */
  static double severity(Symptom symptom) {
    double size = 19 * symptom.getSize() / (10 + symptom.getSize());
    return switch (symptom.getReason()) {
      case SILENT -> 10;
      case OUTLIER -> 20 + size;
      case "stuck" -> 60;
      default -> 40 + size;
    };
  }

  static String describe(String sensor, List<Symptom> symptoms) {
    if (symptoms.stream().allMatch(Troubles::isSilence)) {
      return "Sensor "
          + sensor
          + " has stopped reporting "
          + some(symptoms.stream().map(Symptom::getVariable).toList(), DESCRIBED)
          + ". "
          + symptoms.get(0).getEvidence();
    }
    return "Sensor "
        + sensor
        + " looks faulty. "
        + symptoms.stream()
            .limit(DESCRIBED)
            .map(symptom -> symptom.getVariable() + ": " + symptom.getEvidence())
            .collect(Collectors.joining(" "))
        + (symptoms.size() > DESCRIBED
            ? " It has " + (symptoms.size() - DESCRIBED) + " more alerts."
            : "");
  }

  /** The first few of some names, and how many more there are. */
  static String some(List<String> names, int few) {
    return String.join(", ", names.subList(0, Math.min(few, names.size())))
        + (names.size() > few ? " and " + (names.size() - few) + " more" : "");
  }
}
