package io.fieldstream.cli;

import io.fieldstream.config.Config;
import io.fieldstream.runtime.Folder;
import io.fieldstream.runtime.Mode;
import io.fieldstream.runtime.broker.Cluster;
import io.fieldstream.runtime.processor.StreamProcessor;
import io.fieldstream.step.ModelChoice;
import io.fieldstream.step.task.SideData;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How widely to spread the work. Results do not depend on it. */
final class ScaleOptions {
  private static final int MAX_PARTITIONS = 512;

  @Option(
      names = "--partitions",
      paramLabel = "N",
      description =
          "Partitions of the readings topic, and shards of the work; fixed once the topics exist."
              + " Default: 4 live, one for each thread in a replay.")
  private @Nullable Integer partitions;

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "Stream threads. Default: the cores, up to 4.")
  private int threads = Math.min(4, Runtime.getRuntime().availableProcessors());

  void check() {
    BaseCommand.require(
        partitions == null || (partitions >= 1 && partitions <= MAX_PARTITIONS),
        "--partitions must be from 1 to " + MAX_PARTITIONS);
    BaseCommand.require(threads >= 1 && threads <= 256, "--threads must be from 1 to 256");
  }

  StreamProcessor start(Config config, Cluster cluster, Folder folder, Mode mode) {
    return start(config, SideData.NONE, cluster, folder, mode);
  }

  StreamProcessor start(Config config, SideData given, Cluster cluster, Folder folder, Mode mode) {
    OptionalInt wanted =
        partitions != null
            ? OptionalInt.of(partitions)
            : mode == Mode.REPLAY ? OptionalInt.of(threads) : OptionalInt.empty();
    return new StreamProcessor(
        config, ModelChoice.of(config), given, cluster, folder.state(), wanted, threads, mode);
  }

  int threads() {
    return threads;
  }

  boolean hasPartitions() {
    return partitions != null;
  }
}
