package io.fieldstream.topology.admit;

import io.fieldstream.input.feed.Outcome;
import io.fieldstream.stored.LocationsCurrent;
import io.fieldstream.stored.Placement;
import io.fieldstream.topology.stage.Route;
import io.fieldstream.topology.stage.Stage;
import io.fieldstream.topology.stage.Wiring;
import io.fieldstream.wire.InputMessages;
import io.fieldstream.wire.Packer;
import io.fieldstream.wire.Result;
import java.nio.ByteBuffer;
import org.apache.kafka.streams.processor.api.Record;

/**
 * Checks each location once, and hands it to every input partition, since a sensor's readings may
 * arrive on any.
 */
public final class LocationStage extends Stage {
  private static final long BUSY_MILLIS = 500;
  private static final long RESTING_MILLIS = 8000;

  private final InputMessages messages;
  private long announced;

  public LocationStage(Wiring wiring) {
    super(wiring);
    messages = new InputMessages(config, wiring.codec());
  }

  @Override
  protected void restore() {
    announced = 0;
  }

  @Override
  protected void receive(Record<Route, byte[]> record) {
    if (isEnd(record)) {
      outbox.sendToAllInputs("current", new LocationsCurrent(Long.MAX_VALUE));
      return;
    }
    messages.locations(
        record.value(),
        origin(),
        (outcome, source) -> {
          if (outcome instanceof Outcome.Located located) {
            outbox.sendToAllInputs(
                "location/" + located.location().since() + "/" + located.location().sensor(),
                new Placement(
                    ByteBuffer.wrap(new Packer().putLocation(located.location()).toBytes())));
          } else if (outcome instanceof Outcome.Rejected rejected) {
            outbox.emit(Result.rejection(rejected, source));
          }
        });
  }

  @Override
  protected long tick(long now) {
    if (!wiring.live()) {
      return AT_REST;
    }
    long asOf = wiring.backlog().currentAsOf(wiring.topics().locations(), partition());
    if (asOf > announced) {
      announced = asOf;
      outbox.sendToAllInputs("current", new LocationsCurrent(asOf));
    }
    return wiring.backlog().isBusy() ? BUSY_MILLIS : RESTING_MILLIS;
  }
}
