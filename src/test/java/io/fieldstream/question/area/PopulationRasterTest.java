package io.fieldstream.question.area;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.fieldstream.Configs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Population grids as GDAL writes them. The files are those of {@code geotiff/make.sh}. */
class PopulationRasterTest {
  private static final Path FILES = Path.of("src/test/resources/geotiff");

  @TempDir private Path folder;

  /** The area has columns 0 to 29 and half of the next, and rows 10 to 37. */
  private double people(Path raster) throws IOException {
    Path areas =
        Files.writeString(
            folder.resolve("areas.json"),
            """
            {"features": [{"properties": {"name": "a"}, "geometry": {"type": "Polygon",
              "coordinates": [[[7, 48.2], [11.05, 48.2], [11.05, 51], [7, 51], [7, 48.2]]]}}]}
            """);
    return Configs.parse(
            """
            name: test
            variables: [a]
            input: {sensor: id, time: time, position: [lon, lat]}
            window: {size: 1h}
            space: {bounds: [[6, 15], [47, 53]], distance: great-circle}
            field: {model: learn, grid: none, areas: '%s', population: '%s'}
            """
                .formatted(areas, raster.toAbsolutePath()))
        .questions()
        .areas()
        .orElseThrow()
        .population(0)
        .orElseThrow();
  }

  @ParameterizedTest
  @ValueSource(strings = {"bytes", "lzw", "big", "motorola"})
  void anAreaHasThePeopleOfItsPixels(String name) throws IOException {
    double expected = 0;
    for (int r = 10; r < 38; r++) {
      for (int c = 1; c <= 30; c++) {
        expected += (7 * c + 13 * r + c * r) % 200 * (c == 30 ? 0.5 : 1);
      }
    }
    assertThat(people(FILES.resolve(name + ".tif"))).isCloseTo(expected, within(1e-6));
  }

  @Test
  void aProjectedOrCutFileIsRefused() throws IOException {
    assertThatThrownBy(() -> people(FILES.resolve("projected.tif")))
        .hasMessageContaining("gdalwarp");
    byte[] whole = Files.readAllBytes(FILES.resolve("lzw.tif"));
    for (int length : new int[] {6, 100, whole.length - 50}) {
      Path cut = Files.write(folder.resolve(length + ".tif"), Arrays.copyOf(whole, length));
      assertThatThrownBy(() -> people(cut)).hasMessageContaining("damaged");
    }
  }
}
