package io.fieldstream.topology.job;

import io.fieldstream.output.results.ResultList;
import io.fieldstream.output.results.WindowLabel;
import io.fieldstream.stored.EmissionProgress;
import io.fieldstream.stored.PassHeader;
import io.fieldstream.topology.stage.Budget;
import io.fieldstream.topology.stage.Key;
import io.fieldstream.topology.stage.Outbox;
import io.fieldstream.topology.stage.Store;
import io.fieldstream.topology.stage.Wiring;
import io.fieldstream.wire.Result;
import java.util.Optional;

/**
 * Sends one job's records, a slice at a time.
 *
 * <p>For finals, a count of those sent is stored in the same transaction as they are, and a later
 * emission of the same records resumes there. A digest of their keys and of the config tells
 * whether they are the same. If not, they all go again, as the next revision.
 */
final class Emission {
  /** By lane and window. */
  private static final Key PROGRESS = Key.of('e');

  /** A record could not be made. */
  static final class BadRecordException extends Exception {
    private static final long serialVersionUID = 1;

    BadRecordException(Throwable cause) {
      super(cause);
    }
  }

  private final Store store;
  private final Outbox outbox;
  private final PassHeader header;
  private final ResultList results;
  private final Key progressKey;
  private final long seed;
  private final Optional<KeyLedger> ledger;

  /** What an earlier emission sent, until it is known whether that stands. */
  private Optional<EmissionProgress> earlier;

  private boolean stored;
  private int revision;
  private long count;
  private long digest;

  Emission(Wiring wiring, Store store, Outbox outbox, Job job, ResultList results) {
    this.store = store;
    this.outbox = outbox;
    this.results = results;
    header = job.header();
    progressKey = PROGRESS.and(job.lane()).and(header.getWindow());
    ledger =
        wiring.live()
            ? Optional.of(
                new KeyLedger(
                    store,
                    header,
                    job.lane(),
                    WindowLabel.of(wiring.config().windows(), header.getWindow(), true)))
            : Optional.empty();
    earlier =
        header.getIsFinal() ? store.get(progressKey, EmissionProgress.class) : Optional.empty();
    stored = earlier.isPresent();
    revision = earlier.map(EmissionProgress::getRevision).orElse(header.getRevision());
    seed = KeyLedger.hash(results.size(), wiring.config().modelText());
    digest = seed;
  }

  /** Takes at least one record, and returns whether all are out. */
  boolean proceed(Budget budget) throws BadRecordException {
    do {
      if (earlier.filter(sent -> count == Math.min(sent.getCount(), results.size())).isPresent()) {
        compareWithEarlier();
      }
      if (count == results.size()) {
        finish();
        return true;
      }
      Result result = make(count++);
      digest = KeyLedger.hash(digest, result.key());
      ledger.ifPresent(keys -> keys.note(result));
      if (earlier.isEmpty()) {
        outbox.emit(result, revision);
      }
    } while (budget.hasTimeLeft() || count == results.size());
    ledger.ifPresent(KeyLedger::flush);
    if (header.getIsFinal() && earlier.isEmpty()) {
      store.put(progressKey, new EmissionProgress(revision, count, digest));
      stored = true;
    }
    return false;
  }

  private Result make(long index) throws BadRecordException {
    try {
      return results.get(index);
    } catch (RuntimeException | OutOfMemoryError e) {
      throw new BadRecordException(e);
    }
  }

  private void compareWithEarlier() {
    if (digest != earlier.orElseThrow().getDigest()) {
      revision++;
      count = 0;
      digest = seed;
    }
    earlier = Optional.empty();
  }

  private void finish() {
    ledger.ifPresent(keys -> keys.withdrawTheRest(outbox));
    results.withdrawn().forEach(entry -> outbox.withdraw(entry.getKey(), entry.getValue()));
    if (stored) {
      store.delete(progressKey);
    }
  }
}
