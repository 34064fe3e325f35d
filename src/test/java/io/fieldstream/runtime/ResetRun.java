package io.fieldstream.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.fieldstream.Configs;
import io.fieldstream.config.Config;
import io.fieldstream.input.simulation.Network;
import io.fieldstream.runtime.broker.EmbeddedBroker;
import io.fieldstream.runtime.processor.StreamProcessor;
import io.fieldstream.runtime.topics.Reset;
import io.fieldstream.runtime.topics.TopicSetup;
import io.fieldstream.topology.Driver;
import io.fieldstream.wire.Output;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.LongStream;

/**
 * Resets a data folder again and again, each time from a broker that has only just started, with
 * every core busy.
 */
public final class ResetRun {
  private ResetRun() {}

  /** Takes the number of resets. */
  public static void main(String[] arguments) throws Exception {
    String yaml = Configs.HOURLY.replace("grace: 5m", "idle: 1d");
    Config config = Configs.parse(yaml);
    List<String> messages =
        Configs.hours(40, 4, Network.Faults.NONE).stream()
            .flatMap(List::stream)
            .collect(Collectors.toList());
    // Out of order, so that most are late at first.
    Collections.shuffle(messages, new Random(1));
    Map<Output, Map<String, JsonNode>> expected = Driver.finalsOf(yaml, messages.stream());
    for (int core = 0; core < Runtime.getRuntime().availableProcessors(); core++) {
      Timers.daemons("load")
          .newThread(() -> LongStream.iterate(1, i -> i + 1).forEach(i -> Thread.onSpinWait()))
          .start();
    }
    int resets = Integer.parseInt(arguments[0]);
    try (Folder folder = Folder.temporary()) {
      for (int round = 0; round <= resets; round++) {
        try (EmbeddedBroker broker = new EmbeddedBroker(folder.broker(), 0, true)) {
          if (round > 0) {
            try (TopicSetup setup = new TopicSetup(broker.cluster(), config)) {
              new Reset(setup, false).run();
            }
          }
          try (StreamProcessor processor =
                  new StreamProcessor(
                      config, broker.cluster(), folder.state(), OptionalInt.of(1), 1, Mode.LIVE);
              Client client = new Client(config, broker.cluster())) {
            if (round == 0) {
              messages.forEach(message -> client.send(0, message));
              client.send(0, Configs.reading("closer", 250, 5, 5, 0, 0));
              Jvm.await("the first run", () -> client.accounted() > messages.size());
            } else {
              client.assertFinals(Configs.START.plus(Duration.ofHours(4)), expected);
              assertThat(client.committed(Output.REJECTED)).isEmpty();
            }
            processor.check();
          }
        }
      }
    }
    System.out.println(
        "All " + resets + " resets recomputed a replay's results, late readings included.");
    System.exit(0);
  }
}
