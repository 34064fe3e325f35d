package io.fieldstream.runtime;

import io.fieldstream.Configs;
import io.fieldstream.cli.Main;
import io.fieldstream.config.Config;
import io.fieldstream.input.simulation.Network;
import io.fieldstream.runtime.broker.Cluster;
import io.fieldstream.runtime.broker.EmbeddedBroker;
import io.fieldstream.topology.Driver;
import io.fieldstream.window.Readings;
import io.fieldstream.wire.Codec;
import io.fieldstream.wire.InputMessages;
import io.fieldstream.wire.Output;
import io.fieldstream.wire.Topics;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.clients.admin.Admin;

/**
 * A large network's window under the learned model, from its first reading to its final fit: on one
 * core, on two, and on two instances with one each. It needs Linux's taskset.
 */
public final class PatchBench {
  private static final int SENSORS = 40_000;
  private static final int BATCH = 500;
  private static final int PARTITIONS = 4;

  /** The compiler needs about ten of them on one core. Only the quickest counts. */
  private static final int WINDOWS = 16;

  private PatchBench() {}

  public static void main(String[] arguments) throws Exception {
    try (Folder folder = Folder.temporary();
        EmbeddedBroker broker = new EmbeddedBroker(folder.broker(), 0, true)) {
      double one = seconds("one", broker.cluster(), folder.state(), "0");
      System.out.printf("%,d sensors on one core: %.1f s a window%n", SENSORS, one);
      double both = seconds("both", broker.cluster(), folder.state(), "0,1");
      System.out.printf("on two cores: %.1f s, %.2f times as fast%n", both, one / both);
      double each = seconds("each", broker.cluster(), folder.state(), "0", "1");
      System.out.printf("on two instances: %.1f s, %.2f times as fast%n", each, one / each);
    }
    System.exit(0);
  }

  /** Takes each instance's cores. The broker shares them. */
  private static double seconds(String name, Cluster cluster, Path folder, String... cores)
      throws Exception {
    String yaml =
        "name: "
            + name
            + "\nvariables: [a]\ninput: {sensor: id, time: time, position: [x, y]}\n"
            + "window: {size: 1h, idle: 1d}\nspace: {bounds: [[0, 200], [0, 200]]}\n"
            + "field: {model: learn}\n";
    Path file = Files.writeString(Files.createDirectories(folder).resolve(name + ".yaml"), yaml);
    Config config = Configs.parse(yaml);
    List<Jvm> instances = new ArrayList<>();
    pin(ProcessHandle.current().pid(), String.join(",", cores));
    try (Admin admin = cluster.admin()) {
      for (String own : cores) {
        instances.add(
            new Jvm(
                folder.resolve("log"),
                List.of(
                    "--add-modules=jdk.incubator.vector",
                    "-XX:+UseParallelGC",
                    "-Xmx1g",
                    "-XX:ActiveProcessorCount=" + own.split(",").length),
                Main.class.getName(),
                "run",
                "--config=" + file,
                "--bootstrap-servers=" + cluster.servers(),
                "--data-dir=" + folder.resolve(name + instances.size()),
                "--partitions=" + PARTITIONS,
                "--http-port=0"));
        pin(instances.get(instances.size() - 1).pid(), own);
        Jvm.await(
            "fit tasks on each instance",
            () -> Client.instancesThatFit(name, cluster, admin) == instances.size());
      }
      return seconds(config, cluster);
    } finally {
      instances.forEach(Jvm::close);
    }
  }

  private static double seconds(Config config, Cluster cluster) {
    Network network = new Network(config, SENSORS, 0.5, Network.Faults.NONE, 1);
    Codec codec = Codec.of(config.output());
    InputMessages messages = new InputMessages(config, codec);
    double quickest = Double.POSITIVE_INFINITY;
    try (Client client = new Client(config, cluster)) {
      for (int window = 0; window < WINDOWS; window++) {
        List<Readings> batches = new ArrayList<>(List.of(new Readings(config.layout())));
        network.step(
            window,
            Configs.START.plus(Duration.ofHours(window)).toEpochMilli(),
            simulated -> {
              if (batches.get(batches.size() - 1).size() == BATCH) {
                batches.add(new Readings(config.layout()));
              }
              batches.get(batches.size() - 1).add(simulated.reading());
            });
        long start = System.nanoTime();
        for (int k = 0; k < batches.size(); k++) {
          client.send(
              new Topics(config.name()).readings(),
              k % PARTITIONS,
              codec.toAvro("", messages.toBatch(batches.get(k), List.of())));
        }
        for (int partition = 0; partition < PARTITIONS; partition++) {
          client.send(partition, Configs.reading("closer", 60L * window + 60, 5, 5, 0, 0));
        }
        int done = window + 1;
        Jvm.await("the fit", () -> Driver.byIdentity(client.records(Output.FITS)).size() == done);
        quickest = Math.min(quickest, (System.nanoTime() - start) / 1e9);
      }
    }
    return quickest;
  }

  private static void pin(long process, String cores) throws IOException {
    new ProcessBuilder("taskset", "-acp", cores, Long.toString(process))
        .redirectOutput(ProcessBuilder.Redirect.DISCARD)
        .start()
        .onExit()
        .join();
  }
}
