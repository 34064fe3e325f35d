package io.fieldstream.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.fieldstream.Configs;
import io.fieldstream.Numbers;
import io.fieldstream.ReferenceCase;
import io.fieldstream.config.Config;
import io.fieldstream.input.feed.Outcome;
import io.fieldstream.runtime.broker.EmbeddedBroker;
import io.fieldstream.runtime.processor.StreamProcessor;
import io.fieldstream.runtime.publish.Feed;
import io.fieldstream.runtime.publish.Period;
import io.fieldstream.runtime.replay.EarliestTimes;
import io.fieldstream.runtime.replay.Replay;
import io.fieldstream.window.Layout;
import io.fieldstream.window.Location;
import io.fieldstream.window.Reading;
import io.fieldstream.window.Windows;
import io.fieldstream.wire.Source;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.OptionalInt;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A replay that closes windows as it goes, against one that keeps them all open. */
class ReplayTest {
  private static final int SENSORS = 500;
  private static final long HOUR = Duration.ofHours(1).toMillis();
  private static final Source SOURCE = new Source.Lazy(() -> "made up", () -> "", true);

  @TempDir private static Path folder;
  private static EmbeddedBroker broker;

  @BeforeAll
  static void start() {
    broker = new EmbeddedBroker(folder.resolve("kafka"), 0);
  }

  @AfterAll
  static void stop() {
    broker.close();
  }

  /** Hourly readings in time order, of which one in a thousand corrects one 40 hours before. */
  private static Feed hours(int hours, boolean located) {
    return sink -> {
      Random random = new Random(1);
      double[][] places =
          Stream.generate(() -> random.doubles(2, 0, 10).toArray())
              .limit(SENSORS)
              .toArray(double[][]::new);
      for (int sensor = 1; located && sensor < SENSORS; sensor++) {
        sink.accept(
            new Outcome.Located(
                new Location("s" + sensor, Windows.NONE, places[sensor], new double[0])),
            SOURCE);
      }
      for (int row = 0; row < hours * SENSORS; row++) {
        long hour = row / SENSORS - (random.nextInt(1000) == 0 ? 40 : 0);
        double[] position = located ? Layout.absent(2) : places[row % SENSORS];
        double[] values = {random.nextGaussian(), random.nextGaussian(), Double.NaN};
        sink.accept(
            new Outcome.Used(new Reading("s" + row % SENSORS, hour * HOUR, position, values)),
            SOURCE);
      }
    };
  }

  private record Replayed(String tally, List<JsonNode> covariances) {}

  private static Replayed replay(String name, String yaml, Feed feed, EarliestTimes earliest)
      throws IOException {
    Config config = Configs.parse(yaml.replace("name: test", "name: " + name));
    try (Folder scratch = Folder.temporary();
        StreamProcessor processor =
            new StreamProcessor(
                config, broker.cluster(), scratch.state(), OptionalInt.of(2), 2, Mode.REPLAY);
        Replay replay = new Replay(config, broker.cluster(), processor, scratch, Period.ALWAYS)) {
      replay.send(feed, earliest);
      replay.collect(scratch.path(), progress -> {});
      return new Replayed(
          replay.counts().toString().lines().findFirst().orElseThrow(),
          ReferenceCase.read(scratch.path().resolve("covariance.jsonl")));
    }
  }

  @Test
  void closingEarlyChangesNothingWithStragglersLocationsAndHoppingWindows() throws IOException {
    String yaml =
        Configs.HOURLY
            .replace("size: 1h", "size: 2h, advance: 1h")
            .replace(", position: [x, y]}", "}\nlocations: {sensor: id, position: [x, y]}");
    Feed feed = hours(140, true);
    EarliestTimes earliest = EarliestTimes.of(feed, Period.ALWAYS);
    assertThat(earliest.earliestAfter(0)).isEmpty();
    assertThat(earliest.earliestAfter(3L * EarliestTimes.BLOCK_ROWS).orElseThrow())
        .isBetween(58 * HOUR, 70 * HOUR);

    Replayed early = replay("early", yaml, feed, earliest);
    Replayed plain = replay("plain", yaml, feed, EarliestTimes.UNKNOWN);
    assertThat(early.tally).isEqualTo(plain.tally).contains("140 rejected");
    assertThat(early.covariances).hasSameSizeAs(plain.covariances).hasSizeGreaterThan(280);
    for (int i = 0; i < plain.covariances.size(); i++) {
      Numbers.assertMatches(
          "record " + i, early.covariances.get(i), plain.covariances.get(i), name -> 1e-9);
    }
  }

  @Test
  void aLongReplayDeletesTheReadingsThatItHasProcessed() throws IOException {
    Feed feed = hours(2400, false);
    Replayed replayed = replay("long", Configs.HOURLY, feed, EarliestTimes.of(feed, Period.ALWAYS));

    assertThat(replayed.tally).contains("1,200,000 used");
    assertThat(
            replayed.covariances.stream().filter(record -> record.path("n").asInt() > SENSORS / 2))
        .hasSize(2 * 2400);
    try (KafkaConsumer<byte[], byte[]> consumer = broker.cluster().consumer()) {
      assertThat(
              consumer.beginningOffsets(List.of(new TopicPartition("long.readings", 0))).values())
          .allMatch(offset -> offset > 0);
    }
  }

  @Test
  void rowsThatAppearAfterTheScanAreRejectedIfTheirWindowHasClosed() throws IOException {
    Feed scanned = hours(140, false);
    Replayed replayed =
        replay(
            "grown",
            Configs.HOURLY,
            scanned.then(hours(1, false)),
            EarliestTimes.of(scanned, Period.ALWAYS));
    assertThat(replayed.tally).contains("70,000 used, 0 skipped, 500 rejected");
  }
}
