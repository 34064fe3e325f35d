package io.fieldstream.input.background;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.fieldstream.config.Config;
import io.fieldstream.input.table.InputException;
import io.fieldstream.model.Slice;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BackgroundsTest {
  private static final Instant START = Instant.parse("2024-03-01T00:00:00Z");
  private static final long FIRST = START.toEpochMilli() / 3_600_000;
  private static final double[][] PLACES = {
    {-2.9, 48.1}, {-0.4, 50.3}, {0, 49}, {1.7, 51.9}, {3, 48}
  };

  @TempDir Path folder;

  private Config config(String background, String quantity, String window) {
    return Config.parse(
        """
        name: test
        variables: [z]
        input: {sensor: id, time: time, position: [lon, lat]}
        window: {size: %s}
        space: {bounds: [[-3, 3], [48, 52]], distance: great-circle}
        quantities: {z: {%s}}
        field: {model: learn, grid: none, background: {z: %s}}
        """
            .formatted(window, quantity, background),
        folder.resolve("config.yaml"));
  }

  private Backgrounds open(String background, String quantity) {
    return Backgrounds.open(config(background, quantity, "1h"));
  }

  private String copy(String name) throws IOException {
    try (InputStream in = requireNonNull(getClass().getResourceAsStream("/netcdf/" + name))) {
      Files.copy(in, folder.resolve(name));
    }
    return name;
  }

  private static double truth(double hour, double[] place) {
    return 10 * hour + 2 * place[0] + place[1];
  }

  private static List<double[]> grid(double step) {
    int count = (int) (8 / step) + 1;
    return IntStream.range(0, count * count)
        .mapToObj(i -> new double[] {-4 + i % count * step, 46 + Math.floorDiv(i, count) * step})
        .toList();
  }

  /** Writes the truth and an error, in shuffled rows. */
  private String table(String name, List<double[]> places, double error, double... hours)
      throws IOException {
    List<String> rows = new ArrayList<>();
    for (double hour : hours) {
      places.forEach(
          place ->
              rows.add(
                  START.plusSeconds(Math.round(3600 * hour))
                      + ","
                      + place[0]
                      + ","
                      + place[1]
                      + ","
                      + (truth(hour, place) + error)));
    }
    Collections.shuffle(rows, new Random(1));
    rows.add(0, "time,longitude,latitude,z");
    Files.createDirectories(folder.resolve(name).getParent());
    Files.write(folder.resolve(name), rows);
    return name;
  }

  private static void assertMap(Backgrounds found, int window, ToDoubleFunction<double[]> wanted) {
    Slice slice = found.at("z", FIRST + window).orElseThrow();
    for (double[] place : PLACES) {
      assertThat(slice.at(place))
          .as("window %d at %s", window, Arrays.toString(place))
          .isCloseTo(wanted.applyAsDouble(place), within(0.02));
    }
  }

  private static void assertHour(Backgrounds found, int hour) {
    assertMap(found, hour, place -> truth(hour, place));
  }

  @ParameterizedTest
  @ValueSource(strings = {"global-classic.nc", "global-64.nc", "global-5.nc", "global-4.nc"})
  void readsAPackedGlobalGridAcrossItsSeam(String name) throws IOException {
    try (Backgrounds found = open(copy(name), "unit: °C")) {
      IntStream.range(0, 3).forEach(hour -> assertHour(found, hour));
      assertThat(found.at("z", FIRST + 3).orElseThrow().at(new double[] {4, 52})).isNaN();
      assertThat(found.at("z", FIRST + 4)).isEmpty();
      assertThat(found.at("z", FIRST - 1)).isEmpty();
    }
  }

  @Test
  void readsTwoDimensionalCoordinatesAndAChosenLevel() throws IOException {
    copy("turned.nc");
    assertThatThrownBy(() -> open("turned.nc", "")).hasMessageContaining("name: ");
    assertThatThrownBy(() -> open("{file: turned.nc, name: pm25}", ""))
        .hasMessageContaining("select: {level: 0}");
    try (Backgrounds found =
        open("{file: turned.nc, name: pm25, select: {level: 0}}", "unit: ug/m3")) {
      IntStream.of(0, 1, 3).forEach(hour -> assertHour(found, hour));
      assertThat(found.at("z", FIRST + 2)).as("an hour that was never written").isEmpty();
    }
  }

  @Test
  void followsTimeBoundsAndTurnsARateIntoATotal() throws IOException {
    try (Backgrounds found = open(copy("bounded.nc"), "unit: mm, combine: sum")) {
      IntStream.range(0, 6)
          .forEach(hour -> assertMap(found, hour, place -> truth(hour < 3 ? 0 : 3, place)));
      assertThat(found.at("z", FIRST + 6)).isEmpty();
    }
    try (Backgrounds found =
        Backgrounds.open(config("bounded.nc", "unit: mm, combine: sum", "6h"))) {
      assertThat(found.at("z", FIRST / 6).orElseThrow().at(PLACES[1]))
          .isCloseTo(6 * truth(1.5, PLACES[1]), within(0.01));
    }
  }

  @Test
  void theDifferencesOfRunningTotalsStandForTheirOwnHours() throws IOException {
    try (Backgrounds found = open(copy("differences.nc"), "combine: sum")) {
      IntStream.range(1, 4).forEach(hour -> assertMap(found, hour, place -> truth(hour, place)));
      assertThat(found.at("z", FIRST)).isEmpty();
    }
  }

  @Test
  void theLaterRunInAFileWins() throws IOException {
    try (Backgrounds found = open(copy("runs.nc"), "unit: mg/m3")) {
      IntStream.range(0, 5)
          .forEach(
              hour ->
                  assertThat(found.at("z", FIRST + hour).orElseThrow().at(PLACES[1]))
                      .isCloseTo(
                          (truth(hour, PLACES[1]) + (hour < 2 ? 100 : 0)) / 1000, within(1e-6)));
    }
  }

  @Test
  void interpolatesBetweenRunsButNotAcrossAGap() throws IOException {
    try (Backgrounds found =
        open(table("model.csv", grid(1), 0, 0, 1, 2, 3, 6, 9, 12, 21, 24), "")) {
      IntStream.of(0, 3, 4, 5, 11, 12, 21, 22, 24).forEach(hour -> assertHour(found, hour));
      IntStream.of(13, 17, 20, 25)
          .forEach(hour -> assertThat(found.at("z", FIRST + hour)).isEmpty());
      assertThat(found.gaps(FIRST, FIRST + 24))
          .singleElement()
          .asString()
          .contains("lacks 8 of the 25");
      assertThat(found.gaps(FIRST, FIRST + 12)).isEmpty();
      assertThat(found.gaps(0, 12))
          .singleElement()
          .asString()
          .contains("for other times", "2024-03-01");
    }
  }

  @Test
  void combinesTheTimesInAWindowAsTheVariableIs() throws IOException {
    table("radar.csv", grid(2), 0, 0, 0.25, 0.5, 0.75, 1, 1.25, 1.75, 2);
    try (Backgrounds means = open("radar.csv", "");
        Backgrounds totals = open("radar.csv", "combine: sum");
        Backgrounds ends = open("{file: radar.csv, time-marks: end}", "combine: sum")) {
      assertMap(means, 0, place -> truth(0.375, place));
      assertMap(totals, 0, place -> 4 * truth(0.375, place));
      assertMap(totals, 1, place -> 4 * truth(4 / 3.0, place));
      assertMap(ends, 0, place -> 4 * truth(0.625, place));
      assertThat(totals.at("z", FIRST + 2)).as("a quarter of an hour").isEmpty();
    }
  }

  @Test
  void interpolatesScatteredPlacesAndLeavesOutWhereThereAreNone() throws IOException {
    Random random = new Random(3);
    List<double[]> places =
        grid(0.25).stream()
            .map(
                at ->
                    new double[] {
                      at[0] + 0.1 * random.nextDouble(), at[1] + 0.1 * random.nextDouble()
                    })
            .filter(at -> Math.hypot(at[0] + 2, at[1] - 51.5) > 0.9)
            .toList();
    try (Backgrounds found = open(table("model.csv", places, 0, 0), "")) {
      assertHour(found, 0);
      assertThat(found.at("z", FIRST).orElseThrow().at(new double[] {-2, 51.5})).isNaN();
    }
  }

  @Test
  void averagesAGridThatIsTooFine() {
    double[] x = IntStream.range(0, 3001).mapToDouble(i -> -3 + i * 0.002).toArray();
    double[] y = IntStream.range(0, 2001).mapToDouble(i -> 48 + i * 0.002).toArray();
    Resampling weights =
        Rectilinear.of(
            List.of(x, y), new int[] {1, x.length}, config("none", "", "1h").space(), true);
    Picture picture =
        weights.apply(
            Arrays.stream(weights.needed())
                .mapToDouble(i -> truth(0, new double[] {x[i % x.length], y[i / x.length]}))
                .toArray());
    assertThat(picture.values().length).isBetween(150_000, 170_000);
    for (double[] place : PLACES) {
      assertThat(picture.lattice().slice(picture.values()).at(place))
          .isCloseTo(truth(0, place), within(0.02));
    }
  }

  @Test
  void aNewRunChangesOnlyTheWindowsThatItWins() throws IOException {
    table("runs/b.csv", grid(2), 100, 0, 2, 4, 6);
    Files.writeString(folder.resolve("runs/c.csv.part"), "half of a fi");
    try (Backgrounds found = open("runs", "")) {
      assertMap(found, 4, place -> truth(4, place) + 100);
      assertThat(found.add("z", folder.resolve(table("runs/a.csv", grid(1), 0, 4, 6, 8))))
          .containsExactlyElementsOf(LongStream.rangeClosed(FIRST + 3, FIRST + 8).boxed().toList());
      assertMap(found, 3, place -> truth(3, place) + 50);
      assertHour(found, 4);
      assertThat(found.add("z", folder.resolve(table("runs/older.csv", grid(2), 7, -2, 0, 2))))
          .containsExactly(FIRST - 2, FIRST - 1);
    }
  }

  @Test
  void refusesOtherUnitsOtherRegionsAndBrokenFiles() throws IOException {
    copy("global-4.nc");
    assertThatThrownBy(() -> open("global-4.nc", "unit: ppb"))
        .hasMessageContainingAll("global-4.nc", "'K'", "'ppb'", "scale: 1");
    try (Backgrounds found = open("{file: global-4.nc, offset: -273.15}", "unit: ppb")) {
      assertHour(found, 1);
    }
    table("swapped.csv", grid(1).stream().map(at -> new double[] {at[1], at[0]}).toList(), 0, 0);
    assertThatThrownBy(() -> open("swapped.csv", ""))
        .hasMessageContainingAll("another region", "[46.0, 54.0]");
    table("levels.csv", grid(1), 0, 0);
    Files.write(
        folder.resolve("levels.csv"),
        Files.readAllLines(folder.resolve(table("upper.csv", grid(1), 5, 0))).subList(1, 82),
        StandardOpenOption.APPEND);
    assertThatThrownBy(() -> open("levels.csv", ""))
        .hasMessageContaining("several values for a place and time");
    assertThatThrownBy(() -> open("absent.nc", "")).hasMessageContaining("no such file");
    for (String name : List.of("global-4.nc", copy("global-classic.nc"))) {
      byte[] whole = Files.readAllBytes(folder.resolve(name));
      for (int kept : new int[] {30, whole.length / 2, whole.length - 100}) {
        Files.write(folder.resolve("cut.nc"), Arrays.copyOf(whole, kept));
        assertThatThrownBy(() -> open("cut.nc", ""))
            .as("%d bytes of %s", kept, name)
            .isInstanceOf(InputException.class)
            .hasMessageContaining("cut short");
      }
    }
  }

  @Test
  void aGridThatChangesWithTimeIsNoCovariate() throws IOException {
    table("model.csv", grid(1), 0, 0, 1);
    String yaml =
        """
        name: test
        variables: [pm]
        input: {sensor: id, time: time, position: [longitude, latitude]}
        window: {size: 1h}
        space: {bounds: [[-3, 3], [48, 52]]}
        field: {model: learn, covariates: [z], grid: [8, 8], grid-covariates: model.csv}
        """;
    assertThatThrownBy(() -> Config.parse(yaml, folder.resolve("config.yaml")))
        .hasMessageContaining("field.background");
  }
}
