package io.fieldstream.runtime.topics;

import static java.util.Objects.requireNonNull;

import io.fieldstream.config.Config;
import io.fieldstream.config.ConfigException;
import io.fieldstream.input.table.Text;
import io.fieldstream.runtime.Mode;
import io.fieldstream.runtime.RunException;
import io.fieldstream.runtime.broker.Cluster;
import io.fieldstream.topology.stage.SideTopics;
import io.fieldstream.wire.Topics;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.InvalidConfigurationException;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Creates and checks an application's topics. */
public final class TopicSetup implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(TopicSetup.class);
  private static final int DEFAULT_PARTITIONS = 4;
  private static final String PARTITIONS = "partitions";

  /** The first release stored the basis among the settings, though no state depends on it. */
  private static final String BASIS = "basis";

  /**
   * What a processor must know of its topics.
   *
   * @param partitions those of the readings topic
   * @param epoch names the state that the topics hold, and changes with every reset
   * @param resetAt when the last reset ended; 0 if there was none
   */
  public record Prepared(int partitions, String epoch, long resetAt) {}

  final Cluster cluster;
  final Config config;
  final Admin admin;
  private final Topics topics;
  private final int brokers;

  public TopicSetup(Cluster cluster, Config config) {
    this.cluster = cluster;
    this.config = config;
    topics = new Topics(config.name());
    admin = cluster.admin();
    try {
      brokers = cluster.brokers(admin);
    } catch (RunException e) {
      admin.close(Duration.ZERO);
      throw e;
    }
  }

  /** What to do about a readings topic that has been given more partitions. */
  public static String afterGrowth(String name) {
    return "the topic "
        + new Topics(name).readings()
        + " has gained partitions, and the stored state is divided by the old count. Nothing is"
        + " lost: stop every instance, run `fieldstream reset`, and start again to compute the"
        + " results from the kept readings";
  }

  /** Three copies where the cluster allows, unless the client settings say otherwise. */
  public short replicas() {
    return Short.parseShort(
        cluster
            .settings()
            .getOrDefault("replication.factor", Integer.toString(Math.min(3, brokers))));
  }

  TopicPlan plan() {
    return new TopicPlan(cluster, config, replicas());
  }

  public Set<String> existing() {
    return cluster.await(admin.listTopics().names());
  }

  /** A topic's partitions. */
  public int partitions(String topic) {
    if (!existing().contains(topic)) {
      throw new RunException(
          "there is no topic "
              + topic
              + " at "
              + cluster
              + ". Start `fieldstream run` with a config that has it");
    }
    return requireNonNull(
            cluster.await(admin.describeTopics(List.of(topic)).allTopicNames()).get(topic))
        .partitions()
        .size();
  }

  /**
   * Creates what is missing, and checks the config against the one that stored state was made with.
   *
   * @throws ConfigException if the stored state does not fit
   */
  public Prepared prepare(OptionalInt wantedPartitions, Mode mode) {
    Set<String> existing = existing();
    int partitions =
        existing.contains(topics.readings())
            ? partitions(topics.readings())
            : wantedPartitions.orElse(DEFAULT_PARTITIONS);
    SetupLog log = new SetupLog(cluster, topics.setup(), existing.contains(topics.setup()));
    if (log.isResetting()) {
      throw new RunException(
          "a reset of '" + config.name() + "' did not finish; run `fieldstream reset` again");
    }
    if (log.identity()
            .filter(old -> Integer.parseInt(old.getOrDefault(PARTITIONS, "0")) < partitions)
            .isPresent()
        && existing.contains(topics.readings())) {
      throw new ConfigException(afterGrowth(config.name()));
    }
    Map<String, String> identity = new TreeMap<>(config.identity());
    identity.put(PARTITIONS, Integer.toString(wantedPartitions.orElse(partitions)));
    // A replay closes every window for good, so a live processor cannot carry on from its topics.
    identity.put("command", mode == Mode.REPLAY ? "replay" : "run");
    log.identity().ifPresent(old -> requireSame(old, identity));
    if (wantedPartitions.orElse(partitions) != partitions) {
      throw new ConfigException(
          "the topic "
              + topics.readings()
              + " has "
              + partitions
              + " partitions; leave out --partitions");
    }
    if (existing.contains(topics.locations()) && partitions(topics.locations()) != 1) {
      throw new ConfigException(
          "the topic "
              + topics.locations()
              + " must have one partition, which keeps a sensor's moves in order");
    }
    for (String topic : SideTopics.of(config)) {
      if (existing.contains(topic) && partitions(topic) != 1) {
        throw new ConfigException(
            "the topic " + topic + " must have one partition, which keeps its messages in order");
      }
    }
    List<NewTopic> wanted = plan().all(partitions, mode);
    create(wanted.stream().filter(topic -> !existing.contains(topic.name())).toList());
    check(wanted.stream().filter(topic -> existing.contains(topic.name())).toList());
    if (log.identity().isEmpty()) {
      log.begin(identity);
    }
    return new Prepared(partitions, log.epoch(), log.resetAt());
  }

  /** Another instance may be creating the same topics at this moment. */
  void create(List<NewTopic> missing) {
    admin
        .createTopics(missing)
        .values()
        .forEach(
            (topic, created) -> {
              try {
                cluster.awaitUnless(created, TopicExistsException.class);
              } catch (RunException e) {
                if (!Cluster.isCausedBy(e, PolicyViolationException.class)
                    && !Cluster.isCausedBy(e, InvalidConfigurationException.class)) {
                  throw e;
                }
                throw new RunException(
                    "cannot create "
                        + topic
                        + ": "
                        + e.getMessage()
                        + ". In --kafka-config, topic.NAME=VALUE changes a setting of every topic,"
                        + " and topic.NAME= leaves it to the cluster");
              }
            });
  }

  /** Warns of topics that someone else made, and that would not keep what they should. */
  private void check(List<NewTopic> wanted) {
    for (NewTopic topic : wanted) {
      ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic.name());
      cluster
          .awaitUnless(admin.describeConfigs(List.of(resource)).all(), KafkaException.class)
          .map(described -> described.get(resource))
          .ifPresent(
              actual -> {
                Function<String, String> setting =
                    key -> Optional.ofNullable(actual.get(key)).map(ConfigEntry::value).orElse("");
                checkCleanup(topic, setting.apply(TopicPlan.CLEANUP));
                if (topic.configs().containsKey(TopicPlan.TIMESTAMP_TYPE)
                    && !setting.apply(TopicPlan.TIMESTAMP_TYPE).equals(TopicPlan.APPEND_TIME)) {
                  useAppendTime(resource);
                }
              });
    }
  }

  private static void checkCleanup(NewTopic topic, String actual) {
    String wanted = topic.configs().getOrDefault(TopicPlan.CLEANUP, actual);
    if (wanted.equals("delete") && actual.contains("compact")) {
      LOG.warn(
          "{} is compacted, so Kafka keeps only the last message of each key, and a backlog or a"
              + " reset loses the others. Set its cleanup.policy to delete",
          topic.name());
    } else if (wanted.equals("compact") && actual.contains("delete")) {
      LOG.warn(
          "{} has the cleanup.policy {}, so Kafka will delete records that are still needed. Set it"
              + " to compact",
          topic.name(),
          actual);
    }
  }

  /** A cluster's topic may have other readers, so it is not changed unasked. */
  private void useAppendTime(ConfigResource topic) {
    if (cluster.embedded()) {
      AlterConfigOp change =
          new AlterConfigOp(
              new ConfigEntry(TopicPlan.TIMESTAMP_TYPE, TopicPlan.APPEND_TIME),
              AlterConfigOp.OpType.SET);
      cluster.await(admin.incrementalAlterConfigs(Map.of(topic, List.of(change))).all());
    } else {
      LOG.warn(
          "Set {}={} on {}. Until then, a backlog is judged by when it is read, and a sensor with a"
              + " fast clock can make others late",
          TopicPlan.TIMESTAMP_TYPE,
          TopicPlan.APPEND_TIME,
          topic.name());
    }
  }

  private void requireSame(Map<String, String> stored, Map<String, String> now) {
    String changes =
        stored.entrySet().stream()
            .filter(
                old -> !old.getKey().equals(BASIS) && !old.getValue().equals(now.get(old.getKey())))
            .map(
                old ->
                    "\n  "
                        + old.getKey()
                        + ": was "
                        + Text.printable(old.getValue())
                        + ", is "
                        + Text.printable(String.valueOf(now.get(old.getKey()))))
            .collect(Collectors.joining());
    if (!changes.isEmpty()) {
      throw new ConfigException(
          "the stored state of '"
              + config.name()
              + "' was made with other settings:"
              + changes
              + "\n"
              + "Undo the change, give the config a new name, or run `fieldstream reset` to compute"
              + " everything again from the kept readings.");
    }
  }

  /** Frees the disk of the readings that the processor has committed. */
  public void deleteProcessedReadings() {
    Map<TopicPartition, RecordsToDelete> processed = new HashMap<>();
    cluster
        .await(admin.listConsumerGroupOffsets(config.name()).partitionsToOffsetAndMetadata())
        .forEach(
            (partition, committed) -> {
              if (partition.topic().equals(topics.readings()) && committed != null) {
                processed.put(partition, RecordsToDelete.beforeOffset(committed.offset()));
              }
            });
    cluster.await(admin.deleteRecords(processed).all());
  }

  @Override
  public void close() {
    admin.close(Duration.ofSeconds(1));
  }
}
