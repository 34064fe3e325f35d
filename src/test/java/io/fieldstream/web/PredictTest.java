package io.fieldstream.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fieldstream.Configs;
import io.fieldstream.Numbers;
import io.fieldstream.config.Config;
import io.fieldstream.input.simulation.Network;
import io.fieldstream.runtime.Jvm;
import io.fieldstream.runtime.broker.EmbeddedBroker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A server with no processor must give the very numbers that the processor published. */
class PredictTest {
  @TempDir private static Path folder;
  private static EmbeddedBroker broker;

  @BeforeAll
  static void start() throws IOException {
    broker = new EmbeddedBroker(folder.resolve("kafka"), 0, false);
    Files.writeString(
        folder.resolve("points.csv"), "id,x,y,b\nhere,1.3,7.7,18\nthere,5,5,22\nedge,10,0,20\n");
  }

  @AfterAll
  static void stop() {
    broker.close();
  }

  /** The larger network is mapped in patches. */
  @ParameterizedTest
  @CsvSource({"fixed, 80", "learn, 700"})
  void equalsThePredictionsOutput(String model, int sensors) {
    Config config =
        Config.parse(
            """
            name: %s
            variables: [a]
            input: {sensor: id, time: time, position: [x, y]}
            window: {size: 1h, revise: 1d}
            space: {bounds: [[0, 10], [0, 10]]}
            basis: {levels: 2, nodes: 4, buffer: 2}
            field: {model: %s, covariates: [b], points: points.csv, exclude-flagged: true}
            alerts: {}
            """
                .formatted(model, model),
            folder.resolve("network.yaml"));
    try (Site site = new Site(config, broker.cluster(), folder.resolve(model), "");
        Subscription subscription = new Subscription(config, broker.cluster());
        WebServer alone = new WebServer(new Access("127.0.0.1", 0, "", false))) {
      alone.show(subscription, Optional.empty());
      String api = alone.url() + "api/";
      for (List<String> hour : Configs.hours(sensors, 4, new Network.Faults(0.01, 0, 0, 0, 0, 0))) {
        Site.post(api + "readings", String.join("\n", hour).getBytes(UTF_8));
      }
      Jvm.await(
          "three final windows",
          () ->
              Site.json(Site.get(api + "fits?window=2024-03-10T02:00:00Z"))
                  .at("/0/final")
                  .asBoolean());
      Site.post(api + "readings", Configs.reading("tardy", 70, 5.1, 5, 11, 20).getBytes(UTF_8));
      Jvm.await(
          "a revision of the second, and all of the open one",
          () ->
              Site.json(Site.get(api + "predictions?window=2024-03-10T01:00:00Z"))
                          .at("/2/revision")
                          .asInt()
                      == 1
                  && Site.json(Site.get(api + "fits?window=2024-03-10T03:00:00Z"))
                          .at("/0/n")
                          .asInt()
                      > 0.9 * sensors);

      Map<String, Integer> covariate = Map.of("here", 18, "there", 22, "edge", 20);
      JsonNode published =
          Site.json(Site.get(api + "predictions?window=every&to=2024-03-10T02:00:00Z"));
      assertThat(published).hasSize(9);
      for (JsonNode expected : published) {
        String query =
            "predict?variable=a&window=%s&position=%s,%s&b=%d"
                .formatted(
                    expected.path("windowStart").asText(),
                    expected.at("/position/0"),
                    expected.at("/position/1"),
                    covariate.get(expected.path("point").asText()));
        JsonNode answer = Site.json(Site.get(api + query));
        assertThat(answer.path("exact").asBoolean()).as(answer.toString()).isTrue();
        Numbers.assertMatches(
            query, answer, ((ObjectNode) expected).without("point"), name -> 1e-9);
      }
      assertThat(Site.get(api + "predict?variable=a&position=5,5").body())
          .contains("give the place's covariates: b=");
    }
  }
}
