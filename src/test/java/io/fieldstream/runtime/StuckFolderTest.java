package io.fieldstream.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import io.fieldstream.Configs;
import io.fieldstream.config.Config;
import io.fieldstream.input.simulation.Network;
import io.fieldstream.runtime.broker.EmbeddedBroker;
import io.fieldstream.runtime.processor.StreamProcessor;
import io.fieldstream.topology.Driver;
import io.fieldstream.wire.Output;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.OptionalInt;
import org.apache.kafka.coordinator.transaction.TransactionState;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * A data folder of release 368f480 that was killed with a commit's markers on only some of its
 * partitions, and then started again, which recorded the commit as complete. That release never
 * becomes ready on it.
 */
class StuckFolderTest {
  private static final String YAML =
      Configs.WITHOUT_MEMORY.replace("grace: 5m", "grace: 5m, idle: 1d")
          + "output: {retention: 36500d}\n";
  private static final List<List<String>> HOURS = Configs.hours(20, 4, Network.Faults.NONE);

  @Test
  void itsCommitIsFinishedSoThatNoFinalIsMissingOrTwice(@TempDir Path folder) throws IOException {
    FrozenFolderTest.unzip("stuck.zip", folder);
    Config config = Configs.parse(YAML);
    try (EmbeddedBroker broker = new EmbeddedBroker(folder.resolve("kafka"), 0);
        StreamProcessor processor =
            new StreamProcessor(
                config,
                broker.cluster(),
                folder.resolve("state"),
                OptionalInt.empty(),
                1,
                Mode.LIVE);
        Client client = new Client(config, broker.cluster())) {
      Jvm.await("readiness", processor::isReady);
      HOURS.get(3).forEach(reading -> client.send(1, reading));
      client.send(0, Configs.reading("closer", 6000, 5, 5, 0, 0));
      client.send(1, Configs.reading("closer", 6000, 5, 5, 0, 0));
      client.assertFinals(
          Configs.START.plus(Duration.ofHours(4)),
          Driver.finalsOf(YAML, HOURS.stream().flatMap(List::stream)));
      assertThat(client.committed(Output.REJECTED)).isEmpty();
    }
  }

  /** Takes a release's launcher and an empty folder, and leaves such a data folder in that. */
  public static void main(String[] arguments) throws IOException {
    Path folder = Path.of(arguments[1]);
    Path config = Files.writeString(folder.resolve("config.yaml"), YAML);
    try (Instance release =
        new Instance(
            List.of(arguments[0]), config, folder.resolve("data"), folder.resolve("log"))) {
      while (!isKilledAmidMarkers(release) || comesBack(release)) {
        System.out.println("It is not stuck yet, as is usual on a busy machine");
      }
    }
  }

  private static boolean isKilledAmidMarkers(Instance release) throws IOException {
    Path broker = release.data.resolve("kafka");
    Folder.delete(release.data);
    release.start();
    release.awaitReady();
    assertThat(release.post(HOURS.get(0)) && release.post(HOURS.get(1))).isTrue();
    Timers.sleep(Duration.ofSeconds(3));
    CommitLog log = new CommitLog(broker);
    assertThat(release.post(HOURS.get(2))).isTrue();
    log.await(TransactionState.PREPARE_COMMIT);
    log.awaitFirstMarker();
    release.close();
    return new CommitLog(broker).phase() == CommitLog.Phase.DECIDED_PARTLY_MARKED;
  }

  private static boolean comesBack(Instance release) throws IOException {
    release.start();
    for (int second = 0; second < 60 && !release.said().contains("Running"); second++) {
      Timers.sleep(Duration.ofSeconds(1));
    }
    release.close();
    return release.said().contains("Running");
  }
}
