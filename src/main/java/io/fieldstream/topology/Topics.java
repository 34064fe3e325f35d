package io.fieldstream.topology;

import java.util.List;
import java.util.stream.Stream;

/** The names of an application's topics, other than its outputs. */
public record Topics(String name) {
  public String readings() {
    return name + ".readings";
  }

  public String locations() {
    return name + ".locations";
  }

  /** Carries locations, and each input partition's activity, to every input partition. */
  public String control() {
    return name + ".control";
  }

  /** Holds the settings that the stored state depends on. */
  public String setup() {
    return name + ".setup";
  }

  /** The topics that Kafka Streams makes for itself. */
  public List<String> internal() {
    return Stream.of(
            "tile-repartition",
            "merge-repartition",
            "admit-changelog",
            "tile-changelog",
            "merge-changelog")
        .map(suffix -> name + "-" + suffix)
        .toList();
  }
}
