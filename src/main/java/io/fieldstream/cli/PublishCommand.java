package io.fieldstream.cli;

import io.fieldstream.config.Config;
import io.fieldstream.input.feed.Audit;
import io.fieldstream.input.table.InputException;
import io.fieldstream.runtime.Folder;
import io.fieldstream.runtime.broker.Cluster;
import io.fieldstream.runtime.publish.Feed;
import io.fieldstream.runtime.publish.FileFeed;
import io.fieldstream.runtime.publish.Intake;
import io.fieldstream.runtime.publish.MqttBridge;
import io.fieldstream.runtime.publish.Pacing;
import io.fieldstream.runtime.publish.Period;
import io.fieldstream.runtime.publish.Publisher;
import io.fieldstream.runtime.publish.Receipt;
import io.fieldstream.runtime.topics.TopicSetup;
import io.fieldstream.window.Windows;
import io.fieldstream.wire.Topics;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Files and pipes to a running processor. */
@Command(
    name = "publish",
    description =
        "Send files, - for standard input, or an MQTT broker's messages to a running processor."
            + " Files go in the order of their times; a pipe goes as it comes.")
final class PublishCommand extends BaseCommand {
  @Mixin private ConfigOption configFile = new ConfigOption();
  @Mixin private InputOptions input = new InputOptions();
  @Mixin private MqttOptions mqtt = new MqttOptions();
  @Mixin private KafkaOptions kafka = new KafkaOptions();

  @Option(
      names = "--speed",
      paramLabel = "FACTOR",
      description =
          "Pace by event time: 1 is real time, and 3600 an hour a second. Default: as fast as"
              + " possible.")
  private double speed = Double.POSITIVE_INFINITY;

  @Override
  void run(Lifetime lifetime) {
    if (mqtt.isGiven()) {
      subscribe(lifetime);
    } else {
      sendFiles(lifetime);
    }
  }

  private void subscribe(Lifetime lifetime) {
    require(
        !input.hasReadings()
            && !input.hasLocations()
            && !input.hasPeriod()
            && speed == Double.POSITIVE_INFINITY,
        "--mqtt takes no files, --from, --to or --speed");
    Config config = configFile.readWithoutModel();
    MqttBridge.Settings settings = mqtt.settings(config);
    Cluster cluster = kafka.running();
    try (TopicSetup setup = new TopicSetup(cluster, config)) {
      setup.partitions(new Topics(config.name()).readings());
    }
    MqttBridge bridge =
        lifetime.own(new MqttBridge(settings, lifetime.own(new Intake(config, cluster))));
    lifetime.own(() -> err().println(bridge.summary()));
    Service.watch(bridge::check, () -> true);
  }

  private void sendFiles(Lifetime lifetime) {
    require(
        input.hasReadings() || input.hasLocations(),
        "name the files to publish, or - for standard input");
    require(speed > 0, "--speed must be positive");
    Config config = configFile.readWithoutModel();
    Period period = input.period(config);
    FileFeed files = input.feed(config);
    boolean paced = speed < Double.POSITIVE_INFINITY;
    Audit audit = new Audit(config);
    Feed ordered =
        files.isPiped() || (config.windows() instanceof Windows.All && !paced)
            ? files.kept(audit)
            : Pacing.sorted(files.kept(audit), config, lifetime.own(Folder.temporary()));
    Publisher publisher = lifetime.own(Publisher.toRunning(config, kafka.running(), period));
    Receipt receipt = lifetime.own(new Receipt(config, kafka.running()));
    List<String> answer;
    try (Progress progress = new Progress(err())) {
      if (files.isPiped()) {
        progress.close();
      }
      progress.show("publishing", files::progress);
      Pacing.stream(paced ? Pacing.paced(ordered, speed, period) : ordered, publisher);
      publisher.finish();
      progress.show("waiting for the processor", () -> 0);
      answer = receipt.settle(publisher);
    }
    out().println(publisher.counts());
    answer.forEach(out()::println);
    audit.findings().forEach(out()::println);
    if (publisher.counts().used() + (input.hasReadings() ? 0 : publisher.counts().locations())
        == 0) {
      throw new InputException("the input has no usable row");
    }
  }
}
