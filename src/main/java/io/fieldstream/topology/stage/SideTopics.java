package io.fieldstream.topology.stage;

import io.fieldstream.config.Config;
import io.fieldstream.note.Notes;
import io.fieldstream.wire.Topics;
import java.util.List;

/** The topics of side inputs: what, other than readings, a live processor's results depend on. */
public final class SideTopics {
  private SideTopics() {}

  /** Those that a config has. Each has one partition, and a reset keeps it. */
  public static List<String> of(Config config) {
    return Notes.suit(config) ? List.of(new Topics(config.name()).notes()) : List.of();
  }
}
