package io.fieldstream.runtime.topics;

import io.fieldstream.config.Config;
import io.fieldstream.runtime.Mode;
import io.fieldstream.runtime.broker.Cluster;
import io.fieldstream.topology.stage.SideTopics;
import io.fieldstream.wire.Output;
import io.fieldstream.wire.Topics;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.NewTopic;

/**
 * The topics that an application needs, and their settings.
 *
 * <p>A client setting {@code topic.NAME} overrides a setting of every topic, and leaves it to the
 * cluster if it is empty. Managed clusters refuse some.
 */
final class TopicPlan {
  static final String TIMESTAMP_TYPE = "message.timestamp.type";
  static final String CLEANUP = "cleanup.policy";
  static final String APPEND_TIME = "LogAppendTime";
  private static final String PREFIX = "topic.";

  private final Cluster cluster;
  private final Config config;
  private final short replicas;

  TopicPlan(Cluster cluster, Config config, short replicas) {
    this.cluster = cluster;
    this.config = config;
    this.replicas = replicas;
  }

  NewTopic setup() {
    return topic(new Topics(config.name()).setup(), 1, Map.of(CLEANUP, "compact"));
  }

  List<NewTopic> all(int partitions, Mode mode) {
    Topics topics = new Topics(config.name());
    String retention = Long.toString(config.output().retention().toMillis());
    Map<String, String> kept = Map.of(CLEANUP, "delete", "retention.ms", retention);
    // Short segments let compaction drop provisional results soon.
    Map<String, String> results =
        Map.of(
            CLEANUP,
            "compact,delete",
            "retention.ms",
            retention,
            "segment.ms",
            "3600000",
            "segment.bytes",
            "67108864");
    Map<String, String> readings = new HashMap<>(kept);
    readings.put(TIMESTAMP_TYPE, APPEND_TIME);
    if (mode == Mode.REPLAY && cluster.embedded()) {
      readings.putAll(Map.of("retention.ms", "-1", "segment.bytes", mode.segmentBytes()));
    }
    List<NewTopic> wanted =
        new ArrayList<>(
            List.of(
                topic(topics.readings(), partitions, readings),
                setup(),
                topic(
                    topics.control(),
                    partitions,
                    Map.of(CLEANUP, "compact", "segment.ms", "600000"))));
    config
        .locations()
        .ifPresent(
            unused ->
                wanted.add(
                    topic(topics.locations(), 1, Map.of(CLEANUP, "delete", "retention.ms", "-1"))));
    for (String name : mode == Mode.REPLAY ? List.<String>of() : SideTopics.of(config)) {
      boolean backgrounds = name.equals(topics.backgrounds());
      long millis = backgrounds ? SideTopics.backgroundRetention(config).toMillis() : -1;
      wanted.add(
          topic(
              name,
              1,
              Map.of(
                  CLEANUP,
                  "delete",
                  "retention.ms",
                  Long.toString(millis),
                  TIMESTAMP_TYPE,
                  APPEND_TIME)));
      if (backgrounds) {
        wanted.add(topic(topics.backgroundFiles(), 1, Map.of(CLEANUP, "compact")));
      }
    }
    if (mode != Mode.REPLAY && config.keepsMaps()) {
      wanted.add(topic(topics.fitInputs(), 1, results));
    }
    if (mode != Mode.REPLAY && Output.of(config).contains(Output.INCIDENTS)) {
      wanted.add(topic(topics.acknowledgements(), 1, Map.of(CLEANUP, "compact")));
    }
    for (Output output : Output.of(config)) {
      wanted.add(
          topic(
              output.topic(config.name()),
              output == Output.BASIS || output == Output.TILE_COVARIANCE ? partitions : 1,
              switch (output) {
                case REJECTED -> kept;
                case PERIODS -> Map.of(CLEANUP, "compact", "segment.ms", "3600000");
                case ALERTS, INCIDENTS ->
                    Map.of(CLEANUP, "compact", "min.compaction.lag.ms", retention);
                case STATUS ->
                    Map.of(
                        CLEANUP,
                        "compact,delete",
                        "retention.ms",
                        retention,
                        "segment.ms",
                        "600000");
                default -> results;
              }));
    }
    return wanted;
  }

  private NewTopic topic(String name, int partitions, Map<String, String> settings) {
    Map<String, String> all = new HashMap<>(settings);
    all.put("min.insync.replicas", replicas >= 3 ? "2" : "1");
    cluster
        .settings()
        .forEach(
            (key, value) -> {
              // What a topic keeps, and for how long, is its meaning and no matter of tuning.
              if (key.startsWith(PREFIX)
                  && (value.isBlank() || !(key.contains(CLEANUP) || key.contains("retention")))) {
                all.put(key.substring(PREFIX.length()), value);
              }
            });
    all.values().removeIf(String::isBlank);
    return new NewTopic(name, partitions, replicas).configs(all);
  }
}
