package io.fieldstream.runtime.publish;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fieldstream.config.Config;
import io.fieldstream.input.feed.FileReadings;
import io.fieldstream.input.feed.Outcome;
import io.fieldstream.input.feed.Reason;
import io.fieldstream.input.feed.RowMapper;
import io.fieldstream.input.feed.Spares;
import io.fieldstream.input.files.Part;
import io.fieldstream.input.table.InputException;
import io.fieldstream.input.table.Row;
import io.fieldstream.input.table.RowReader;
import io.fieldstream.runtime.RunException;
import io.fieldstream.runtime.Timers;
import io.fieldstream.runtime.broker.Cluster;
import io.fieldstream.wire.Codec;
import io.fieldstream.wire.InputMessages;
import io.fieldstream.wire.Source;
import io.fieldstream.wire.Stored;
import java.io.ByteArrayInputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Sends whole messages of Avro, JSON or CSV to a processor, and says when the broker has each. One
 * thread sends all that are waiting and then waits for the broker once, so they keep their order.
 */
public final class Intake implements AutoCloseable {
  private static final int ROOM_BYTES = 64 << 20;

  /** What a message takes beside its bytes, so that tiny ones are limited too. */
  private static final int OVERHEAD = 1024;

  /**
   * A request's body, or an MQTT message's payload.
   *
   * @param origin tells it from other messages, in rejections and in the ids of unnamed sensors
   * @param name stands for a file's name
   * @param names texts that the config may refer to as if they were columns
   * @param isList whether it has locations, and not readings
   */
  public record Message(
      byte[] bytes, String origin, String name, Map<String, String> names, boolean isList) {
    int room() {
      return Math.min(ROOM_BYTES, bytes.length + OVERHEAD);
    }
  }

  private record Waiting(Message message, Answer answer, CompletableFuture<Answer> done) {}

  private final Config config;
  private final Cluster cluster;
  private final InputMessages avro;
  private final Spares spares;
  private final List<String> keys;
  private final BlockingQueue<Waiting> queue = new LinkedBlockingQueue<>();
  private final Semaphore room = new Semaphore(ROOM_BYTES);
  private final Thread thread = Timers.daemons("fieldstream-intake").newThread(this::work);
  private @Nullable Publisher publisher;

  /** It connects when the first message comes. */
  public Intake(Config config, Cluster cluster) {
    this.config = config;
    this.cluster = cluster;
    avro = new InputMessages(config, Codec.of(config.output()));
    spares = new Spares(config);
    keys = new RowMapper(config).keyColumns();
    thread.start();
  }

  /** An origin that is the same only for the same bytes, so that sending them again is harmless. */
  public static String origin(String name, byte[] bytes) {
    return name + "#" + Long.toHexString(UUID.nameUUIDFromBytes(bytes).getLeastSignificantBits());
  }

  /**
   * Queues a message. The future ends once the broker has all its rows, however long that takes.
   *
   * @param patience how long to wait for room, after which the future fails
   */
  public CompletableFuture<Answer> submit(Message message, Duration patience)
      throws InterruptedException {
    if (!room.tryAcquire(message.room(), patience.toMillis(), TimeUnit.MILLISECONDS)) {
      return CompletableFuture.failedFuture(new RunException("too much is waiting for Kafka"));
    }
    Waiting waiting = new Waiting(message, new Answer(config), new CompletableFuture<>());
    queue.add(waiting);
    return waiting.done;
  }

  private void work() {
    try {
      while (true) {
        List<Waiting> batch = new ArrayList<>(List.of(queue.take()));
        queue.drainTo(batch);
        send(batch);
      }
    } catch (InterruptedException e) {
      disconnect();
    }
  }

  private void send(List<Waiting> batch) {
    try {
      Publisher open =
          publisher == null ? Publisher.toRunning(config, cluster, Period.ALWAYS) : publisher;
      publisher = open;
      batch.forEach(waiting -> read(waiting.message, waiting.answer, open));
      open.finish();
      batch.forEach(waiting -> waiting.done.complete(waiting.answer));
    } catch (RuntimeException e) {
      batch.forEach(waiting -> waiting.done.completeExceptionally(e));
      disconnect();
    } finally {
      batch.forEach(waiting -> room.release(waiting.message.room()));
    }
  }

  private void read(Message message, Answer answer, Publisher open) {
    BiConsumer<Outcome, Source> sink =
        (outcome, source) -> {
          answer.add(outcome, source);
          open.accept(outcome, source);
        };
    byte[] bytes = message.bytes;
    if (!Codec.isAvro(bytes)) {
      readText(message, sink);
    } else if (message.isList) {
      avro.locations(bytes, message.origin, sink);
    } else if (bytes.length > Stored.BATCH_BYTES) {
      avro.readings(bytes, message.origin, System.currentTimeMillis(), sink);
    } else {
      // It goes as it came, so that the topic keeps whatever the config has no use for.
      avro.readings(bytes, message.origin, System.currentTimeMillis(), answer::add);
      open.forward(answer.firstSensor(), bytes);
    }
  }

  private void readText(Message message, BiConsumer<Outcome, Source> sink) {
    boolean named = keys.stream().anyMatch(message.names::containsKey);
    List<Part> table =
        List.of(
            new Part(
                message.origin,
                message.name,
                "",
                message.bytes.length,
                Part.Kind.STANDARD_INPUT,
                (expected, progress) -> {
                  RowReader rows =
                      new RowReader(
                          new ByteArrayInputStream(message.bytes), message.origin, expected);
                  return () -> {
                    Row row = rows.next();
                    return row == null || !named ? row : row.with(message.names);
                  };
                }));
    try {
      new FileReadings(
              config, message.isList ? table : List.of(), message.isList ? List.of() : table)
          .read(
              (outcome, row) ->
                  sink.accept(
                      outcome, new KeptRow(row, List.of(), spares.ofLocation(row, outcome))),
              (outcome, row) ->
                  sink.accept(outcome, new KeptRow(row, keys, spares.ofReading(row, outcome))),
              read -> {});
    } catch (InputException e) {
      sink.accept(
          new Outcome.Rejected(
              Reason.UNPARSEABLE,
              String.valueOf(e.getMessage()).replace(message.origin + ": ", "")),
          new Source.Lazy(() -> message.origin, () -> new String(message.bytes, UTF_8), true));
    }
  }

  private void disconnect() {
    if (publisher != null) {
      publisher.abandon();
      publisher = null;
    }
  }

  /** Gives up on what is still waiting; nobody has been told that the broker has it. */
  @Override
  public void close() {
    thread.interrupt();
  }
}
