package io.fieldstream.runtime.runs;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fieldstream.config.BackgroundConfig;
import io.fieldstream.config.Config;
import io.fieldstream.input.background.RunFile;
import io.fieldstream.input.background.Snapshot;
import io.fieldstream.input.table.InputException;
import io.fieldstream.input.table.Text;
import io.fieldstream.kriging.Quantity;
import io.fieldstream.output.results.WindowLabel;
import io.fieldstream.runtime.broker.Cluster;
import io.fieldstream.wire.Topics;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.Future;
import java.util.function.Predicate;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Sends a file's snapshots to the topic of backgrounds, and then its receipt. */
public final class RunSender implements AutoCloseable {
  /**
   * A file on offer.
   *
   * @param name what its receipt calls it
   * @param state as its receipt has it
   */
  public record Offer(BackgroundConfig wanted, Path path, String name, String state) {}

  private final Config config;
  private final Cluster cluster;
  private final Topics topics;
  private final KafkaProducer<byte[], byte[]> producer;

  public RunSender(Config config, Cluster cluster) {
    this.config = config;
    this.cluster = cluster;
    topics = new Topics(config.name());
    producer = cluster.producer();
  }

  /** A digest of all that decides what snapshots a file gives. */
  static String settings(Config config, BackgroundConfig wanted) {
    Quantity quantity = quantity(config, wanted);
    List<Object> settings =
        new ArrayList<>(
            List.of(
                String.valueOf(wanted.path().getFileName()),
                wanted.name(),
                wanted.unit(),
                wanted.rescaling().map(by -> List.of(by.apply(0), by.apply(1))),
                wanted.time(),
                wanted.position(),
                wanted.axes(),
                wanted.select(),
                wanted.missing(),
                quantity.unit(),
                quantity.summed()));
    for (int axis = 0; axis < wanted.axes().size(); axis++) {
      settings.add(List.of(config.space().lower(axis), config.space().upper(axis)));
    }
    return UUID.nameUUIDFromBytes(settings.toString().getBytes(UTF_8)).toString();
  }

  private static Quantity quantity(Config config, BackgroundConfig wanted) {
    return config.quantities().get(config.variables().indexOf(wanted.variable()));
  }

  /**
   * Returns once the broker has it all. A file that cannot be used gets a receipt that says why.
   *
   * @param earlier the receipts so far
   * @param isNews which of its snapshots to send
   */
  public RunReceipt send(Offer offer, Collection<RunReceipt> earlier, Predicate<Snapshot> isNews) {
    String settings = settings(config, offer.wanted);
    // A refusal may have taken the place of the last file that was taken, so it passes that one's
    // unit on.
    Optional<RunReceipt> last =
        earlier.stream()
            .filter(
                one ->
                    (one.wasTaken() || !one.unit().isEmpty())
                        && one.variable().equals(offer.wanted.variable())
                        && one.settings().equals(settings))
            .max(Comparator.comparing(RunReceipt::received));
    RunReceipt receipt;
    try (RunFile file = new RunFile(config, offer.wanted, offer.path, offer.name)) {
      List<Instant> times = file.times();
      receipt =
          new RunReceipt(
              offer.wanted.variable(),
              offer.name,
              offer.state,
              settings,
              Instant.now(),
              file.unit(),
              times.size(),
              times.stream().findFirst(),
              times.stream().reduce((a, b) -> b),
              "");
      requireAlike(offer, receipt, last.orElse(receipt));
      List<Future<RecordMetadata>> sends = new ArrayList<>();
      file.read(
          snapshot -> {
            if (isNews.test(snapshot)) {
              sends.add(
                  producer.send(
                      new ProducerRecord<>(
                          topics.backgrounds(),
                          WindowLabel.escape(snapshot.variable()).getBytes(UTF_8),
                          snapshot.toBytes())));
            }
          });
      sends.forEach(cluster::await);
    } catch (InputException e) {
      receipt =
          new RunReceipt(
              offer.wanted.variable(),
              offer.name,
              offer.state,
              settings,
              Instant.now(),
              last.map(RunReceipt::unit).orElse(""),
              0,
              Optional.empty(),
              Optional.empty(),
              Text.printable(
                  String.valueOf(e.getMessage()).replace(offer.path.toString(), offer.name)));
      LoggerFactory.getLogger(RunSender.class)
          .warn(
              "The background of {} goes on without a file: {}",
              receipt.variable(),
              receipt.refusal());
    }
    put(receipt.key(), receipt.toBytes());
    return receipt;
  }

  /** The rules by which a replay refuses files that do not go together. */
  private void requireAlike(Offer offer, RunReceipt receipt, RunReceipt other) {
    String start = "cannot use the background " + offer.name + ": ";
    if (receipt.times() == 0 && other.times() > 0) {
      throw new InputException(
          start
              + "it has no time, and "
              + other.file()
              + " had. Name its time, as in "
              + offer.wanted.key()
              + ": {file: ..., time: ...}");
    }
    if (quantity(config, offer.wanted).unit().isEmpty()
        && offer.wanted.unit().isEmpty()
        && !RunFile.isSameUnit(receipt.unit(), other.unit())) {
      throw new InputException(
          start
              + "it is in "
              + Text.quote(receipt.unit())
              + ", and earlier files in "
              + Text.quote(other.unit())
              + ". Give the sensors' unit as quantities."
              + receipt.variable()
              + ".unit");
    }
  }

  /** Withdraws a receipt. The file's snapshots stay. */
  void forget(RunReceipt receipt) {
    put(receipt.key(), null);
  }

  private void put(String key, byte @Nullable [] value) {
    cluster.await(
        producer.send(new ProducerRecord<>(topics.backgroundFiles(), key.getBytes(UTF_8), value)));
  }

  @Override
  public void close() {
    producer.close(Duration.ZERO);
  }
}
