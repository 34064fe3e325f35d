package io.fieldstream.wire;

import java.util.List;
import java.util.stream.Stream;

/** The names of an application's topics, other than its outputs. */
public record Topics(String name) {
  // The stages' names, which their stores and input topics take.
  public static final String ADMIT = "admit";
  public static final String TILE = "tile";
  public static final String MERGE = "merge";
  public static final String FIT = "fit";
  public static final String GATHER = "gather";

  public static final String NOTES = "notes";
  public static final String BACKGROUNDS = "backgrounds";
  public static final String BACKGROUND_FILES = "background-files";

  // What follows the name in two topics that only the HTTP server reads.
  public static final String FIT_INPUTS = "fit-inputs";
  public static final String ACKNOWLEDGEMENTS = "acknowledgements";

  /** Marks an incident that the webhook is to get. */
  public static final String NOTIFY_HEADER = "fieldstream-notify";

  /** The consumer group that delivers incidents. */
  public String webhookGroup() {
    return name + ".webhook";
  }

  public String readings() {
    return name + ".readings";
  }

  /** Holds the operator's notes, for good. */
  public String notes() {
    return name + "." + NOTES;
  }

  /** Holds the backgrounds, a time at a time. */
  public String backgrounds() {
    return name + "." + BACKGROUNDS;
  }

  /** Holds what became of each file of the backgrounds. */
  public String backgroundFiles() {
    return name + "." + BACKGROUND_FILES;
  }

  public String locations() {
    return name + ".locations";
  }

  /**
   * Carries locations, windows' deadlines and each input partition's activity to every input
   * partition.
   */
  public String control() {
    return name + ".control";
  }

  /** Holds the settings that the stored state depends on. */
  public String setup() {
    return name + ".setup";
  }

  /** Holds what each fit started from, so that it can be asked about any place. */
  public String fitInputs() {
    return name + "." + FIT_INPUTS;
  }

  /** Holds the incidents that someone has seen to, by id. */
  public String acknowledgements() {
    return name + "." + ACKNOWLEDGEMENTS;
  }

  /** The input of a stage after the first, by the stage's name. */
  public String inbox(String stage) {
    return name + "-" + stage + "-repartition";
  }

  /** The topics that Kafka Streams makes for itself. */
  public List<String> internal() {
    return Stream.of(
            "tile-repartition",
            "merge-repartition",
            "fit-repartition",
            "gather-repartition",
            "admit-changelog",
            "tile-changelog",
            "merge-changelog",
            "fit-changelog",
            "gather-changelog")
        .map(suffix -> name + "-" + suffix)
        .toList();
  }
}
