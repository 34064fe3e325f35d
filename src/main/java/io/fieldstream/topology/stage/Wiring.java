package io.fieldstream.topology.stage;

import io.fieldstream.config.Config;
import io.fieldstream.step.task.Model;
import io.fieldstream.step.task.SideData;
import io.fieldstream.wire.Codec;
import io.fieldstream.wire.Topics;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * What the stages share.
 *
 * @param partitions the partitions of the readings topic, and the number of shards and of fit tasks
 * @param live whether time moves with the readings, and open windows get provisional results
 * @param finite whether an end-of-input record closes every window
 * @param recomputeUntil the time of the last reset, or 0. No window closes before every reading
 *     that the broker had by then is read.
 * @param slice about how long the work of one tick may take
 * @param given a replay's notes and backgrounds. Live, they come on their topics.
 */
public record Wiring(
    Config config,
    Codec codec,
    int partitions,
    boolean live,
    boolean finite,
    Backlog backlog,
    long recomputeUntil,
    Workers workers,
    Model model,
    Duration slice,
    SideData given) {
  /** Short enough for transactions to commit, and other tasks to run. */
  public static final Duration USUAL_SLICE = Duration.ofMillis(200);

  public Topics topics() {
    return new Topics(config.name());
  }

  /** How long a closed window takes readings. A replay has no late ones, so it keeps no window. */
  public Optional<Duration> revise() {
    return config.timing().revise().filter(unused -> live);
  }

  /** The topics that the merge reads beside its own. */
  public List<String> sideTopics() {
    return live ? SideTopics.of(config) : List.of();
  }
}
