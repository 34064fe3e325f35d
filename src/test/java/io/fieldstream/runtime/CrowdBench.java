package io.fieldstream.runtime;

import com.fasterxml.jackson.databind.JsonNode;
import io.fieldstream.Configs;
import io.fieldstream.config.Config;
import io.fieldstream.input.feed.Outcome;
import io.fieldstream.input.simulation.Network;
import io.fieldstream.runtime.broker.EmbeddedBroker;
import io.fieldstream.runtime.processor.StreamProcessor;
import io.fieldstream.runtime.publish.Period;
import io.fieldstream.runtime.publish.Publisher;
import io.fieldstream.topology.Driver;
import io.fieldstream.window.Reading;
import io.fieldstream.wire.Output;
import io.fieldstream.wire.Source;
import java.io.IOException;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.kafka.streams.KeyValue;

/**
 * A live window with a crowd inside one kernel, and one with a sensor that floods, beside an
 * ordinary network. The input partitions report twice a second while they have a lag, unless they
 * are held up.
 */
public final class CrowdBench {
  private static final int SENSORS = 1000;
  private static final int CROWD = 50_000;

  private CrowdBench() {}

  public static void main(String[] arguments) throws IOException {
    Random random = new Random(1);
    run("a crowd", CROWD, i -> reading("c" + i, 0, random.doubles(2, 5, 5.5).toArray(), random));
    for (int flood : new int[] {3_000_000, 30_000_000}) {
      run("a flood", flood, i -> reading("flood", i, new double[] {5, 5}, random));
    }
  }

  private static Reading reading(String sensor, long time, double[] position, Random random) {
    return new Reading(
        sensor,
        time,
        position,
        new double[] {random.nextGaussian(), random.nextGaussian(), Double.NaN});
  }

  private static void run(String name, int count, IntFunction<Reading> extra) throws IOException {
    Config config = Configs.parse(Configs.HOURLY.replace("size: 1h", "size: 1d") + "sources: {}\n");
    try (Folder folder = Folder.temporary();
        EmbeddedBroker broker = new EmbeddedBroker(folder.broker(), 0);
        StreamProcessor processor =
            new StreamProcessor(
                config, broker.cluster(), folder.state(), OptionalInt.of(4), 2, Mode.DEMO);
        Client client = new Client(config, broker.cluster())) {
      Jvm.await("the start", () -> client.status().containsKey("merge"));
      long start = System.nanoTime();
      try (Publisher publisher = Publisher.toRunning(config, broker.cluster(), Period.ALWAYS)) {
        Consumer<Reading> send =
            reading ->
                publisher.accept(
                    new Outcome.Used(reading), Source.of(reading, config.valueNames(), () -> ""));
        new Network(config, SENSORS, 0.5, Network.Faults.NONE, 1)
            .step(0, 0, one -> send.accept(one.reading()));
        IntStream.range(0, count).mapToObj(extra).forEach(send);
        publisher.end();
      }
      Jvm.await(
          "the final",
          () ->
              !processor.isAlive() || !Driver.byIdentity(client.records(Output.SOURCES)).isEmpty());
      processor.check();
      System.out.printf(
          "%s of %,d readings: final after %.0f s; no task was silent for over %.1f s%n",
          name,
          count,
          (System.nanoTime() - start) / 1e9,
          longestSilence(client.committed(Output.STATUS)) / 1e3);
    }
  }

  private static long longestSilence(List<KeyValue<String, JsonNode>> reports) {
    Map<String, Long> last = new HashMap<>();
    long longest = 0;
    for (KeyValue<String, JsonNode> report : reports) {
      long time = Instant.parse(report.value.path("time").asText()).toEpochMilli();
      longest = Math.max(longest, time - last.getOrDefault(report.key, time));
      if (report.value.path("lag").asLong() > 0) {
        last.put(report.key, time);
      } else {
        last.remove(report.key);
      }
    }
    return longest;
  }
}
