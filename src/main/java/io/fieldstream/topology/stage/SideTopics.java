package io.fieldstream.topology.stage;

import io.fieldstream.config.Config;
import io.fieldstream.note.Notes;
import io.fieldstream.wire.Topics;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The topics of side inputs: what, other than readings, a live processor's results depend on. */
public final class SideTopics {
  /** A model's run may come this long before the readings of its last hours. */
  public static final Duration LONGEST_RUN = Duration.ofDays(16);

  private SideTopics() {}

  /** Those that a config has. Each has one partition, and a reset keeps it. */
  public static List<String> of(Config config) {
    Topics topics = new Topics(config.name());
    return Stream.of(
            Optional.of(topics.notes()).filter(unused -> Notes.suit(config)),
            Optional.of(topics.backgrounds()).filter(unused -> !config.backgrounds().isEmpty()))
        .flatMap(Optional::stream)
        .toList();
  }

  /** How long a background is kept: until the readings that it served are gone and sealed. */
  public static Duration backgroundRetention(Config config) {
    return Collections.max(
            List.of(config.output().retention(), config.timing().revise().orElse(Duration.ZERO)))
        .plus(LONGEST_RUN);
  }
}
