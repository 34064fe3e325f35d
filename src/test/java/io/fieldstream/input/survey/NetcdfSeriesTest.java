package io.fieldstream.input.survey;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fieldstream.input.files.Parts;
import io.fieldstream.input.table.Expectation;
import io.fieldstream.input.table.InputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Stations' series in NetCDF, drafted and read. The files are those of {@code netcdf/make.py}. */
class NetcdfSeriesTest {
  private static final Path FILES = Path.of("src/test/resources/netcdf");

  @TempDir private Path folder;

  private Trial trial(String name) throws IOException {
    return new Trial(folder).file("f.nc", Files.readAllBytes(FILES.resolve(name + ".nc")));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"orthogonal", "incomplete", "contiguous", "indexed", "profiles", "points"})
  void everyLayoutGivesTheSameReadings(String layout) throws IOException {
    Trial trial = trial("series-" + layout);
    assertThat(trial.draft())
        .contains("variables: [no2]", "unit: \"µg/m³\"")
        .doesNotContain("Check:");
    assertThat(trial.rejected).isEmpty();
    assertThat(trial.readings)
        .map(
            one ->
                List.of(
                    one.sensor(),
                    one.time(),
                    one.position()[0],
                    one.position()[1],
                    one.values()[0]))
        .containsExactlyInAnyOrderElementsOf(
            Trial.cells()
                .filter(cell -> cell.site() > 0 || cell.hour() < 3)
                .map(
                    cell ->
                        List.of(
                            cell.fill("<id>"),
                            cell.time().toInstant(ZoneOffset.UTC).toEpochMilli(),
                            cell.lon(),
                            cell.lat(),
                            cell.value()))
                .toList());
  }

  @Test
  void whatAFileSaysOfItsVariablesIsUsed() throws IOException {
    Trial trial = trial("series-single");
    assertThat(trial.draft())
        .contains("variables: [no2, a, soil_0.1, soil_0.5]", "circular: 360", "°C", "'good', 'bad'")
        .containsPattern("other dimensions.*daily");
    assertThat(trial.readings.get(2).values()).startsWith(21.4, 20, 4.5, 5.5);
  }

  @Test
  void filesInDifferentUnitsAreRemarkedOn() throws IOException {
    String other =
        Files.readString(FILES.resolve("series-points.nc"), ISO_8859_1).replace("ug m-3", "mg m-3");
    assertThat(trial("series-points").file("g.nc", other.getBytes(ISO_8859_1)).draft())
        .contains("'no2' in 'µg/m³', 'mg/m³'");
  }

  @Test
  void aGridIsNoSeries() {
    assertThatThrownBy(() -> trial("global-4").draft()).hasMessageContaining("--background");
  }

  @ParameterizedTest
  @ValueSource(strings = {"contiguous", "profiles", "indexed"})
  void aDamagedFileIsReadOrRefusedByName(String layout) throws IOException {
    byte[] whole = Files.readAllBytes(FILES.resolve("series-" + layout + ".nc"));
    Path file = folder.resolve("f.nc");
    Random random = new Random(1);
    int refused = 0;
    for (int round = 0; round < 150; round++) {
      byte[] bytes =
          Arrays.copyOf(
              whole, round % 10 == 0 ? 5 + random.nextInt(whole.length - 5) : whole.length);
      bytes[4 + random.nextInt(bytes.length - 4)] = (byte) random.nextInt(256);
      Files.write(file, bytes);
      try {
        Parts.of(List.of(file)).get(0).read(Expectation.NOTHING, 1000, read -> {}, row -> {});
      } catch (InputException e) {
        assertThat(e).hasMessageContaining("f.nc");
        refused++;
      }
    }
    assertThat(refused).isGreaterThanOrEqualTo(15);
  }
}
