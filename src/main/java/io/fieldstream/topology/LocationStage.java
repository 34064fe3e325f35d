package io.fieldstream.topology;

import io.fieldstream.feed.Outcome;
import io.fieldstream.wire.InputMessages;
import io.fieldstream.wire.Message;
import io.fieldstream.wire.Result;
import org.apache.kafka.streams.processor.api.Record;

/**
 * Checks each location once, and hands it to every input partition, since a sensor's readings may
 * arrive on any.
 */
final class LocationStage extends Stage {
  private final InputMessages messages;
  private long announced;

  LocationStage(Wiring wiring) {
    super(wiring);
    messages = new InputMessages(config, wiring.codec());
  }

  @Override
  void restore() {
    announced = 0;
  }

  @Override
  public void process(Record<Route, byte[]> record) {
    if (isEnd(record)) {
      outbox.sendToAllInputs("current", new Message.LocationsCurrent(Long.MAX_VALUE));
      return;
    }
    messages.locations(
        record.value(),
        origin(),
        (outcome, source) -> {
          if (outcome instanceof Outcome.Located located) {
            outbox.sendToAllInputs(
                "location/" + located.location().since() + "/" + located.location().sensor(),
                new Message.Placement(located.location()));
          } else if (outcome instanceof Outcome.Rejected rejected) {
            outbox.emit(Result.rejection(rejected, source));
          }
        });
  }

  @Override
  void tick(long now) {
    long asOf = wiring.backlog().currentAsOf(wiring.topics().locations(), partition());
    if (asOf > announced) {
      announced = asOf;
      outbox.sendToAllInputs("current", new Message.LocationsCurrent(asOf));
    }
  }
}
