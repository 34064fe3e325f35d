package io.fieldstream.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.fieldstream.Configs;
import io.fieldstream.config.Config;
import io.fieldstream.input.simulation.Network;
import io.fieldstream.runtime.broker.Cluster;
import io.fieldstream.runtime.broker.EmbeddedBroker;
import io.fieldstream.runtime.broker.TopicReader;
import io.fieldstream.runtime.processor.StreamProcessor;
import io.fieldstream.window.Readings;
import io.fieldstream.wire.Codec;
import io.fieldstream.wire.InputMessages;
import io.fieldstream.wire.Output;
import io.fieldstream.wire.Topics;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.function.IntConsumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.StreamSupport;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;

/**
 * Resources during a live backlog in which one partition delivers all its history before the other
 * starts.
 */
public final class SkewBench {
  private static final int SENSORS = 400;

  private SkewBench() {}

  /**
   * Takes the number of daily windows, which start in 1970 and must not pass today; and perhaps how
   * long to keep them for revision.
   */
  public static void main(String[] arguments) throws Exception {
    int days = Integer.parseInt(arguments[0]);
    Config config =
        Configs.parse(
            Configs.HOURLY.replace(
                    "size: 1h, grace: 5m",
                    "size: 1d, idle: 1d"
                        + (arguments.length > 1 ? ", revise: " + arguments[1] : ""))
                + "sources: {}\n");
    Codec codec = Codec.of(config.output());
    InputMessages messages = new InputMessages(config, codec);
    try (Folder folder = Folder.temporary();
        EmbeddedBroker broker = new EmbeddedBroker(folder.broker(), 0);
        StreamProcessor processor =
            new StreamProcessor(
                config,
                new Cluster(
                    broker.cluster().servers(),
                    Map.of("topic.max.compaction.lag.ms", "15000"),
                    true),
                folder.state(),
                OptionalInt.of(2),
                2,
                Mode.LIVE);
        TopicReader status =
            new TopicReader(broker.cluster(), List.of(Output.STATUS.topic(config.name())));
        KafkaProducer<byte[], byte[]> producer = broker.cluster().producer()) {
      for (int partition = 0; partition < 2; partition++) {
        Network network = new Network(config, SENSORS, 0.5, Network.Faults.NONE, partition);
        int target = partition;
        IntConsumer send =
            day -> {
              Readings readings = new Readings(config.layout());
              network.step(
                  day,
                  Duration.ofDays(day).toMillis(),
                  simulated -> readings.add(simulated.reading()));
              producer.send(
                  new ProducerRecord<>(
                      new Topics(config.name()).readings(),
                      target,
                      null,
                      codec.toAvro("", messages.toBatch(readings, List.of()))));
            };
        IntStream.rangeClosed(0, days).forEach(send);
        String key = partition == 0 ? "admit/0" : "merge";
        Predicate<JsonNode> done =
            record ->
                record
                        .path("watermark")
                        .asText()
                        .equals(Instant.EPOCH.plus(Duration.ofDays(days)).toString())
                    && record.path("waiting").asInt() == 0;
        for (boolean reached = false; !reached; processor.check()) {
          reached =
              StreamSupport.stream(status.poll().spliterator(), false)
                  .anyMatch(
                      record ->
                          key.equals(new String(record.key(), UTF_8))
                              && done.test(Codec.parse(TopicReader.json(record, codec))));
        }
        // Kafka frees disk in the background, and only while records come. Its deadline for
        // compaction is cut above from ten minutes to 15 s.
        for (int second = 0; second < 60; second++) {
          send.accept(days);
          Timers.sleep(Duration.ofSeconds(1));
        }
        long own =
            Arrays.stream(folder.broker().toFile().listFiles())
                .filter(file -> file.getName().startsWith(config.name() + "-"))
                .mapToLong(file -> Folder.size(file.toPath()))
                .sum();
        System.gc();
        String resident =
            Files.readAllLines(Path.of("/proc/self/status")).stream()
                .filter(line -> line.startsWith("VmHWM"))
                .findFirst()
                .orElseThrow()
                .replaceAll("\\D", "");
        System.out.printf(
            "%,d windows %s: %d MB of heap in use, %d MB of stores, %d MB of the processor's own"
                + " topics, at most %d MB resident%n",
            days,
            partition == 0 ? "open" : "closed",
            (Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory()) >> 20,
            Folder.size(folder.state()) >> 20,
            own >> 20,
            Long.parseLong(resident) >> 10);
      }
    }
  }
}
