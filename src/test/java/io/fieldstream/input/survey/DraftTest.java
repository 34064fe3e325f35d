package io.fieldstream.input.survey;

import static io.fieldstream.input.survey.Trial.bySite;
import static io.fieldstream.input.survey.Trial.rows;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fieldstream.window.Reading;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a careful person would notice in a file. */
class DraftTest {
  private static final String KEYS = "<id>,<t>,<lon>,<lat>,";

  private Trial trial;

  @BeforeEach
  void start(@TempDir Path folder) {
    trial = new Trial(folder);
  }

  private String draft(String columns, Function<Trial.Cell, String> values) {
    return trial
        .file(
            "a.csv", "id,time,lon,lat," + columns + "\n" + rows(cell -> KEYS + values.apply(cell)))
        .draft();
  }

  private List<Double> values(int variable) {
    return trial.readings.stream()
        .map(one -> one.values()[variable])
        .filter(value -> !value.isNaN())
        .toList();
  }

  @Test
  void aMarkOfOneVariableIsAValueOfAnother() {
    String draft =
        draft(
            "rain (mm),temp_c,pressure,pm10",
            cell ->
                cell.site() == 3
                    ? "-1,-1,999.9,999.9"
                    : cell.site() == 4 ? "mq,-9999,1002,9" : "<v>,<v>,\"1,0<v>\",<v>");
    assertThat(values(0)).hasSize(40).allMatch(value -> value > 0);
    assertThat(values(1)).hasSize(44).contains(-1.0);
    assertThat(values(2)).hasSize(48).contains(999.9, 1015.1);
    assertThat(values(3)).hasSize(44).doesNotContain(999.9);
    assertThat(draft)
        .contains("{unit: mm, limits: [0, null], combine: sum}", "temp_c: {unit: \"°C\"}");
  }

  @Test
  void directionsPercentagesAndHeightsAreKnown() {
    assertThat(draft("Windrichtung,humidity,elevation", cell -> "<row>,<v>,<id>"))
        .doesNotContain("circular");
    assertThat(draft("Windrichtung,humidity,elevation", cell -> cell.site() * 30 + ",<v>,<id>"))
        .contains("{circular: 360}", "{limits: [0, 100]}", "# covariates: [elevation]");
    assertThat(trial.config.variables()).containsExactly("Windrichtung", "humidity");
  }

  @Test
  void unitsAreConvertedWhereTheyCanBe() {
    String draft =
        draft(
            "parameter,value,unit",
            cell ->
                cell.site() == 0
                    ? "temp,50,°F"
                    : cell.site() == 1 ? "temp,1,furlong" : "temp,<v>,degC");
    assertThat(values(0).get(0)).isBetween(9.9999, 10.0001);
    assertThat(trial.rejected).hasSize(4).allMatch(problem -> problem.contains("furlong"));
    assertThat(draft).contains("Rows in 'furlong' are rejected");
  }

  @Test
  void aFileAVariable() {
    trial.file("air_no2_2024.csv", "id,time,lon,lat,value\n" + rows(KEYS + "<v>"));
    trial.file("air_o3_2024.csv", "id,time,lon,lat,value\n" + rows(KEYS + "1<v>")).draft();
    assertThat(trial.config.variables()).containsExactly("no2", "o3");
    assertThat(values(1)).hasSize(48).allMatch(value -> value > 100);
  }

  @Test
  void anInstrumentIsPartOfTheSensorBesideAStationList() {
    trial.file("a.csv", "site,POC,time,no2\n" + rows("<id>,1,<t>,<v>") + rows("<id>,2,<t>,1<v>"));
    trial.list("site,lat,lon\n" + bySite("<id>,<lat>,<lon>", "\n")).draft();
    assertThat(trial.readings).hasSize(96).allMatch(Reading::isPlaced);
    assertThat(trial.readings.stream().map(Reading::sensor).distinct()).hasSize(24);
    assertThat(trial.audit.findings()).isEmpty();
  }

  @Test
  void straysAreNamedAndANewSiteNearbyIsNot() {
    String rows =
        rows(
            cell ->
                "s<id>,<t>,"
                    + (cell.site() == 0 ? "0,0" : cell.site() == 1 ? "<lat>,<lon>" : "<lon>,<lat>")
                    + ",<v>");
    assertThat(trial.file("a.csv", "id,time,lon,lat,no2\n" + rows).draft())
        .contains("'s701' at [0.0, 0.0] (no fix)", "(swapped)");
    assertThat(trial.rejected).hasSize(8);
    double east = Trial.sites().mapToDouble(Trial.Cell::lon).max().orElseThrow();
    assertThat(trial.config.space().contains(new double[] {east + 0.07, 50.4})).isTrue();
  }

  @Test
  void snapIsWiderThanTheJitter() {
    String rows =
        rows(cell -> "<id>,<t>,<lon>," + (cell.lat() + 4e-4 * (cell.hour() % 2)) + ",<v>");
    assertThat(trial.file("a.csv", "id,time,lon,lat,no2\n" + rows).draft()).contains("12 sites");
    assertThat(trial.config.input().snap()).isBetween(0.045, 0.1);
  }

  @Test
  void aDayOfFiveMinutesHasHourlyWindows() {
    String rows =
        IntStream.range(0, 288)
            .mapToObj(
                i ->
                    bySite(
                        "<id>,"
                            + Instant.ofEpochSecond(1_710_374_400 + 300L * i)
                            + ",<lon>,<lat>,"
                            + i % 7
                            + "<v>\n",
                        ""))
            .collect(Collectors.joining());
    assertThat(trial.file("a.csv", "id,time,lon,lat,no2\n" + rows).draft()).contains("size: 1h");
  }

  @Test
  void theRepeatedHourTellsTheZone() {
    String rows =
        rows(
            cell ->
                "<id>,2024-10-27 0" + List.of(1, 2, 2, 3).get(cell.hour()) + ":00,<lon>,<lat>,<v>");
    assertThat(trial.file("a.csv", "id,time,lon,lat,no2\n" + rows).draft())
        .contains("zone: Europe/Berlin");
    assertThat(trial.readings.stream().map(Reading::time).distinct()).hasSize(4);
  }

  @Test
  void indoorSensorsAndLoneStationsAreNoticed() {
    draft("no2,indoor", cell -> "<v>," + (cell.site() < 2 ? 1 : 0));
    assertThat(trial.readings).hasSize(40);
    assertThat(trial.file("a.csv", "id,time,lon,lat,no2\n" + rows("a,<t>,10.5,50.5,<v>")).draft())
        .contains("only one station");
  }

  @Test
  void aSitesDevicesComeTogether() {
    trial.file("dust.csv", "sensor_id,location,time,lon,lat,P1\n" + rows("1<id>," + KEYS + "<v>"));
    trial
        .file("air.csv", "sensor_id,location,time,lon,lat,temp\n" + rows("2<id>," + KEYS + "<v>"))
        .draft();
    assertThat(trial.config.input().sensor()).containsExactly("location");
  }

  @Test
  void staleReadingsStayOutOfTheLatestMap() {
    String rows = bySite(KEYS + "<v>\n", "").replaceFirst("2024", "2021");
    assertThat(trial.file("a.csv", "id,time,lon,lat,no2\n" + rows).draft()).contains("size: 1d");
  }

  @Test
  void aRefusalsSuggestionWorks() {
    trial.file(
        "a.csv", "id,date,time,lon,lat,no2\n" + rows("<id>,03-04-2024,<HH:mm>,<lon>,<lat>,<v>"));
    assertThatThrownBy(trial::draft).hasMessageContaining("--time-format day-first");
    trial.hints = new Hints(List.of(), List.of(), List.of(), "day-first", "");
    trial.draft();
    assertThat(Instant.ofEpochMilli(trial.readings.get(0).time()))
        .hasToString("2024-04-03T09:00:00Z");
  }

  @Test
  void whatCannotBeReadIsRefusedWithAnExample() {
    trial.file("a.csv", "id,date,lon,lat,no2\n" + rows("<id>,week <H>,<lon>,<lat>,<v>"));
    assertThatThrownBy(trial::draft).hasMessageContainingAll("'week 9'", "--time none");
    trial.file("a.csv", "id,time,no2\n" + rows("<name>,<t>,<v>"));
    assertThatThrownBy(trial::draft).hasMessageContaining("--locations");
    trial.list("id,lat,lon\n" + bySite("X<id>,<lat>,<lon>", "\n"));
    assertThatThrownBy(trial::draft).hasMessageContainingAll("'Town A'", "'X701'");
  }
}
