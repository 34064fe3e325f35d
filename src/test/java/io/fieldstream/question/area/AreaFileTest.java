package io.fieldstream.question.area;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.fieldstream.space.Geometry;
import io.fieldstream.space.Space;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AreaFileTest {
  private static final Space FLAT =
      Space.of(Geometry.RECTANGLE, new double[] {0, 10}, new double[] {0, 10});

  @TempDir Path folder;

  private List<Area> read(Space space, String properties, String rings) throws IOException {
    return AreaFile.read(
        Files.writeString(
            folder.resolve("areas.json"),
            ("{'features': [{'properties': {"
                    + properties
                    + "}, 'geometry': {'type': 'Polygon', 'coordinates': ["
                    + rings
                    + "]}}]}")
                .replace('\'', '"')),
        "",
        space);
  }

  @Test
  void aHoleHasNeitherSurfaceNorPeople() throws IOException {
    Filling filling =
        Filling.of(
            read(
                FLAT,
                "'code': 7, 'BEZ_NAME': 'Mitte'",
                "[[0,0],[0,4],[4,4],[4,0],[0,0]], [[1,1],[2,1],[2,2],[1,2],[1,1]]"),
            FLAT);
    assertThat(filling.areas().get(0).name()).isEqualTo("Mitte");
    double x =
        IntStream.range(0, filling.shares().length)
            .mapToDouble(k -> filling.shares()[k] * filling.positions()[2 * k])
            .sum();
    assertThat(x).isCloseTo((16 * 2 - 1.5) / 15, within(1e-12));
    assertThat(
            Arrays.stream(
                    filling.people(
                        List.of(
                            new double[] {1.5, 1.5, 100},
                            new double[] {3, 3, 7},
                            new double[] {0, 1, 2})))
                .sum())
        .isEqualTo(9);
  }

  @Test
  void aRingTakesTheShortWayOverTheDateLine() throws IOException {
    Area area =
        read(
                Space.earth(),
                "'name': 'Fiji'",
                "[[178,-17],[-179,-17],[-179,-16],[178,-16],[178,-17]]")
            .get(0);
    assertThat(area.shape().getArea()).isCloseTo(3, within(1e-9));
    assertThat(area.outline(0)).hasSize(2);
  }

  @Test
  void aFaultNamesItsFeature() {
    assertThatThrownBy(() -> read(FLAT, "'name': 'A'", "[[0,0],[4,4],[4,0],[0,4],[0,0]]"))
        .hasMessageContainingAll("A", "broken ring", "2.0, 2.0");
    assertThatThrownBy(() -> read(FLAT, "'name': 'Far'", "[[20,0],[24,4],[24,0],[20,0]]"))
        .hasMessageContainingAll("Far", "outside space.bounds");
    assertThatThrownBy(
            () ->
                read(
                    Space.earth(),
                    "'name': 'Grid'",
                    "[[390000,5800000],[391000,5800000],[391000,5801000],[390000,5800000]]"))
        .hasMessageContainingAll("Grid", "projected");
  }
}
