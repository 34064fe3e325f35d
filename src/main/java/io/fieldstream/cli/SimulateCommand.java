package io.fieldstream.cli;

import static java.util.Objects.requireNonNull;

import io.fieldstream.config.Config;
import io.fieldstream.config.ConfigException;
import io.fieldstream.config.Durations;
import io.fieldstream.input.feed.Outcome;
import io.fieldstream.input.simulation.Network;
import io.fieldstream.input.simulation.RowWriter;
import io.fieldstream.runtime.Timers;
import io.fieldstream.runtime.publish.Period;
import io.fieldstream.runtime.publish.Publisher;
import io.fieldstream.window.Windows;
import io.fieldstream.wire.Source;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.LongUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** A synthetic network. */
@Command(
    name = "simulate",
    description =
        "Make a synthetic network with known fields and faults. It prints rows that the config"
            + " reads, with the truth beside each value, or sends them with --publish.")
final class SimulateCommand extends BaseCommand {
  @Mixin private ConfigOption configFile = new ConfigOption();
  @Mixin private KafkaOptions kafka = new KafkaOptions();

  @Option(names = "--sensors", paramLabel = "N", description = "Default: 200.")
  private int sensors = 200;

  @Option(
      names = "--steps",
      paramLabel = "N",
      description = "Readings of each sensor. Default: 24, or no end with --live.")
  private @Nullable Integer steps;

  @Option(
      names = "--every",
      paramLabel = "DURATION",
      description = "Event time between steps. Default: a window's advance, or 1s with --live.")
  private @Nullable String every;

  @Option(
      names = "--start",
      paramLabel = "TIME",
      description = "The first step's time. Default: such that the last is now.")
  private @Nullable String start;

  @Option(names = "--live", description = "Start now, and keep pace with the clock.")
  private boolean live;

  @Option(names = "--publish", description = "Send to a running processor instead of printing.")
  private boolean publish;

  @Option(names = "--locations", paramLabel = "FILE", description = "Write the station list here.")
  private @Nullable Path locations;

  @Option(names = "--seed", paramLabel = "N", description = "Default: 1.")
  private long seed = 1;

  @Option(
      names = "--noise",
      paramLabel = "SD",
      description = "The noise's standard deviation; the field's is about 3. Default: 0.5.")
  private double noise = 0.5;

  @Option(
      names = "--outliers",
      paramLabel = "SHARE",
      description = "The share of readings that are off by 12.")
  private double outliers;

  @Option(names = "--stuck", paramLabel = "N", description = "Sensors that stick on one value.")
  private int stuck;

  @Option(names = "--biased", paramLabel = "N", description = "Sensors that read 3 too high.")
  private int biased;

  @Option(
      names = "--drifting",
      paramLabel = "N",
      description = "Sensors that drift up by 0.5 a step.")
  private int drifting;

  @Option(names = "--silent", paramLabel = "N", description = "Sensors that stop reporting.")
  private int silent;

  @Option(
      names = "--onset",
      paramLabel = "STEP",
      description = "The step at which those sensors fail. Default: 8.")
  private int onset = 8;

  @Override
  void run(Lifetime lifetime) throws IOException {
    require(
        sensors >= 1 && (steps == null || steps >= 1), "--sensors and --steps must be positive");
    require(
        noise >= 0 && noise < 1e20 && outliers >= 0 && outliers <= 1,
        "--noise cannot be negative, and --outliers is a share from 0 to 1");
    require(
        IntStream.of(stuck, biased, drifting, silent).allMatch(count -> count >= 0)
            && (long) stuck + biased + drifting + silent <= sensors,
        "the faulty sensors must number from 0 to --sensors");
    Config config = configFile.readWithoutModel();
    require(
        locations == null || config.locations().isPresent(),
        "--locations needs a locations section in the config");
    Network network =
        new Network(
            config,
            sensors,
            noise,
            new Network.Faults(outliers, stuck, biased, drifting, silent, onset),
            seed);
    if (locations != null) {
      try (PrintWriter file = new PrintWriter(Files.newBufferedWriter(locations))) {
        network.locations().forEach(new RowWriter(config, file)::write);
      }
    }
    if (publish) {
      Publisher publisher =
          lifetime.own(Publisher.toRunning(config, kafka.running(), Period.ALWAYS));
      Source source = new Source.Lazy(() -> "simulate", () -> "", true);
      config
          .locations()
          .ifPresent(
              unused ->
                  network
                      .locations()
                      .forEach(
                          location -> publisher.accept(new Outcome.Located(location), source)));
      simulate(
          config,
          network,
          simulated -> publisher.accept(new Outcome.Used(simulated.reading()), source),
          publisher::flush);
      publisher.finish();
      out().println(publisher.counts());
      out()
          .println(
              "The rows were only sent; the dashboard shows what the processor did with them.");
    } else {
      simulate(config, network, new RowWriter(config, out())::write, () -> {});
    }
  }

  private void simulate(
      Config config, Network network, Consumer<Network.Simulated> sink, Runnable flush) {
    int count =
        steps != null ? steps : live ? Integer.MAX_VALUE : config.input().time().isEmpty() ? 1 : 24;
    LongUnaryOperator times = times(config, count);
    for (int step = 0; step < count && !out().checkError(); step++) {
      long time = times.applyAsLong(step);
      if (live) {
        Timers.sleep(Duration.ofMillis(time - System.currentTimeMillis()));
      }
      network.step(step, time, sink);
      flush.run();
    }
  }

  /** Each step's time. */
  private LongUnaryOperator times(Config config, int count) {
    long now = System.currentTimeMillis() / 1000 * 1000;
    Windows windows = config.windows();
    if (every == null && !live && !(windows instanceof Windows.All)) {
      long first =
          start == null
              ? windows.last(now) - count + 1
              : windows.last(InputOptions.time("--start", start, config));
      return step -> requireNonNull(windows.start(first + step)).toEpochMilli();
    }
    long gap;
    try {
      gap = Durations.parse(every == null ? "1s" : every).toMillis();
    } catch (IllegalArgumentException e) {
      throw new ConfigException("--every: " + e.getMessage());
    }
    long first =
        start != null
            ? InputOptions.time("--start", start, config)
            : live ? now : now - (count - 1) * gap;
    return step -> first + step * gap;
  }
}
