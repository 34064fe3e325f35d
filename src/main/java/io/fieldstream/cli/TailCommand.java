package io.fieldstream.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fieldstream.config.Config;
import io.fieldstream.config.ConfigException;
import io.fieldstream.input.table.Text;
import io.fieldstream.runtime.broker.Cluster;
import io.fieldstream.runtime.broker.TopicReader;
import io.fieldstream.runtime.topics.TopicSetup;
import io.fieldstream.wire.Codec;
import io.fieldstream.wire.Output;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** An output topic on standard output. */
@SuppressWarnings("NullAway.Init") // Picocli sets the fields.
@Command(
    name = "tail",
    description = "Print an output topic as JSON Lines, from its start, and keep following it.")
final class TailCommand extends BaseCommand {
  @Mixin private ConfigOption configFile = new ConfigOption();
  @Mixin private KafkaOptions kafka = new KafkaOptions();

  @Parameters(
      paramLabel = "OUTPUT",
      description =
          "basis, covariance, tile-covariance, fits, predictions, grid, residuals, alerts,"
              + " incidents, sources, source-values, rejected or status.")
  private String name;

  @Option(names = "--final", description = "Leave out provisional results.")
  private boolean finalOnly;

  @Option(names = "--new", description = "Start at the end, and print only what comes next.")
  private boolean newOnly;

  @Option(names = "--no-follow", description = "Stop at the present end.")
  private boolean stopAtEnd;

  @Override
  void run(Lifetime lifetime) {
    Output output =
        Output.named(name)
            .orElseThrow(
                () ->
                    new ConfigException(
                        "there is no output "
                            + Text.quote(name)
                            + "; did you mean "
                            + Text.quote(
                                Text.nearest(
                                        name,
                                        Arrays.stream(Output.values())
                                            .map(Output::toString)
                                            .toList())
                                    .orElseThrow())
                            + "?"));
    Config config = configFile.readWithoutModel();
    Cluster cluster = kafka.running();
    String topic = output.topic(config.name());
    try (TopicSetup setup = new TopicSetup(cluster, config)) {
      setup.partitions(topic);
    }
    Codec codec = Codec.of(config.output());
    try (TopicReader reader = new TopicReader(cluster, List.of(topic))) {
      if (newOnly) {
        reader.keepOnlyLast(unused -> 0);
      }
      if (stopAtEnd) {
        reader.readToEnd(record -> print(record, codec));
      }
      // Checking for an error also flushes, and ends the command when its pipe is closed.
      while (!stopAtEnd && !out().checkError()) {
        reader.poll(Duration.ofMillis(200)).forEach(record -> print(record, codec));
      }
    }
  }

  /** A withdrawal has no content to print. */
  private void print(ConsumerRecord<byte[], byte[]> record, Codec codec) {
    if (record.value() == null) {
      return;
    }
    byte[] json = TopicReader.json(record, codec);
    if (!finalOnly || Codec.parse(json).path("final").asBoolean(true)) {
      out().println(new String(json, UTF_8));
    }
  }
}
