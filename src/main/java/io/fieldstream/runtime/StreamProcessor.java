package io.fieldstream.runtime;

import io.fieldstream.config.Config;
import io.fieldstream.config.ConfigException;
import io.fieldstream.topology.FieldTopology;
import io.fieldstream.topology.SharedRocksMemory;
import io.fieldstream.topology.Topics;
import io.fieldstream.topology.Wiring;
import io.fieldstream.wire.Codec;
import io.fieldstream.wire.Output;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.DoubleAdder;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.ApplicationRecoverableException;
import org.apache.kafka.common.errors.InvalidTxnStateException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.TransactionAbortableException;
import org.apache.kafka.streams.CloseOptions;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A running instance of the topology. */
public final class StreamProcessor implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(StreamProcessor.class);

  private final Cluster cluster;
  private final Path stateFolder;
  private final int partitions;
  private final LagMonitor lag;
  private final KafkaStreams streams;
  private final CompletableFuture<Throwable> failure = new CompletableFuture<>();
  private final DoubleAdder fitSeconds = new DoubleAdder();
  private final LongAdder fits = new LongAdder();

  /** Prepares the topics and starts processing. */
  public StreamProcessor(
      Config config,
      Cluster cluster,
      Path stateFolder,
      OptionalInt wantedPartitions,
      int threads,
      Mode mode) {
    this.cluster = cluster;
    this.stateFolder = stateFolder;
    short replicas;
    try (TopicSetup setup = new TopicSetup(cluster, config)) {
      if (mode == Mode.REPLAY && !setup.resettable(true).isEmpty()) {
        throw new ConfigException(
            "topics named '"
                + config.name()
                + "' already exist at "
                + cluster
                + "; a replay needs a new name");
      }
      if (!setup.existing().contains(new Topics(config.name()).setup())) {
        discardStale(stateFolder.resolve(config.name()));
      }
      partitions = setup.prepare(wantedPartitions);
      replicas = setup.replicas();
    }
    Codec codec = Codec.of(config.output());
    codec.register(config.name(), Output.of(config));
    lag = new LagMonitor(cluster, config.name(), mode == Mode.REPLAY ? List.of() : inputs(config));
    Topology topology =
        FieldTopology.build(
            new Wiring(
                config,
                codec,
                partitions,
                mode != Mode.REPLAY,
                mode != Mode.LIVE,
                lag,
                time -> {
                  fitSeconds.add(time.toNanos() / 1e9);
                  fits.increment();
                }));
    streams =
        new KafkaStreams(topology, new StreamsConfig(settings(config, replicas, threads, mode)));
    streams.setUncaughtExceptionHandler(this::onFailure);
    streams.start();
  }

  /** Stores left from before a reset would otherwise be taken for the new topics' state. */
  private static void discardStale(Path stores) {
    try {
      Folder.delete(stores);
    } catch (IOException e) {
      throw new RunException("cannot clear " + stores, e);
    }
  }

  private List<TopicPartition> inputs(Config config) {
    Topics topics = new Topics(config.name());
    return Stream.concat(
            IntStream.range(0, partitions)
                .mapToObj(partition -> new TopicPartition(topics.readings(), partition)),
            config.locations().stream().map(unused -> new TopicPartition(topics.locations(), 0)))
        .toList();
  }

  private Map<String, Object> settings(Config config, short replicas, int threads, Mode mode) {
    Map<String, Object> defaults = new HashMap<>();
    defaults.put(StreamsConfig.NUM_STREAM_THREADS_CONFIG, threads);
    defaults.put(StreamsConfig.REPLICATION_FACTOR_CONFIG, (int) replicas);
    defaults.put(StreamsConfig.topicPrefix("min.insync.replicas"), replicas >= 3 ? "2" : "1");
    defaults.put(StreamsConfig.ROCKSDB_CONFIG_SETTER_CLASS_CONFIG, SharedRocksMemory.class);
    defaults.put(StreamsConfig.POLL_MS_CONFIG, 20);
    defaults.put(StreamsConfig.MAX_TASK_IDLE_MS_CONFIG, -1);
    // Records are batches of up to half a megabyte, so the usual thousand would not fit a heap.
    defaults.put("buffered.records.per.partition", mode == Mode.REPLAY ? 20 : 1000);
    defaults.put("max.poll.records", mode == Mode.REPLAY ? 100 : 1000);
    defaults.put("fetch.max.wait.ms", 50);
    defaults.put("retry.backoff.ms", 20);
    defaults.put(StreamsConfig.producerPrefix("linger.ms"), 10);
    defaults.put(StreamsConfig.producerPrefix("batch.size"), 131_072);
    // A window closes in one step, which in a replay may hold millions of samples.
    defaults.put(
        "transaction.timeout.ms", mode == Mode.REPLAY || cluster.embedded() ? 900_000 : 60_000);
    defaults.put("max.poll.interval.ms", 900_000);
    defaults.put("session.timeout.ms", cluster.embedded() ? 120_000 : 15_000);
    defaults.put("heartbeat.interval.ms", 500);
    if (cluster.embedded()) {
      // After a kill, a static member takes its own place at once, instead of waiting out the
      // session.
      defaults.put(StreamsConfig.mainConsumerPrefix("group.instance.id"), "embedded");
    }
    Map<String, Object> all = cluster.with(defaults);
    all.put(StreamsConfig.APPLICATION_ID_CONFIG, config.name());
    all.put(StreamsConfig.STATE_DIR_CONFIG, stateFolder.toString());
    all.put(StreamsConfig.PROCESSING_GUARANTEE_CONFIG, StreamsConfig.EXACTLY_ONCE_V2);
    return all;
  }

  /**
   * Trouble with the cluster passes, and a new thread resumes from the last commit. Anything else
   * would only recur.
   */
  private StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse onFailure(
      Throwable thrown) {
    boolean passing =
        Stream.iterate(thrown, Objects::nonNull, Throwable::getCause)
            .anyMatch(
                cause ->
                    cause instanceof RetriableException
                        || cause instanceof ApplicationRecoverableException
                        || cause instanceof InvalidTxnStateException
                        || cause instanceof TransactionAbortableException);
    if (passing) {
      LOG.warn(
          "Resuming from the last commit: {}",
          new RunException("Kafka had trouble", thrown).getMessage());
      return StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse.REPLACE_THREAD;
    }
    failure.complete(thrown);
    return StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
  }

  public int partitions() {
    return partitions;
  }

  public boolean isReady() {
    return streams.state() == KafkaStreams.State.RUNNING;
  }

  public boolean isAlive() {
    return !failure.isDone();
  }

  /**
   * Returns if all is well.
   *
   * @throws RunException if processing has stopped
   */
  public void check() {
    if (failure.isDone()) {
      throw new RunException("processing stopped", failure.join());
    }
  }

  /** This instance's own measurements, by Prometheus name. */
  public Map<String, Double> measurements() {
    return Map.of(
        "fit_seconds_total",
        fitSeconds.sum(),
        "fitted_windows_total",
        fits.doubleValue(),
        "state_bytes",
        (double) Folder.size(stateFolder));
  }

  @Override
  public void close() {
    streams.close(
        CloseOptions.groupMembershipOperation(CloseOptions.GroupMembershipOperation.LEAVE_GROUP)
            .withTimeout(Duration.ofSeconds(20)));
    lag.close();
  }
}
