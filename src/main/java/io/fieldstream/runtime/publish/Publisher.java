package io.fieldstream.runtime.publish;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fieldstream.avro.LocationRecord;
import io.fieldstream.config.Config;
import io.fieldstream.input.feed.Outcome;
import io.fieldstream.input.feed.Spare;
import io.fieldstream.runtime.Timers;
import io.fieldstream.runtime.broker.Cluster;
import io.fieldstream.runtime.topics.TopicSetup;
import io.fieldstream.window.Location;
import io.fieldstream.window.Reading;
import io.fieldstream.wire.Codec;
import io.fieldstream.wire.InputMessages;
import io.fieldstream.wire.Output;
import io.fieldstream.wire.Packer;
import io.fieldstream.wire.Result;
import io.fieldstream.wire.Source;
import io.fieldstream.wire.Topics;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ScheduledExecutorService;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.utils.Utils;

/**
 * Sends outcomes to a processor's topics: readings in batches, keyed by sensor so that corrections
 * stay in order, and rejections with their file and line. What is {@link Spare} in a row goes with
 * the readings, for the processor to reject or skip. Thread-safe.
 */
public final class Publisher implements AutoCloseable {
  private static final Duration LAST_PATIENCE = Duration.ofSeconds(10);
  private static final int MAX_SOURCES = 100_000;

  private final Config config;
  private final Topics topics;
  private final Codec codec;
  private final InputMessages messages;
  private final Delivery delivery;
  private final Period period;
  private final boolean withOrigins;
  private final PendingBatch[] pending;
  private final RowCounts rowCounts;
  private final Map<String, Long> sentAsRejected = new HashMap<>();
  private final Set<String> sources = new HashSet<>();
  private boolean locationsEnded;
  private boolean closed;

  /**
   * Connects to a processor's topics, which must exist.
   *
   * @param withOrigins whether each reading carries its origin, for when the processor may still
   *     reject it
   */
  public Publisher(
      Config config, Cluster cluster, int partitions, Period period, boolean withOrigins) {
    this.config = config;
    this.period = period;
    this.withOrigins = withOrigins;
    topics = new Topics(config.name());
    codec = Codec.of(config.output());
    messages = new InputMessages(config, codec);
    pending =
        Stream.generate(() -> new PendingBatch(config.layout()))
            .limit(partitions)
            .toArray(PendingBatch[]::new);
    rowCounts = new RowCounts(config);
    delivery = new Delivery(cluster);
  }

  /** Connects to a processor that is running, or has run. */
  public static Publisher toRunning(Config config, Cluster cluster, Period period) {
    try (TopicSetup setup = new TopicSetup(cluster, config)) {
      return new Publisher(
          config, cluster, setup.partitions(new Topics(config.name()).readings()), period, true);
    }
  }

  /** The counts so far; read them when sending is over. */
  public RowCounts counts() {
    return rowCounts;
  }

  public synchronized void accept(Outcome outcome, Source source) {
    Spare spare = source.spare();
    Reading reading =
        outcome instanceof Outcome.Used used ? used.reading() : spare.reading().orElse(null);
    Location location =
        outcome instanceof Outcome.Located located
            ? located.location()
            : spare.location().orElse(null);
    if (!rowCounts.count(outcome, source, reading == null || period.contains(reading.time()))) {
      return;
    }
    if (outcome instanceof Outcome.Rejected rejected && reading != null) {
      sentAsRejected.merge(rejected.reason().toString(), 1L, Long::sum);
    }
    if (reading != null) {
      add(reading, source);
    } else if (location != null) {
      LocationRecord record = messages.toRecord(location);
      record.getCovariates().putAll(spare.others());
      delivery.send(
          new ProducerRecord<>(
              topics.locations(),
              location.sensor().getBytes(UTF_8),
              codec.toAvro(topics.locations(), record)));
    } else if (outcome instanceof Outcome.Rejected rejected) {
      Result result = Result.rejection(rejected, source);
      String topic = Output.REJECTED.topic(config.name());
      delivery.send(
          new ProducerRecord<>(
              topic, result.key().getBytes(UTF_8), codec.encode(topic, result.value())));
    }
  }

  /** The partition that Kafka's Java producer would choose for this key. */
  private int partitionOf(String sensor) {
    return Utils.toPositive(Utils.murmur2(sensor.getBytes(UTF_8))) % pending.length;
  }

  private void add(Reading reading, Source source) {
    int partition = partitionOf(reading.sensor());
    if (!pending[partition].hasRoomFor(source.spare().others())) {
      flush(partition);
    }
    String origin = withOrigins ? source.origin() : null;
    if (origin != null && sources.size() < MAX_SOURCES) {
      sources.add(sourceOf(origin));
    }
    pending[partition].add(reading, origin, source.spare().others());
  }

  /** The file's own name in an origin. The processor may shorten the folders before it. */
  private static String sourceOf(String origin) {
    int end = origin.lastIndexOf(':');
    return end < 0
        ? origin
        : origin.substring(Math.max(origin.lastIndexOf('/', end) + 1, end - 100), end);
  }

  /** Whether an origin is in a file, or the pipe, from which this has sent readings. */
  synchronized boolean hasSent(String origin) {
    return sources.contains(sourceOf(origin));
  }

  /** The readings that are counted as rejected for a reason, and were sent all the same. */
  synchronized long sentAsRejected(String reason) {
    return sentAsRejected.getOrDefault(reason, 0L);
  }

  /** The offset of the last batch that each partition of the readings topic has taken. */
  Map<Integer, Long> lastOffsets() {
    return delivery.lastOffsets().entrySet().stream()
        .filter(last -> last.getKey().topic().equals(topics.readings()))
        .collect(Collectors.toMap(last -> last.getKey().partition(), Map.Entry::getValue));
  }

  /** Sends a message of the readings topic as it is, in line with a sensor's other readings. */
  synchronized void forward(String sensor, byte[] message) {
    int partition = partitionOf(sensor);
    flush(partition);
    delivery.send(new ProducerRecord<>(topics.readings(), partition, null, message));
  }

  /** Closes at once, and drops whatever the broker does not have. */
  void abandon() {
    delivery.close(Duration.ZERO);
  }

  /** Sends what has been gathered. */
  public synchronized void flush() {
    IntStream.range(0, pending.length).forEach(this::flush);
  }

  private void flush(int partition) {
    if (!pending[partition].isEmpty()) {
      byte[] bytes =
          pending[partition].take(messages, batch -> codec.toAvro(topics.readings(), batch));
      delivery.send(new ProducerRecord<>(topics.readings(), partition, null, bytes));
    }
  }

  /** Tells a replay or demo that nothing more will come. */
  public synchronized void end() {
    end(new byte[0]);
  }

  /**
   * Tells a replay that no more locations will come, and no more readings for the windows before
   * one.
   */
  public synchronized void endBefore(long window) {
    end(new Packer().putLong(window).toBytes());
  }

  private void end(byte[] bound) {
    flush();
    IntStream.range(0, pending.length)
        .forEach(partition -> end(topics.readings(), partition, bound));
    if (config.locations().isPresent() && !locationsEnded) {
      locationsEnded = true;
      end(topics.locations(), 0, new byte[0]);
    }
  }

  private void end(String topic, int partition, byte[] bound) {
    ProducerRecord<byte[], byte[]> record =
        new ProducerRecord<>(topic, partition, null, new byte[0]);
    record.headers().add(InputMessages.END_HEADER, bound);
    delivery.send(record);
  }

  /** Sends what is left, and waits until the broker has it all, however long that takes. */
  public synchronized void finish() {
    if (!closed) {
      flush();
      delivery.flush();
    }
  }

  /**
   * Does as {@link #finish}, but gives up after some seconds, so that Ctrl-C ends a wait for the
   * broker.
   */
  @Override
  public void close() {
    ScheduledExecutorService limit =
        Timers.repeat("fieldstream-give-up", LAST_PATIENCE, () -> delivery.close(Duration.ZERO));
    try {
      synchronized (this) {
        try {
          finish();
        } finally {
          closed = true;
        }
      }
    } finally {
      limit.shutdownNow();
      delivery.close(Duration.ZERO);
    }
  }
}
