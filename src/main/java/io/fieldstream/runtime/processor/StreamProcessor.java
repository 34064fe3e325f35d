package io.fieldstream.runtime.processor;

import io.fieldstream.config.Config;
import io.fieldstream.config.ConfigException;
import io.fieldstream.input.background.Backgrounds;
import io.fieldstream.runtime.Folder;
import io.fieldstream.runtime.Mode;
import io.fieldstream.runtime.RunException;
import io.fieldstream.runtime.broker.Cluster;
import io.fieldstream.runtime.monitor.LagMonitor;
import io.fieldstream.runtime.monitor.Wait;
import io.fieldstream.runtime.notify.Notifier;
import io.fieldstream.runtime.runs.RunWatcher;
import io.fieldstream.runtime.topics.Reset;
import io.fieldstream.runtime.topics.TopicSetup;
import io.fieldstream.step.ModelChoice;
import io.fieldstream.step.task.Model;
import io.fieldstream.step.task.SideData;
import io.fieldstream.topology.FieldTopology;
import io.fieldstream.topology.stage.SideTopics;
import io.fieldstream.topology.stage.Wiring;
import io.fieldstream.topology.stage.Workers;
import io.fieldstream.wire.Codec;
import io.fieldstream.wire.Output;
import io.fieldstream.wire.Topics;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.ApplicationRecoverableException;
import org.apache.kafka.common.errors.InvalidTxnStateException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.TransactionAbortableException;
import org.apache.kafka.streams.CloseOptions;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A running instance of the topology. */
public final class StreamProcessor implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(StreamProcessor.class);

  private final Path stateFolder;
  private final int partitions;
  private final LagMonitor lag;
  private final KafkaStreams streams;
  private final CompletableFuture<Throwable> failure = new CompletableFuture<>();
  private final String name;
  private final Workers workers;
  private final Codec codec;
  private final Optional<Notifier> notifier;
  private final ProcessorWaits waits;

  /** A replay reads the backgrounds' files itself. Live, the watcher sends them to their topic. */
  private final Backgrounds files;

  private final Optional<RunWatcher> watcher;

  private volatile boolean started;

  /** Prepares the topics and starts processing. */
  public StreamProcessor(
      Config config,
      Cluster cluster,
      Path stateFolder,
      OptionalInt wantedPartitions,
      int threads,
      Mode mode) {
    this(config, ModelChoice.of(config), cluster, stateFolder, wantedPartitions, threads, mode);
  }

  /** The same with a given model. */
  public StreamProcessor(
      Config config,
      Model model,
      Cluster cluster,
      Path stateFolder,
      OptionalInt wantedPartitions,
      int threads,
      Mode mode) {
    this(config, model, SideData.NONE, cluster, stateFolder, wantedPartitions, threads, mode);
  }

  /** The same with the notes and backgrounds of a replay. */
  public StreamProcessor(
      Config config,
      Model model,
      SideData given,
      Cluster cluster,
      Path stateFolder,
      OptionalInt wantedPartitions,
      int threads,
      Mode mode) {
    this.stateFolder = stateFolder;
    name = config.name();
    Optional<URI> webhook =
        mode == Mode.LIVE ? config.incidents().webhookUrl(System.getenv()) : Optional.empty();
    files = mode == Mode.REPLAY ? Backgrounds.open(config) : Backgrounds.empty(config);
    short replicas;
    TopicSetup.Prepared topics;
    try (TopicSetup setup = new TopicSetup(cluster, config)) {
      if (mode == Mode.REPLAY && new Reset(setup, true).isNeeded()) {
        throw new ConfigException(
            "topics named '"
                + config.name()
                + "' already exist at "
                + cluster
                + "; a replay needs a new name");
      }
      topics = setup.prepare(wantedPartitions, mode);
      replicas = setup.replicas();
    }
    partitions = topics.partitions();
    discardStale(topics.epoch());
    if (cluster.embedded() && mode == Mode.LIVE) {
      Predecessor.dismiss(cluster, name);
    }
    watcher =
        mode == Mode.REPLAY || config.backgrounds().isEmpty()
            ? Optional.empty()
            : Optional.of(new RunWatcher(config, cluster));
    Workers pool = new Workers(threads);
    workers = pool;
    codec = Codec.of(config.output());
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
                topics.resetAt(),
                workers,
                model,
                Wiring.USUAL_SLICE,
                given.over(files)));
    RocksLibrary.load();
    streams =
        new KafkaStreams(
            topology,
            StreamSettings.of(config.name(), cluster, stateFolder, replicas, threads, mode),
            new RestingClients(() -> pool.isBusy() || !started));
    keepIdentity();
    waits = new ProcessorWaits(streams, codec, workers, lag.waits(config));
    streams.setGlobalStateRestoreListener(waits);
    streams.setStateListener((now, before) -> started = now == KafkaStreams.State.RUNNING);
    streams.setUncaughtExceptionHandler(this::onFailure);
    streams.start();
    notifier = webhook.map(url -> new Notifier(config, cluster, url));
  }

  /** Stores left from before a reset would otherwise be taken for the new topics' state. */
  private void discardStale(String epoch) {
    Path stores = stateFolder.resolve(name);
    Path mark = stateFolder.resolve(name + ".epoch");
    try {
      if (!epoch.equals(Files.exists(mark) ? Files.readString(mark) : "")) {
        Folder.delete(stores);
        Files.createDirectories(stateFolder);
        Folder.sync(Files.writeString(mark, epoch));
      }
    } catch (IOException e) {
      throw new RunException("cannot clear " + stores, e);
    }
  }

  /**
   * Kafka Streams names its transactions by an id that it does not sync. A start with a new id must
   * wait for those of the old one to time out.
   */
  private void keepIdentity() {
    Path file = stateFolder.resolve(name).resolve("kafka-streams-process-metadata");
    try {
      if (Files.exists(file)) {
        for (Path path : List.of(file, stateFolder.resolve(name), stateFolder)) {
          Folder.sync(path);
        }
      }
    } catch (IOException e) {
      throw new RunException("cannot write " + file, e);
    }
  }

  private List<TopicPartition> inputs(Config config) {
    Topics topics = new Topics(config.name());
    return Stream.concat(
            IntStream.range(0, partitions)
                .mapToObj(partition -> new TopicPartition(topics.readings(), partition)),
            Stream.concat(
                    config.locations().stream().map(unused -> topics.locations()),
                    SideTopics.of(config).stream())
                .map(topic -> new TopicPartition(topic, 0)))
        .toList();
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

  /**
   * Gives the webhook's messages a link to the dashboard at an address, unless the config has one.
   */
  public void linkTo(String dashboard) {
    notifier.ifPresent(sender -> sender.linkTo(dashboard));
  }

  public int partitions() {
    return partitions;
  }

  /** Whether it is processing, and not waiting for a schema registry. */
  public boolean isReady() {
    return streams.state() == KafkaStreams.State.RUNNING && !codec.awaitsRegistry();
  }

  /** What its work waits for at this moment, causes first. It asks the cluster. */
  public List<Wait> waits() {
    return waits.look();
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
      RunException stopped = new RunException("processing stopped", failure.join());
      throw String.valueOf(stopped.getMessage()).contains("has invalid partitions")
          ? new RunException("processing stopped: " + TopicSetup.afterGrowth(name))
          : stopped;
    }
  }

  /** Adds this instance's own measurements, and those of its stream threads. */
  public void bindTo(MeterRegistry registry) {
    FunctionCounter.builder("fieldstream.fit.seconds", workers, Workers::seconds)
        .description("Time spent on fits and sources in this instance.")
        .register(registry);
    FunctionCounter.builder("fieldstream.fitted.windows", workers, Workers::windows)
        .description("Windows whose fits this instance has handed out.")
        .register(registry);
    Gauge.builder("fieldstream.state.bytes", () -> Folder.size(stateFolder))
        .description("The size of this instance's stores.")
        .register(registry);
    Gauge.builder("fieldstream.ready", () -> isReady() ? 1 : 0)
        .description("Whether this instance is processing.")
        .register(registry);
    Gauge.builder("fieldstream.registry.awaited", () -> codec.awaitsRegistry() ? 1 : 0)
        .description("Whether processing waits for the schema registry.")
        .register(registry);
    notifier.ifPresent(
        sender ->
            Gauge.builder("fieldstream.webhook.failures", sender::failures)
                .description("Deliveries in a row that have failed.")
                .register(registry));
    for (String metric :
        List.of("process-total", "commit-total", "poll-total", "task-created-total")) {
      FunctionCounter.builder(
              "kafka.stream.thread." + metric.replace("-total", ""),
              this,
              own -> own.ofThreads(metric))
          .description("Kafka Streams' " + metric + ", over this instance's threads.")
          .register(registry);
    }
    for (String metric : List.of("process-ratio", "punctuate-ratio", "commit-ratio")) {
      Gauge.builder("kafka.stream.thread." + metric, () -> ofThreads(metric))
          .description("Kafka Streams' " + metric + ", summed over this instance's threads.")
          .register(registry);
    }
  }

  private double ofThreads(String metric) {
    return streams.metrics().values().stream()
        .filter(
            one ->
                one.metricName().group().equals("stream-thread-metrics")
                    && one.metricName().name().equals(metric))
        .mapToDouble(one -> one.metricValue() instanceof Number number ? number.doubleValue() : 0)
        .filter(Double::isFinite)
        .sum();
  }

  @Override
  public void close() {
    notifier.ifPresent(Notifier::close);
    watcher.ifPresent(RunWatcher::close);
    streams.close(
        CloseOptions.groupMembershipOperation(CloseOptions.GroupMembershipOperation.LEAVE_GROUP)
            .withTimeout(Duration.ofSeconds(20)));
    lag.close();
    workers.close();
    files.close();
  }
}
