package io.fieldstream.runtime.monitor;

import io.fieldstream.config.Config;
import io.fieldstream.runtime.RunException;
import io.fieldstream.runtime.broker.Cluster;
import io.fieldstream.topology.stage.SideTopics;
import io.fieldstream.wire.Output;
import io.fieldstream.wire.Topics;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.ListConsumerGroupOffsetsOptions;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RetriableException;

/**
 * What an application waits for, as its cluster shows it: the cluster itself, a transaction that
 * holds up a partition's readers, or a stage that does not read its input.
 */
public final class ClusterWaits {
  private static final int TIMEOUT_MILLIS = 8000;

  private final Cluster cluster;
  private final Admin admin;
  private final String name;

  /** By topic, the stage that reads it. */
  private final Map<String, String> readers = new HashMap<>();

  private final Set<String> topics = new HashSet<>();

  ClusterWaits(Cluster cluster, Admin admin, Config config) {
    this.cluster = cluster;
    this.admin = admin;
    name = config.name();
    Topics names = new Topics(name);
    readers.put(names.readings(), Topics.ADMIT);
    readers.put(names.control(), Topics.ADMIT);
    config.locations().ifPresent(unused -> readers.put(names.locations(), "location"));
    (config.field().isPresent()
            ? List.of(Topics.TILE, Topics.MERGE, Topics.FIT, Topics.GATHER)
            : List.of(Topics.TILE, Topics.MERGE))
        .forEach(stage -> readers.put(names.inbox(stage), stage));
    SideTopics.of(config).forEach(topic -> readers.put(topic, Topics.MERGE));
    topics.addAll(readers.keySet());
    topics.addAll(names.internal());
    Output.of(config).forEach(output -> topics.add(output.topic(name)));
  }

  /** The waits of this moment; those of stages only if they are meant to be {@code reading}. */
  public List<Wait> look(boolean reading) {
    try {
      List<TopicPartition> partitions = partitions();
      Map<TopicPartition, Long> ends = ends(partitions, IsolationLevel.READ_UNCOMMITTED);
      Map<TopicPartition, Long> stable = ends(partitions, IsolationLevel.READ_COMMITTED);
      List<Wait> waits = new ArrayList<>();
      for (TopicPartition partition : partitions) {
        long offset = stable.getOrDefault(partition, 0L);
        if (offset < ends.getOrDefault(partition, 0L)) {
          waits.add(openTransaction(partition, offset));
        }
      }
      if (reading) {
        Map<TopicPartition, OffsetAndMetadata> committed =
            cluster.await(
                admin
                    .listConsumerGroupOffsets(
                        name, new ListConsumerGroupOffsetsOptions().timeoutMs(TIMEOUT_MILLIS))
                    .partitionsToOffsetAndMetadata());
        for (TopicPartition partition : partitions) {
          OffsetAndMetadata place = committed.get(partition);
          long from = place == null ? 0 : place.offset();
          long end = stable.getOrDefault(partition, 0L);
          if (readers.containsKey(partition.topic()) && from < end) {
            waits.add(unread(partition, from, end));
          }
        }
      }
      return waits;
    } catch (RunException | KafkaException e) {
      return List.of(noCluster(e));
    }
  }

  private Wait noCluster(RuntimeException failure) {
    return new Wait(
        "cluster",
        "It waits for Kafka at "
            + cluster
            + (failure.getCause() == null || Cluster.isCausedBy(failure, RetriableException.class)
                ? ", which does not answer for all of its topics. "
                : " (" + failure.getMessage() + "). ")
            + (cluster.embedded()
                ? "Check the data folder's disk, and restart Fieldstream."
                : "Check the brokers and the network. It goes on by itself once they are back."));
  }

  private Wait openTransaction(TopicPartition partition, long offset) {
    return new Wait(
        "open " + partition + "@" + offset,
        "It waits for a transaction that has been left open on "
            + partition
            + " at offset "
            + offset
            + ", past which nothing can be read. "
            + (cluster.embedded()
                ? "Stop any other program that writes there, and restart Fieldstream, which"
                    + " finishes its own transactions as it starts."
                : "Kafka aborts one whose writer has died after its transaction.timeout.ms. If it"
                    + " outlasts that, `kafka-transactions.sh find-hanging` shows it. Aborting one"
                    + " of Fieldstream's by hand may keep half a commit, so follow that with"
                    + " `fieldstream reset`."));
  }

  private Wait unread(TopicPartition partition, long from, long end) {
    return new Wait(
        "unread " + partition + "@" + from,
        "The "
            + readers.get(partition.topic())
            + " stage has messages waiting on "
            + partition
            + ", and has finished none since offset "
            + from
            + ". If an instance is restoring its stores, wait for it. Otherwise check the memory"
            + " and the disk, and restart Fieldstream, which resumes from the last commit.",
        () -> hasRecord(partition, from, end));
  }

  /** Offsets are also taken by markers and aborted records, which no stage reads. */
  private boolean hasRecord(TopicPartition partition, long from, long end) {
    KafkaConsumer<byte[], byte[]> consumer = cluster.consumer();
    try {
      consumer.assign(List.of(partition));
      consumer.seek(partition, from);
      for (int left = TIMEOUT_MILLIS / 100;
          left > 0 && consumer.position(partition) < end;
          left--) {
        for (ConsumerRecord<byte[], byte[]> record : consumer.poll(Duration.ofMillis(100))) {
          if (record.offset() < end) {
            return true;
          }
        }
      }
      return false;
    } finally {
      consumer.close(CloseOptions.timeout(Duration.ZERO));
    }
  }

  private List<TopicPartition> partitions() {
    Set<String> existing =
        new HashSet<>(
            cluster.await(
                admin.listTopics(new ListTopicsOptions().timeoutMs(TIMEOUT_MILLIS)).names()));
    existing.retainAll(topics);
    return cluster
        .await(
            admin
                .describeTopics(existing, new DescribeTopicsOptions().timeoutMs(TIMEOUT_MILLIS))
                .allTopicNames())
        .values()
        .stream()
        .flatMap(
            topic ->
                topic.partitions().stream()
                    .map(one -> new TopicPartition(topic.name(), one.partition())))
        .sorted(Comparator.comparing(TopicPartition::toString))
        .toList();
  }

  private Map<TopicPartition, Long> ends(List<TopicPartition> partitions, IsolationLevel level) {
    return cluster
        .await(
            admin
                .listOffsets(
                    partitions.stream()
                        .collect(Collectors.toMap(one -> one, one -> OffsetSpec.latest())),
                    new ListOffsetsOptions(level).timeoutMs(TIMEOUT_MILLIS))
                .all())
        .entrySet()
        .stream()
        .collect(Collectors.toMap(Map.Entry::getKey, entry -> entry.getValue().offset()));
  }
}
