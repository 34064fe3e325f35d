package io.fieldstream.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.fieldstream.Configs;
import io.fieldstream.ReferenceCase;
import io.fieldstream.input.netcdf.Netcdf;
import io.fieldstream.input.netcdf.TimeAxis;
import io.fieldstream.input.netcdf.Variable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A replay's maps as NetCDF, beside its predictions at three cells' centres. */
class MapFilesTest {
  private static final int HOURS = 30;

  @TempDir private Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"none", "sqrt", "log"})
  void theMapsAndTheirChancesAreThoseOfThePoints(String transform) throws IOException {
    Random random = new Random(2);
    StringBuilder csv = new StringBuilder("id,time,lon,lat,PM2.5\n");
    for (int k = 0; k < 25 * HOURS; k++) {
      int hour = k / 25;
      double lon = 10.1 + 0.45 * (k % 5);
      double lat = 50.1 + 0.2 * Math.floorDiv(k % 25, 5);
      double value =
          Math.exp(3 + Math.sin(3 * lon + hour / 3.0) + (lat - 50) + 0.3 * random.nextGaussian());
      csv.append(
          String.join(
              ",",
              "s" + k % 25,
              "" + Configs.START.plusSeconds(3600L * hour),
              "" + lon,
              "" + lat,
              value + "\n"));
    }
    Files.writeString(folder.resolve("a.csv"), csv);
    Files.writeString(
        folder.resolve("points.csv"),
        "id,lon,lat\n0,10.2,50.1666666667\n7,11,50.5\n13,11.4,50.8333333333\n");
    Files.writeString(
        folder.resolve("c.yaml"),
        """
        name: test
        variables: [PM2.5]
        quantities: {PM2.5: {unit: µg/m³, limits: [0, null], thresholds: [25.5]}}
        input: {sensor: id, time: time, position: [lon, lat]}
        window: {size: 1h}
        space: {bounds: [[10, 12], [50, 51]], distance: great-circle}
        field: {model: learn, grid: [5, 3], grids: on-demand, points: points.csv, transform: %s}
        """
            .formatted(transform));
    Call.succeed(
        "replay",
        "--config",
        folder.resolve("c.yaml"),
        "--out",
        folder.resolve("out"),
        "--netcdf",
        "--no-report",
        folder.resolve("a.csv"));
    try (Netcdf file = Netcdf.open(folder.resolve("out/maps.nc"))) {
      Variable time = file.variable("time").orElseThrow();
      List<Long> times = Arrays.stream(new TimeAxis(time).times(time)).boxed().toList();
      assertThat(times).hasSize(HOURS);
      assertThat(file.variable("lon").orElseThrow().values())
          .containsExactly(new double[] {10.2, 10.6, 11, 11.4, 11.8}, within(1e-9));
      assertThat(file.variable("PM2_5").orElseThrow().says("units")).isEqualTo("ug/m3");
      List<JsonNode> points = ReferenceCase.read(folder.resolve("out/predictions.jsonl"));
      assertThat(points).hasSize(3 * HOURS);
      for (JsonNode point : points) {
        int cell =
            15 * times.indexOf(Instant.parse(point.path("windowStart").asText()).toEpochMilli())
                + point.path("point").asInt();
        for (Map.Entry<String, String> layer :
            Map.of(
                    "",
                    "/mean",
                    "_standard_error",
                    "/standardError",
                    "_upper",
                    "/upper",
                    "_above_25_5",
                    "/above/0/chance")
                .entrySet()) {
          assertThat(file.variable("PM2_5" + layer.getKey()).orElseThrow().values()[cell])
              .as(layer.getValue() + " of " + point)
              .isCloseTo(
                  point.at(layer.getValue()).asDouble(),
                  within(layer.getKey().contains("above") ? 0.01 : 1e-3));
        }
      }
    }
  }
}
