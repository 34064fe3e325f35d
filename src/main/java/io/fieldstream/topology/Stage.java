package io.fieldstream.topology;

import io.fieldstream.config.Config;
import io.fieldstream.window.Windows;
import io.fieldstream.wire.InputMessages;
import java.time.Duration;
import java.time.Instant;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.jspecify.annotations.Nullable;

/** What every stage needs: its outbox, its place in the input, and a steady tick. */
@SuppressWarnings("NullAway.Init") // Kafka Streams calls init first.
abstract class Stage implements Processor<Route, byte[], Route, byte[]> {
  private static final Duration TICK = Duration.ofMillis(40);

  /**
   * The work of one tick stops after about this long, so that transactions commit and other tasks
   * run.
   */
  private static final long BUDGET_NANOS = Duration.ofMillis(200).toNanos();

  final Wiring wiring;
  final Config config;
  final Windows windows;
  ProcessorContext<Route, byte[]> context;
  Outbox outbox;

  private long tickStart;

  Stage(Wiring wiring) {
    this.wiring = wiring;
    config = wiring.config();
    windows = config.windows();
  }

  @Override
  public final void init(ProcessorContext<Route, byte[]> newContext) {
    context = newContext;
    outbox = new Outbox(context, wiring);
    restore();
    context.schedule(
        TICK,
        PunctuationType.WALL_CLOCK_TIME,
        now -> {
          tickStart = System.nanoTime();
          tick(now);
        });
  }

  /** Builds everything on the heap anew from the stores. The instance may have been used before. */
  abstract void restore();

  abstract void tick(long now);

  final boolean hasTimeLeft() {
    return System.nanoTime() - tickStart < BUDGET_NANOS;
  }

  final int partition() {
    return context.taskId().partition();
  }

  final RecordMetadata source() {
    return context.recordMetadata().orElseThrow();
  }

  final String origin() {
    return source().topic() + "/" + source().partition() + "@" + source().offset();
  }

  final boolean isEnd(Record<Route, byte[]> record) {
    return wiring.finite() && record.headers().lastHeader(InputMessages.END_HEADER) != null;
  }

  /**
   * The time by which every window before {@code firstOpen} has ended; null if there is no such
   * time.
   */
  final @Nullable Instant watermark(long firstOpen) {
    return firstOpen == Windows.NONE || firstOpen == Windows.END
        ? null
        : windows.end(firstOpen - 1);
  }
}
