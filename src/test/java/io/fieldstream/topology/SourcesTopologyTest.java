package io.fieldstream.topology;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.fieldstream.Configs;
import io.fieldstream.Numbers;
import io.fieldstream.config.Config;
import io.fieldstream.covariance.CovarianceSums;
import io.fieldstream.covariance.LocalCovariance;
import io.fieldstream.input.simulation.Network;
import io.fieldstream.separation.Bootstrap;
import io.fieldstream.separation.DimensionTest;
import io.fieldstream.separation.Separation;
import io.fieldstream.separation.Sources;
import io.fieldstream.separation.Statistic;
import io.fieldstream.wire.Codec;
import io.fieldstream.wire.Output;
import java.io.IOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** The separation's options, from the config to the records, against the library. */
class SourcesTopologyTest {
  private static final String YAML = Configs.HOURLY.replace("tile: 2", "tile: 5");
  private static final Config CONFIG = Configs.parse(YAML);

  /** In the order of the sensors' ids, in which the topology resamples them. */
  private static final List<JsonNode> READINGS =
      Configs.hours(200, 1, Network.Faults.NONE).get(0).stream()
          .map(json -> Codec.parse(json.getBytes(UTF_8)))
          .sorted(Comparator.comparing(reading -> reading.path("id").asText()))
          .toList();

  private static JsonNode sources(String section) throws IOException {
    return Driver.finalsOf(YAML + "sources: " + section, READINGS.stream().map(JsonNode::toString))
        .get(Output.SOURCES)
        .values()
        .iterator()
        .next();
  }

  private static double[] columns(List<JsonNode> readings, String... names) {
    return readings.stream()
        .flatMapToDouble(
            reading -> Arrays.stream(names).mapToDouble(name -> reading.path(name).asDouble()))
        .toArray();
  }

  private static CovarianceSums sums(List<JsonNode> readings) {
    LocalCovariance covariance = new LocalCovariance(CONFIG.space(), CONFIG.kernels(), 2);
    covariance.add(columns(readings, "x", "y"), columns(readings, "a", "b"));
    return covariance.sums();
  }

  @Test
  void byTileDiagonalizesEachTilesOwnPairs() throws IOException {
    List<CovarianceSums> tiles =
        READINGS.stream()
            .collect(
                Collectors.groupingBy(
                    reading -> CONFIG.tiling().tile(columns(List.of(reading), "x", "y"), 0)))
            .values()
            .stream()
            .map(SourcesTopologyTest::sums)
            .toList();
    assertThat(tiles).hasSize(4);
    Sources expected =
        Separation.ofTiles(sums(READINGS), tiles, Statistic.LCOV_NORM).sources().orElseThrow();
    Numbers.assertClose(
        Numbers.flat(sources("{by-tile: true}").path("unmixing")), expected.unmixing().data, 1e-8);
  }

  @Test
  void theBootstrapTakesItsMethodDrawsAndSeed() throws IOException {
    List<DimensionTest> expected =
        new Bootstrap(Bootstrap.Method.PERMUTE, 39, 7)
            .tests(
                CONFIG.space(),
                CONFIG.kernels(),
                columns(READINGS, "x", "y"),
                columns(READINGS, "a", "b"));
    assertThat(
            sources("{bootstrap: {method: permute, draws: 39, seed: 7}}")
                .path("tests")
                .findValues("bootstrapPValue"))
        .extracting(JsonNode::asDouble)
        .hasSize(2)
        .containsExactlyElementsOf(expected.stream().map(DimensionTest::pValue).toList());
  }
}
