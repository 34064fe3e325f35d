package io.fieldstream.topology.merge;

import io.fieldstream.step.task.SideData;
import io.fieldstream.topology.stage.Outbox;
import io.fieldstream.topology.stage.Store;
import io.fieldstream.topology.stage.Wiring;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The merge's side inputs. They join a window's samples as its pass starts, and a change to them
 * revises the windows that it bears on, as a late reading does.
 *
 * <p>Kafka keeps no order between topics. So after a start, and after any side input, passes wait
 * until all that was written to these topics by then has been read. That is what makes a backlog
 * and a reset give the results of a replay.
 */
final class SideInputs {
  /** Input that keeps coming prolongs one wait for no longer than this. */
  private static final long LONGEST_PROLONGED_MILLIS = 30_000;

  private final Wiring wiring;
  private final Optional<KeptNotes> notes;
  private final Optional<KeptBackgrounds> backgrounds;
  private final List<SideInput> all;
  private long awaited;
  private long waitingSince;

  SideInputs(Wiring wiring, Store store, Outbox outbox, long now) {
    this.wiring = wiring;
    notes =
        Optional.of(wiring.topics().notes())
            .filter(wiring.sideTopics()::contains)
            .map(topic -> new KeptNotes(topic, wiring.config(), store, outbox));
    backgrounds =
        Optional.of(wiring.topics().backgrounds())
            .filter(wiring.sideTopics()::contains)
            .map(topic -> new KeptBackgrounds(topic, wiring.config(), store));
    all = Stream.<SideInput>concat(notes.stream(), backgrounds.stream()).toList();
    awaited = now;
    waitingSince = now;
  }

  Optional<SideInput> on(String topic) {
    return all.stream().filter(input -> input.topic().equals(topic)).findFirst();
  }

  /** Notes that a message has come, so that more may be on their way. */
  void expectMore(long now) {
    waitingSince = isCurrent() ? now : waitingSince;
    awaited = now - waitingSince < LONGEST_PROLONGED_MILLIS ? now : awaited;
  }

  /** Whether passes may start. */
  boolean isCurrent() {
    return all.stream()
        .allMatch(input -> wiring.backlog().currentAsOf(input.topic(), 0) >= awaited);
  }

  /** All that a window's pass is to know. */
  SideData of(long window) {
    return new SideData(
        notes.map(KeptNotes::standing).orElse(wiring.given().notes()),
        backgrounds.map(kept -> kept.around(window)).orElse(wiring.given().backgrounds()));
  }
}
