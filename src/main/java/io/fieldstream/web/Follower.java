package io.fieldstream.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.fieldstream.runtime.RunException;
import io.fieldstream.runtime.Timers;
import io.fieldstream.runtime.broker.Cluster;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Follows topics on a thread of its own. It starts near their ends, so that the present shows at
 * once, while a second thread reads what is before that.
 */
final class Follower implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Follower.class);
  private static final Duration POLL = Duration.ofMillis(500);

  /** A record of a topic. It has no value if it withdraws its key. */
  record Entry(String key, byte @Nullable [] value, int partition, long offset, long time) {}

  interface Listener {
    /** How many offsets before a partition's end to start. */
    long recent(String output);

    boolean wantsOlder(String output);

    /** Called by both threads. An older record is from before where following started. */
    void take(String output, Entry entry, boolean older);

    /** The topics have been made anew, and will be read from their starts. */
    void startOver();

    void polled();
  }

  /** Closes its consumer without waiting for a cluster that may be away. */
  private record Connection(KafkaConsumer<byte[], byte[]> consumer) implements AutoCloseable {
    @Override
    public void close() {
      consumer.close(CloseOptions.timeout(Duration.ZERO));
    }
  }

  private final Cluster cluster;
  private final Map<String, String> outputs;
  private final Listener listener;
  private final CountDownLatch unread = new CountDownLatch(2);
  private final Thread thread = Timers.daemons("fieldstream-subscription").newThread(this::follow);
  private final Map<String, CountDownLatch> behind = new HashMap<>();
  private volatile boolean running = true;

  /** {@code outputs} has each topic, with the name that the listener knows it by. */
  Follower(Cluster cluster, Map<String, String> outputs, Listener listener) {
    this.cluster = cluster;
    this.outputs = outputs;
    this.listener = listener;
    outputs.values().forEach(output -> behind.put(output, new CountDownLatch(1)));
    thread.start();
  }

  /** Whether all that the topics held at the start has been read, or is within some time. */
  boolean hasReadAll(Duration patience) {
    return isOpen(unread, patience);
  }

  /** The same for the recent records of one output. It is true of one that has no topic. */
  boolean hasRead(String output, Duration patience) {
    return isOpen(behind.getOrDefault(output, new CountDownLatch(0)), patience);
  }

  private static boolean isOpen(CountDownLatch latch, Duration patience) {
    try {
      return latch.await(patience.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }

  private void follow() {
    Map<TopicPartition, Long> next = new HashMap<>();
    Map<TopicPartition, Long> owed = new HashMap<>();
    while (running) {
      try (Connection connection = new Connection(cluster.consumer())) {
        KafkaConsumer<byte[], byte[]> consumer = connection.consumer;
        if (next.isEmpty()) {
          begin(consumer, next, owed);
        }
        consumer.assign(next.keySet());
        next.forEach(consumer::seek);
        while (running) {
          for (ConsumerRecord<byte[], byte[]> record : consumer.poll(POLL)) {
            TopicPartition partition = new TopicPartition(record.topic(), record.partition());
            if (record.offset() < requireNonNull(next.get(partition))) {
              // Offsets go back only when a reset has made the topics anew.
              listener.startOver();
              next.replaceAll((any, offset) -> 0L);
              next.forEach(consumer::seek);
              break;
            }
            next.put(partition, record.offset() + 1);
            take(record, false);
          }
          if (owed.entrySet().removeIf(end -> consumer.position(end.getKey()) >= end.getValue())) {
            noteProgress(owed.keySet());
          }
          listener.polled();
        }
      } catch (RuntimeException e) {
        pauseAfter(e);
      }
    }
  }

  private void noteProgress(Set<TopicPartition> owed) {
    outputs.forEach(
        (topic, output) -> {
          if (owed.stream().noneMatch(partition -> partition.topic().equals(topic))) {
            requireNonNull(behind.get(output)).countDown();
          }
        });
    if (owed.isEmpty()) {
      unread.countDown();
    }
  }

  /** Finds where each partition ends and where to start, and has what is before that unread. */
  private void begin(
      KafkaConsumer<byte[], byte[]> consumer,
      Map<TopicPartition, Long> starts,
      Map<TopicPartition, Long> ends) {
    List<TopicPartition> partitions =
        outputs.keySet().stream().flatMap(topic -> partitionsOf(consumer, topic).stream()).toList();
    Map<TopicPartition, Long> firsts = consumer.beginningOffsets(partitions);
    ends.putAll(consumer.endOffsets(partitions));
    Map<TopicPartition, Long> older = new HashMap<>();
    for (TopicPartition partition : partitions) {
      String output = requireNonNull(outputs.get(partition.topic()));
      long first = firsts.getOrDefault(partition, 0L);
      long start = Math.max(first, ends.getOrDefault(partition, 0L) - listener.recent(output));
      starts.put(partition, start);
      if (start > first && listener.wantsOlder(output)) {
        older.put(partition, start);
      }
    }
    Timers.daemons("fieldstream-index").newThread(() -> readBefore(older)).start();
  }

  /** A topic that was just created takes a moment to be known to every broker. */
  private List<TopicPartition> partitionsOf(KafkaConsumer<byte[], byte[]> consumer, String topic) {
    for (int attempt = 0; attempt < 200 && running; attempt++) {
      List<TopicPartition> partitions =
          consumer.partitionsFor(topic).stream()
              .map(info -> new TopicPartition(topic, info.partition()))
              .toList();
      if (!partitions.isEmpty()) {
        return partitions;
      }
      Timers.sleep(Duration.ofMillis(50));
    }
    throw new RunException("the topic " + topic + " does not exist at " + cluster);
  }

  private void readBefore(Map<TopicPartition, Long> ends) {
    Map<TopicPartition, Long> next = new HashMap<>();
    while (running && !ends.isEmpty()) {
      try (Archive archive = new Archive(cluster)) {
        for (TopicPartition partition : List.copyOf(ends.keySet())) {
          long end = requireNonNull(ends.get(partition));
          while (running && next.getOrDefault(partition, 0L) < end) {
            long from = next.getOrDefault(partition, 0L);
            long last = Math.min(end, from + 1_000_000) - 1;
            archive.read(
                partition,
                from,
                last,
                record -> {
                  next.put(partition, record.offset() + 1);
                  take(record, true);
                });
            next.put(partition, last + 1);
          }
          ends.remove(partition);
        }
      } catch (RuntimeException e) {
        pauseAfter(e);
      }
    }
    unread.countDown();
  }

  private void pauseAfter(RuntimeException trouble) {
    if (running) {
      LOG.warn("The dashboard lost its topics, and will try again: {}", trouble.getMessage());
      Timers.sleep(Duration.ofSeconds(2));
    }
  }

  private void take(ConsumerRecord<byte[], byte[]> record, boolean older) {
    try {
      listener.take(
          requireNonNull(outputs.get(record.topic())),
          new Entry(
              record.key() == null ? "" : new String(record.key(), UTF_8),
              record.value(),
              record.partition(),
              record.offset(),
              record.timestamp()),
          older);
    } catch (RuntimeException e) {
      LOG.warn(
          "The dashboard passes over {}/{}@{}, which is not a Fieldstream result",
          record.topic(),
          record.partition(),
          record.offset());
    }
  }

  @Override
  public void close() {
    running = false;
    try {
      thread.join(3000);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
