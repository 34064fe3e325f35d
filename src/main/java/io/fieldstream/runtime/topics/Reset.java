package io.fieldstream.runtime.topics;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import io.fieldstream.config.Config;
import io.fieldstream.input.feed.Reason;
import io.fieldstream.runtime.RunException;
import io.fieldstream.runtime.Timers;
import io.fieldstream.runtime.broker.Cluster;
import io.fieldstream.runtime.broker.TopicReader;
import io.fieldstream.wire.Codec;
import io.fieldstream.wire.InputMessages;
import io.fieldstream.wire.Output;
import io.fieldstream.wire.Topics;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.Future;
import java.util.function.BooleanSupplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.admin.RemoveMembersFromConsumerGroupOptions;
import org.apache.kafka.clients.admin.TransactionListing;
import org.apache.kafka.clients.admin.TransactionState;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.GroupIdNotFoundException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;

/**
 * Deletes an application's state and results, so that its next run computes them again. Every step
 * can be repeated, and no processor starts between the first and the last.
 */
public final class Reset {
  private static final Duration PAUSE = Duration.ofMillis(200);
  private static final int TRIES = 150;

  private final TopicSetup setup;
  private final Cluster cluster;
  private final Admin admin;
  private final Config config;
  private final Topics topics;
  private final boolean inputsToo;

  public Reset(TopicSetup setup, boolean inputsToo) {
    this.setup = setup;
    this.inputsToo = inputsToo;
    cluster = setup.cluster;
    admin = setup.admin;
    config = setup.config;
    topics = new Topics(config.name());
  }

  /** The topics that it would delete. */
  public List<String> doomed() {
    Stream<String> outputs =
        Arrays.stream(Output.values())
            .filter(output -> inputsToo || output != Output.REJECTED)
            .map(output -> output.topic(config.name()));
    Stream<String> inputs =
        inputsToo
            ? Stream.of(
                topics.readings(),
                topics.locations(),
                topics.notes(),
                topics.backgrounds(),
                topics.backgroundFiles(),
                topics.setup())
            : Stream.empty();
    return Stream.of(
            outputs,
            Stream.of(topics.control(), topics.fitInputs(), topics.acknowledgements()),
            topics.internal().stream(),
            inputs)
        .flatMap(names -> names)
        .filter(setup.existing()::contains)
        .toList();
  }

  /** Whether the cluster has anything of the application. */
  public boolean isNeeded() {
    return !doomed().isEmpty() || setup.existing().contains(topics.setup());
  }

  public void run() {
    List<String> groups = List.of(config.name(), topics.webhookGroup());
    groups.forEach(this::requireEmpty);
    setup.create(List.of(setup.plan().setup()));
    SetupLog log = new SetupLog(cluster, topics.setup(), true);
    log.beginReset();
    abortTransactions();
    repeatUntil(
        "the processor's offsets are gone", () -> groups.stream().allMatch(this::deleteGroup));
    delete(doomed().stream().filter(topic -> !topic.equals(topics.setup())).toList());
    if (inputsToo) {
      delete(List.of(topics.setup()));
    } else {
      dropRejectionsThatWillRecur();
      log.endReset();
    }
  }

  /**
   * The embedded broker has no processor but this folder's, so its members are those of a killed
   * one.
   */
  private void requireEmpty(String group) {
    if (hasMembers(group)) {
      if (!cluster.embedded()) {
        throw new RunException(
            "a processor named '"
                + config.name()
                + "' is still running; stop every instance first");
      }
      cluster.await(
          admin
              .removeMembersFromConsumerGroup(group, new RemoveMembersFromConsumerGroupOptions())
              .all());
    }
  }

  /**
   * This asks the group's coordinator, which answers only when it has loaded its groups. A broker
   * that has just started lists none.
   */
  private boolean hasMembers(String name) {
    return cluster
        .awaitUnless(
            requireNonNull(admin.describeConsumerGroups(List.of(name)).describedGroups().get(name)),
            GroupIdNotFoundException.class)
        .filter(group -> !group.members().isEmpty())
        .isPresent();
  }

  /** A killed processor leaves one open, which would hold up its successor until it timed out. */
  private void abortTransactions() {
    Pattern own = Pattern.compile(Pattern.quote(config.name()) + "-[0-9a-f-]{36}-\\d+");
    List<String> open =
        cluster.awaitUnless(admin.listTransactions().all(), AuthorizationException.class).stream()
            .flatMap(Collection::stream)
            .filter(
                listed ->
                    listed.state() == TransactionState.ONGOING
                        && own.matcher(listed.transactionalId()).matches())
            .map(TransactionListing::transactionalId)
            .toList();
    if (!open.isEmpty()) {
      cluster.await(admin.fenceProducers(open).all());
    }
  }

  private boolean deleteGroup(String name) {
    cluster.awaitUnless(
        admin.deleteConsumerGroups(List.of(name)).all(), GroupIdNotFoundException.class);
    return cluster
        .await(admin.listConsumerGroupOffsets(name).partitionsToOffsetAndMetadata())
        .values()
        .stream()
        .allMatch(Objects::isNull);
  }

  private void delete(List<String> names) {
    admin
        .deleteTopics(names)
        .topicNameValues()
        .values()
        .forEach(deleted -> cluster.awaitUnless(deleted, UnknownTopicOrPartitionException.class));
    repeatUntil("the topics are gone", () -> Collections.disjoint(setup.existing(), names));
  }

  private void repeatUntil(String goal, BooleanSupplier attempt) {
    for (int tries = 1; !attempt.getAsBoolean(); tries++) {
      if (tries == TRIES) {
        throw new RunException(
            "Kafka at " + cluster + " does not confirm that " + goal + "; run the reset again");
      }
      Timers.sleep(PAUSE);
    }
  }

  /**
   * The processor will judge again what the input topics hold. A row that a sender rejected is kept
   * nowhere else, so it is copied to the topic's end before all that came earlier is deleted.
   */
  private void dropRejectionsThatWillRecur() {
    String topic = Output.REJECTED.topic(config.name());
    if (!setup.existing().contains(topic)) {
      return;
    }
    Codec codec = Codec.of(config.output());
    Set<UUID> copied = new HashSet<>();
    List<Future<?>> sends = new ArrayList<>();
    Map<TopicPartition, RecordsToDelete> read = new HashMap<>();
    try (TopicReader reader = new TopicReader(cluster, List.of(topic));
        KafkaProducer<byte[], byte[]> producer = cluster.producer()) {
      reader.readToEnd(
          record -> {
            read.put(
                new TopicPartition(topic, record.partition()),
                RecordsToDelete.beforeOffset(record.offset() + 1));
            if (!willRecur(record, codec) && copied.add(UUID.nameUUIDFromBytes(record.value()))) {
              sends.add(
                  producer.send(
                      new ProducerRecord<>(
                          topic,
                          record.partition(),
                          record.timestamp(),
                          record.key(),
                          record.value())));
            }
          });
    }
    sends.forEach(cluster::await);
    cluster.await(admin.deleteRecords(read).all());
  }

  /**
   * The first release did not mark its processor's rejections, but their reason or origin tells.
   */
  private boolean willRecur(ConsumerRecord<byte[], byte[]> record, Codec codec) {
    if (record.headers().lastHeader(InputMessages.KEPT_HEADER) != null) {
      return true;
    }
    JsonNode rejection = Codec.parse(TopicReader.json(record, codec));
    return Stream.of(Reason.LATE, Reason.NO_LOCATION)
            .anyMatch(reason -> reason.toString().equals(rejection.path("reason").asText()))
        || Stream.of(topics.readings(), topics.locations())
            .anyMatch(input -> rejection.path("origin").asText().startsWith(input + "/"));
  }
}
