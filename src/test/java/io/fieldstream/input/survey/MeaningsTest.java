package io.fieldstream.input.survey;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fieldstream.config.Counting;
import io.fieldstream.window.Reading;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Numbers that mean something other than they seem to, under the config that init writes. */
class MeaningsTest {
  @TempDir Path folder;

  private Trial of(String columns, Function<Trial.Cell, String> cells) {
    return new Trial(folder)
        .file(
            "a.csv",
            "id;time;lon;lat;"
                + columns
                + "\n"
                + Trial.rows(cell -> "<id>;<t>;<lon>;<lat>;" + cells.apply(cell))
                    .replace("&lt", "<")
                    .replace("&gt", ">"));
  }

  private static void assertValues(Trial trial, int variable, ToDoubleFunction<Trial.Cell> wanted) {
    assertThat(trial.rejected).isEmpty();
    assertThat(
            trial.readings.stream()
                .mapToDouble(one -> one.values()[variable])
                .filter(Double::isFinite)
                .toArray())
        .containsExactly(
            Trial.cells().mapToDouble(wanted).filter(Double::isFinite).toArray(), within(1e-6));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "&lt0.5|0.25",
        "&lt 2,0|1",
        "≤4|2",
        "&gt200|200",
        "ND|7.6",
        "&ltLOQ|7.6",
        "n.n.|7.6"
      })
  void aValueBeyondALimitIsKept(String text, double wanted) {
    Trial trial =
        of(
            "benzene",
            cell -> cell.site() % 3 > 0 ? text : cell.site() + cell.hour() == 0 ? "15.2" : "<v>");
    assertThat(trial.draft()).contains("beyond a limit of detection");
    assertValues(
        trial,
        0,
        cell ->
            cell.site() % 3 > 0 ? wanted : cell.site() + cell.hour() == 0 ? 15.2 : cell.value());
    assertThat(trial.audit.findings())
        .singleElement()
        .asString()
        .startsWith("32 values lay beyond");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "lead;qualifier;zinc;qualifier2|2;U;<v>;|<v>;;<v>;J",
        "remark;lead;remark_b;zinc|&lt;2;;<v>|;<v>;;<v>",
        "lead;zinc;lead_detected|2;<v>;N|<v>;<v>;Y",
        "lead;censored;MDL;zinc|;TRUE;2;<v>|<v>;FALSE;1.5;<v>"
      })
  void aFlagMarksOnlyItsOwnVariable(String columns, String below, String measured) {
    Trial trial = of(columns, cell -> cell.site() < 4 ? below : measured);
    trial.draft();
    assertThat(trial.config.variables()).containsExactly("lead", "zinc");
    assertValues(trial, 0, cell -> cell.site() < 4 ? 1 : cell.value());
    assertValues(trial, 1, Trial.Cell::value);
  }

  @Test
  void lettersThatMeanSomethingElseAreNoNonDetects() {
    Trial trial = of("temperature;no2;status", cell -> cell.site() < 4 ? "ND;<v>;U" : "<v>;<v>;V");
    assertThat(trial.draft()).doesNotContain("non-detects:");
    assertValues(trial, 0, cell -> cell.site() < 4 ? Double.NaN : cell.value());
    assertValues(trial, 1, Trial.Cell::value);
  }

  @ParameterizedTest
  @CsvSource({
    "pressure,990,100,0",
    "pressure,990,0.1,0",
    "temperature,0,1,273.15",
    "temperature,0,1.8,32",
    "humidity,30,0.01,0",
    "no2,0,0.001,0"
  })
  void sensorsInAnotherUnitAreNamedAndScaled(
      String name, double base, double factor, double offset) {
    Trial trial =
        of(
            name,
            cell ->
                String.format(
                    Locale.ROOT,
                    "%.6f",
                    cell.site() % 4 == 1
                        ? (base + cell.value()) * factor + offset
                        : base + cell.value()));
    assertThat(trial.draft()).contains("another unit at '704', '716', '728'");
    assertValues(trial, 0, cell -> base + cell.value());
  }

  @Test
  void aPlumeIsNoOtherUnit() {
    Trial trial =
        of(
            "concentration",
            cell ->
                Double.toString(
                    cell.value() * (cell.site() < 2 ? 1000 : cell.site() == 2 ? 40 : 1)));
    assertThat(trial.draft()).doesNotContain("rescale:");
  }

  @Test
  void aColumnThatNoSensorChangesIsNoVariable() {
    Trial trial = of("mean_temp;level", cell -> (7.5 + cell.site()) + ";<v>");
    assertThat(trial.draft()).contains("a site's constants: 'mean_temp'");
    assertThat(trial.config.variables()).containsExactly("level");
  }

  @Test
  void oneHotSensorIsNamedAndLeftAsItIs() {
    Trial trial = of("temperature", cell -> cell.site() == 1 ? "64." + cell.hour() : "<v>");
    assertThat(trial.draft())
        .contains("may be in another unit at '704'")
        .doesNotContain("rescale:");
  }

  @ParameterizedTest
  @CsvSource({"-999,-998", "-99,-98", "9999,9998", "-9999,-8888"})
  void twoMarksAreBothFound(String common, String rare) {
    Trial trial =
        of(
            "level",
            cell -> cell.site() < 3 ? common : cell.site() == 3 && cell.hour() == 0 ? rare : "<v>");
    trial.draft();
    assertValues(
        trial,
        0,
        cell ->
            cell.site() < 3 || (cell.site() == 3 && cell.hour() == 0) ? Double.NaN : cell.value());
  }

  @Test
  void aCalmHasNoDirectionButNorthHas() {
    Trial trial =
        of(
            "wind_dir;wind_gust;wind_speed",
            cell ->
                cell.site() < 3
                    ? "0;1.5;0"
                    : cell.site() == 3 && cell.hour() == 0
                        ? "0;<v>;<v>"
                        : (40 + 20 * cell.site() + cell.hour()) + ";<v>;<v>");
    trial.draft();
    assertValues(
        trial,
        0,
        cell ->
            cell.site() < 3
                ? Double.NaN
                : cell.site() == 3 && cell.hour() == 0 ? 0 : 40 + 20 * cell.site() + cell.hour());
    assertValues(trial, 2, cell -> cell.site() < 3 ? 0 : cell.value());
  }

  @Test
  void withoutASpeedACalmIsToldByItsZero() {
    Trial trial =
        of(
            "wind_dir",
            cell ->
                cell.site() < 3
                    ? "0"
                    : Integer.toString(360 - 10 * (cell.site() - 3) - 10 * cell.hour()));
    trial.draft();
    assertValues(
        trial,
        0,
        cell -> cell.site() < 3 ? Double.NaN : 360 - 10 * (cell.site() - 3) - 10 * cell.hour());
  }

  @ParameterizedTest
  @ValueSource(strings = {"screen_top", "okf"})
  void aWellsScreensAreSensorsAndTheirDepthsNoVariables(String name) {
    Trial trial =
        new Trial(folder)
            .file(
                "a.csv",
                "well,time,lon,lat,"
                    + name
                    + ",bottom,head\n"
                    + Trial.rows(
                        cell ->
                            "<id>,<t>,<lon>,<lat>,"
                                + (3.5 + cell.site())
                                + ","
                                + (5.5 + cell.site())
                                + ",<v>\n<id>,<t>,<lon>,<lat>,"
                                + (23.25 + cell.site())
                                + ","
                                + (25.25 + cell.site())
                                + ",1<v>"));
    trial.draft();
    assertThat(trial.config.variables()).containsExactly("head");
    assertThat(trial.readings.stream().map(Reading::sensor).distinct()).hasSize(2 * Trial.SITES);
    assertThat(trial.audit.findings()).isEmpty();
  }

  @Test
  void veryDifferentHeightsAreToldOf() {
    assertThat(
            of("altitude_ft;temp", cell -> 3000 * cell.site() + 70 * cell.hour() + ";<v>").draft())
        .contains("very different heights");
    assertThat(of("altitude_ft;temp", cell -> 30 * cell.site() + ";<v>").draft())
        .doesNotContain("very different heights");
  }

  @Test
  void aStrayTimeIsToldOf() {
    assertThat(
            of(
                    "no2",
                    cell ->
                        cell.site() + cell.hour() == 0
                            ? "<v>\n1;1970-01-01T00:00:07Z;<lon>;<lat>;3"
                            : "<v>")
                .draft())
        .contains("1 far from there, such as on 1970-01-01", "--from 2024-03-13 --to 2024-03-16");
  }

  @ParameterizedTest
  @CsvSource({
    "86/03/1,'',1986",
    "24-03-1,'',2024",
    "86031,'',1986",
    "86/03/1,yy/MM/dd,1986",
    "86/03/1,year-first,1986"
  })
  void aYearOfTwoDigitsMayComeFirst(String start, String format, int year) {
    Trial trial =
        new Trial(folder)
            .file(
                "a.csv",
                "id,date,lon,lat,cs\n"
                    + Trial.rows(cell -> "<id>," + start + (3 + cell.hour()) + ",<lon>,<lat>,<v>"));
    trial.hints = new Hints(List.of(), List.of(), List.of(), format, "");
    trial.draft();
    assertThat(Instant.ofEpochMilli(trial.readings.get(47).time()))
        .hasToString(year + "-03-16T00:00:00Z");
  }

  /**
   * Three days of showers, as each hour's rain or as a total that restarts at some hour, or never.
   */
  @ParameterizedTest
  @CsvSource({"each,NONE", "never,TOTAL", "1,DAILY", "0,DAILY_FROM_MIDNIGHT", "10,TOTAL"})
  void aRunningTotalIsToldFromShowers(String restart, Counting wanted) {
    List<String> rows = new ArrayList<>();
    Trial.sites()
        .forEach(
            site -> {
              int tenths = 0;
              for (int hour = 0; hour < 72; hour++) {
                tenths =
                    (restart.equals("each") || restart.equals(Integer.toString(hour % 24))
                            ? 0
                            : tenths)
                        + (int) Math.max(0, 20 * Math.sin(hour / 2.0 + site.site()));
                rows.add(
                    site.fill(
                        "<id>,"
                            + Instant.parse("2024-03-14T00:00:00Z").plusSeconds(3600L * hour)
                            + ",<lon>,<lat>,"
                            + tenths / 10.0));
              }
            });
    Collections.reverse(rows);
    Trial trial =
        new Trial(folder).file("a.csv", "id,time,lon,lat,rain\n" + String.join("\n", rows));
    trial.draft();
    assertThat(trial.config.input().cleaning().counters()).containsExactly(wanted);
    assertThat(trial.config.quantities().get(0).summed()).isTrue();
  }
}
