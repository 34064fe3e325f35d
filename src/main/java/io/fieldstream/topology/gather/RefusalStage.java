package io.fieldstream.topology.gather;

import io.fieldstream.incident.FeedIncidents;
import io.fieldstream.stored.Refusals;
import io.fieldstream.topology.stage.Route;
import io.fieldstream.topology.stage.Stage;
import io.fieldstream.topology.stage.Wiring;
import io.fieldstream.wire.Codec;
import io.fieldstream.wire.InputMessages;
import io.fieldstream.wire.Topics;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.TreeMap;
import org.apache.kafka.streams.processor.api.Record;
import org.slf4j.LoggerFactory;

/**
 * Counts the rows that senders have rejected, and tells the gather. Such a row goes straight to the
 * rejected topic, so no input partition's status has it.
 */
public final class RefusalStage extends Stage {
  private final Map<String, Long> counts = new TreeMap<>();

  public RefusalStage(Wiring wiring) {
    super(wiring);
  }

  @Override
  protected void restore() {
    counts.clear();
  }

  /** A reset or an upgrade reads old rejections too, which are no news. */
  @Override
  protected void receive(Record<Route, byte[]> record) {
    long oldest =
        Math.max(
            wiring.recomputeUntil(),
            context.currentSystemTimeMs() - FeedIncidents.memoryMillis(config));
    if (record.value() == null
        || record.timestamp() < oldest
        || record.headers().lastHeader(InputMessages.KEPT_HEADER) != null) {
      return;
    }
    try {
      counts.merge(
          Codec.parse(wiring.codec().toJson(record.value())).path("reason").asText(),
          1L,
          Long::sum);
    } catch (Codec.MalformedException | UncheckedIOException e) {
      LoggerFactory.getLogger(RefusalStage.class).debug("{} is no rejection", origin(), e);
    }
  }

  @Override
  protected long tick(long now) {
    if (!counts.isEmpty()) {
      outbox.sendTo(Topics.GATHER, new Refusals(counts));
      counts.clear();
    }
    return AT_REST;
  }
}
