package io.fieldstream.cli;

import static io.fieldstream.cli.Call.call;
import static io.fieldstream.cli.Call.succeed;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.fieldstream.Configs;
import io.fieldstream.ReferenceCase;
import io.fieldstream.config.Config;
import io.fieldstream.output.raster.MapFiles;
import io.fieldstream.runtime.Folder;
import io.fieldstream.runtime.Jvm;
import io.fieldstream.runtime.Mode;
import io.fieldstream.runtime.broker.Cluster;
import io.fieldstream.runtime.broker.EmbeddedBroker;
import io.fieldstream.runtime.processor.StreamProcessor;
import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The commands as a user calls them, against one real broker. */
class CommandsTest {
  @TempDir private static Path shared;
  private static EmbeddedBroker broker;

  @TempDir private Path folder;

  @BeforeAll
  static void start() {
    broker = new EmbeddedBroker(shared.resolve("kafka"), 0);
  }

  @AfterAll
  static void stop() {
    broker.close();
  }

  private static void assertFails(int exit, String message, Object... arguments) {
    Call call = call(arguments);
    assertThat(call.out() + call.err()).contains(message).doesNotContain("\tat ");
    assertThat(call.exit()).isEqualTo(exit);
  }

  private static List<String> onBroker() {
    return List.of("--bootstrap-servers", broker.cluster().servers());
  }

  private static Cluster external() {
    return new Cluster(broker.cluster().servers(), Map.of(), false);
  }

  private Path write(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }

  @ParameterizedTest
  @CsvSource({"core-jura, 5", "geo-sphere, 3", "feed-headerless, 3", "residuals-colorado, 2"})
  void replayEqualsROnSeveralPartitions(String name, int partitions) throws IOException {
    ReferenceCase reference = ReferenceCase.named(name);
    succeed(
        "replay",
        "--config",
        reference.config(),
        "--out",
        folder,
        "--partitions",
        partitions,
        onBroker(),
        reference.arguments());
    reference.check(output -> ReferenceCase.read(folder.resolve(output + ".jsonl")));
  }

  @Test
  void simulateThenInitThenReplayNeedsNoHelp() throws IOException {
    Path readings =
        write(
            "made-up.csv",
            succeed(
                    "simulate",
                    "--config",
                    write("c.yaml", Configs.HOURLY),
                    "--sensors",
                    60,
                    "--steps",
                    2)
                .replaceAll("(?m)(,[^,\n]*){3}$", ""));
    String draft = succeed("init", readings);
    assertThat(draft)
        .contains(
            "variables: [a, b]",
            "window: {size: 1h, grace: auto, revise: 7d}",
            "taken as flat coordinates");
    assertThat(
            succeed(
                "replay",
                "--config",
                write("draft.yaml", draft),
                "--out",
                folder,
                "--maps",
                readings))
        .contains("120 rows read: 120 used");
    File[] maps = folder.resolve("maps").toFile().listFiles();
    assertThat(maps).hasSize(8);
    // The last window's grid is published, and its map is drawn on demand.
    JsonNode block = ReferenceCase.read(folder.resolve("grid.jsonl")).get(0);
    File tiff =
        folder
            .resolve("maps")
            .resolve(MapFiles.name("a", block.path("windowStart").asText()) + ".tif")
            .toFile();
    java.awt.image.Raster pixels = javax.imageio.ImageIO.read(tiff).getRaster();
    assertThat(pixels.getSampleFloat(1, pixels.getHeight() - 1, 0))
        .isEqualTo(block.at("/mean/1").floatValue());
  }

  @Test
  void aReplayThatRejectsMostRowsAndMapsNothingFails() throws IOException {
    Path config = write("few.yaml", Configs.HOURLY + "field: {grid: [8, 8], residuals: true}\n");
    String outside = Configs.reading("q", 1, 99, 1, 1, 1) + "\n";
    Path readings = write("few.jsonl", outside.repeat(2) + Configs.reading("p", 1, 1, 1, 1, 1));
    assertFails(1, "gave no map", "replay", "--config", config, "--out", folder, readings);
  }

  @Test
  void initDraftsTheRealNetworksAndAsksAboutAmbiguousDates() throws IOException {
    assertThat(succeed("init", "src/main/resources/examples/colorado.csv"))
        .contains("variables: [tmin, tmax, precipitation]", "size: 1mo", "great-circle");
    assertThat(succeed("init", "src/test/resources/cases/core-jura/readings.csv"))
        .contains("sensor: site", "window: all");
    assertThat(succeed("init", "src/test/resources/cases/feed-nested-json/live.json"))
        .contains("sensor: /location/id", "entries: sensordatavalues", "variable: value_type");
    assertThat(succeed("init", write("twice.csv", "x,y,a,b,b,b\n1,1,1,1,1,1\n2,2,2,2,2,2\n")))
        .contains("variables: [a, b]");
    Path dates = write("d.csv", "id,date,x,y,a\np,03/04/2024,1,1,1\np,04/05/2024,2,2,2\n");
    assertFails(1, "--time-format", "init", dates);
    assertThat(succeed("init", dates, "--time-format", "d/M/yyyy"))
        .contains("time-format: d/M/yyyy");
  }

  @Test
  void publishTailReprocessChangeAndReset() throws IOException {
    String yaml = Configs.HOURLY.replace("name: test", "name: life");
    Path config = write("c.yaml", yaml);
    Path changed = write("changed.yaml", yaml.replace("size: 1h", "size: 2h"));
    Path readings =
        write(
            "r.jsonl",
            String.join(
                "\n",
                Configs.reading("p", 200, 1, 1, 0, 0),
                Configs.reading("p", 1, 1, 1, 7, 7),
                Configs.reading("p", 1, 99, 1, 7, 7)));
    List<Object> state =
        List.of(
            "--data-dir",
            folder.resolve("data"),
            "--bootstrap-servers",
            broker.cluster().servers());
    assertFails(
        1, "there is no topic life.readings", "publish", "--config", config, onBroker(), readings);
    try (StreamProcessor processor =
        new StreamProcessor(
            Config.read(config),
            external(),
            folder.resolve("data/state"),
            OptionalInt.of(1),
            1,
            Mode.LIVE)) {
      assertThat(succeed("publish", "--config", config, onBroker(), readings))
          .contains("3 rows read: 2 used, 0 skipped, 1 rejected", "r.jsonl:3");
      Jvm.await(
          "a final",
          () ->
              processor.isAlive()
                  && succeed(
                          "tail",
                          "--config",
                          config,
                          onBroker(),
                          "--no-follow",
                          "--final",
                          "covariance")
                      .contains("\"mean\":[7.0,7.0]"));
      assertFails(1, "still running", "reset", "--config", config, state, "--yes");
      assertThat(
              succeed(
                  "replay",
                  "--config",
                  write("again.yaml", yaml.replace("life", "again")),
                  "--topic",
                  "life.readings",
                  "--out",
                  folder,
                  onBroker()))
          .contains("2 used");
      assertFails(
          2,
          "needs a new name",
          "replay",
          "--config",
          config,
          "--out",
          folder,
          onBroker(),
          readings);
    }
    assertFails(2, "window: was", "run", "--config", changed, state, "--http-port", 0);
    assertFails(
        2,
        "partitions: was 1, is 2",
        "run",
        "--config",
        config,
        state,
        "--http-port",
        0,
        "--partitions",
        2);
    succeed("reset", "--config", changed, state, "--yes");
    try (StreamProcessor processor =
        new StreamProcessor(
            Config.read(changed),
            external(),
            folder.resolve("data/state"),
            OptionalInt.empty(),
            1,
            Mode.LIVE)) {
      Jvm.await(
          "the same readings in new windows",
          () ->
              processor.isAlive()
                  && succeed(
                          "tail",
                          "--config",
                          changed,
                          onBroker(),
                          "--no-follow",
                          "--final",
                          "covariance")
                      .contains("\"windowEnd\":\"2024-03-10T02:00:00Z\""));
    }
  }

  @Test
  void mistakesGetAShortMessageAndTheRightExitCode() throws IOException {
    Path config = write("c.yaml", Configs.HOURLY);
    assertFails(2, "Missing required", "replay");
    assertFails(2, "nowhere.yaml: no such file", "run", "--config", "nowhere.yaml");
    assertFails(
        2,
        "nowhere.csv: no such file",
        "replay",
        "--config",
        config,
        "--out",
        folder,
        "nowhere.csv");
    assertFails(
        1,
        "no column 'time'",
        "replay",
        "--config",
        config,
        "--out",
        folder,
        write("r.csv", "id,when,x,y,a\np,1,1,1,1\n"));
    assertFails(
        1,
        "Most rows fail alike",
        "replay",
        "--config",
        config,
        "--out",
        folder,
        onBroker(),
        write("r.csv", "id,time,x,y,a\np,1,50,1,1\n"));
    assertFails(2, "did you mean 'covariance'", "tail", "--config", config, "covarience");
    assertFails(
        2, "FIELDSTREAM_HTTP_TOKEN", "dashboard", "--config", config, "--http-host", "0.0.0.0");
    try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
        Folder busy = Folder.open(folder.resolve("busy"))) {
      assertFails(
          1,
          "--http-port",
          "run",
          "--config",
          config,
          "--data-dir",
          folder,
          "--http-port",
          taken.getLocalPort());
      assertFails(
          1,
          "--kafka-port",
          "run",
          "--config",
          config,
          "--data-dir",
          folder,
          "--http-port",
          0,
          "--kafka-port",
          taken.getLocalPort());
      assertFails(
          1, "another Fieldstream process", "run", "--config", config, "--data-dir", busy.path());
    }
  }
}
