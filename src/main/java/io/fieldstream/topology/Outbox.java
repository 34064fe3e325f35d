package io.fieldstream.topology;

import io.fieldstream.wire.Message;
import io.fieldstream.wire.Output;
import io.fieldstream.wire.Result;
import java.util.EnumMap;
import java.util.Map;
import org.apache.kafka.streams.processor.api.ProcessorContext;

/**
 * Sends a stage's records on. Their timestamps are the wall clock's, since Kafka would refuse or
 * expire event times.
 */
final class Outbox {
  private final ProcessorContext<Route, byte[]> context;
  private final Wiring wiring;
  private final Map<Output, String> topics = new EnumMap<>(Output.class);

  Outbox(ProcessorContext<Route, byte[]> context, Wiring wiring) {
    this.context = context;
    this.wiring = wiring;
  }

  void emit(Result result) {
    String topic =
        topics.computeIfAbsent(result.output(), output -> output.topic(wiring.config().name()));
    forward(new Route(topic, -1, result.key()), wiring.codec().encode(topic, result.value()));
  }

  /** Sends to one task of the next stage. */
  void send(int partition, Message message) {
    forward(new Route("", partition, ""), message.toBytes());
  }

  void sendToAllShards(Message message) {
    multicast("", "", message);
  }

  /**
   * The control topic is compacted, so a message must make any earlier one with its key needless.
   */
  void sendToAllInputs(String key, Message message) {
    multicast(wiring.topics().control(), key, message);
  }

  private void multicast(String topic, String key, Message message) {
    byte[] bytes = message.toBytes();
    for (int partition = 0; partition < wiring.partitions(); partition++) {
      forward(new Route(topic, partition, key), bytes);
    }
  }

  private void forward(Route route, byte[] value) {
    context.forward(
        new org.apache.kafka.streams.processor.api.Record<>(
            route, value, context.currentSystemTimeMs()));
  }
}
