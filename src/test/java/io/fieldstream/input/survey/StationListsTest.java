package io.fieldstream.input.survey;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fieldstream.input.table.InputException;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The places where networks keep their positions, and the hints when none is found. */
class StationListsTest {
  @TempDir Path folder;

  private static void assertWhole(Trial trial) {
    assertThat(trial.rejected).isEmpty();
    assertThat(
            trial.readings.stream()
                .map(
                    one ->
                        List.of(
                            one.position()[0],
                            one.position()[1],
                            one.values()[0],
                            Instant.ofEpochMilli(one.time()))))
        .containsExactlyInAnyOrderElementsOf(
            Trial.cells()
                .map(
                    cell ->
                        List.of(
                            cell.lon(),
                            cell.lat(),
                            cell.value(),
                            cell.time().toInstant(ZoneOffset.UTC)))
                .toList());
  }

  private static String aligned(String format) {
    return Trial.sites()
        .map(
            site ->
                String.format(
                    Locale.ROOT,
                    format + "\n",
                    site.fill("<id>"),
                    site.lat(),
                    site.lon(),
                    List.of("Ash", "Upper Mill, North", "Pier 9 on the Lake").get(site.site() % 3),
                    site.site() % 4 == 0 ? "GSN" : ""))
        .collect(Collectors.joining());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "'Id    Station name          Latitude  Longitude\n'|%1$-5s %4$-20s  %2$8.4f  %3$9.4f",
        "'Stations of 2024\n\n"
            + "Id    Net  Name                 Lat      Lon\n"
            + "----- ---  -------------------- -------- ---\n"
            + "'|%1$-5s %5$-3s  %4$-20s %2$-8.4f %3$.4f",
        "'Stations_id geoBreite geoLaenge Stationsname\n"
            + "----------- --------- --------- ------\n"
            + "'|%1$-5s      %2$8.4f    %3$8.4f %4$s",
        "'# STN   LAT(north)  LON(east)  NAME\n'|'# %1$-5s %2$-10.4f  %3$-9.4f  %4$s'",
        "''|%1$-11s %2$8.4f %3$9.4f %4$-30s %5$s"
      })
  void aListInAlignedColumns(String header, String format) {
    Trial trial =
        new Trial(folder)
            .file("a.csv", "station,time,no2\n" + Trial.rows("<id>,<t>,<v>"))
            .list(header + aligned(format));
    trial.draft();
    assertWhole(trial);
  }

  @Test
  void aListWithoutAHeader() {
    Trial trial =
        new Trial(folder)
            .file("a.csv", "station,time,no2\n" + Trial.rows("<id>,<t>,<v>"))
            .list(Trial.bySite("<id>,<name>,<lat>,<lon>", "\n"));
    assertThat(trial.draft()).contains("The station list has no header");
    assertWhole(trial);
  }

  @ParameterizedTest
  @CsvSource({"''", ":"})
  void aListInTheCommentsAboveTheReadings(String colon) {
    Trial trial =
        new Trial(folder)
            .file(
                "a.txt",
                "# SOURCE: a weather service\n"
                    + "# \n"
                    + "# STN         LON(east)   LAT(north)  ALT(m)      NAME\n"
                    + Trial.bySite(
                        "# <id>" + colon + "         <lon>       <lat>      1.90      <name>\n", "")
                    + "# T         : Temperature (in 0.1 degrees)\n"
                    + "# \n"
                    + "# STN,YYYYMMDD,   HH,    T\n"
                    + "# \n"
                    + Trial.rows("  <id>,<yyyyMMdd>,   <H>,  <v>"));
    trial.draft();
    assertWhole(trial);
  }

  @Test
  void aPositionInTheFirstLine() {
    Trial trial = new Trial(folder);
    Trial.sites()
        .forEach(
            site ->
                trial.file(
                    site.fill("NET_NET_Farm<id>_sm_0.05_0.05.stm"),
                    String.format(
                            Locale.ROOT,
                            "NET   NET   Farm%s   %.5f   %.5f  363.93    0.05    0.05"
                                + " Probe-(2.5-Volt)\n",
                            site.fill("<id>"),
                            site.lat(),
                            site.lon())
                        + Trial.cells()
                            .filter(cell -> cell.site() == site.site())
                            .map(cell -> cell.fill("<yyyy/MM/dd HH:mm>   <v> G M\n"))
                            .collect(Collectors.joining())));
    trial.draft();
    assertWhole(trial);
  }

  @Test
  void waterMl() {
    String series =
        Trial.sites()
            .map(
                site ->
                    site.fill(
                            """
                            {"sourceInfo": {"siteName": "<name>", "siteCode": [{"value": "0<id>"}],
                              "geoLocation": {"geogLocation": {"latitude": <lat>, "longitude": <lon>}}},
                             "variable": {"variableName": "Streamflow, ft&#179;/s", "unit": {"unitCode": "ft3/s"}, "noDataValue": -999999.0},
                             "values": [{"value": [{"value": "-999999", "qualifiers": ["P", "Ice"], "dateTime": "2024-03-14T01:00:00Z"},
                            """)
                        + Trial.cells()
                            .filter(cell -> cell.site() == site.site())
                            .map(
                                cell ->
                                    cell.fill(
                                        "{\"value\": \"<v>\", \"qualifiers\": [\"P\"],"
                                            + " \"dateTime\": \"<t>\"}"))
                            .collect(Collectors.joining(","))
                        + "]}]}")
            .collect(Collectors.joining(","));
    Trial trial =
        new Trial(folder)
            .file(
                "iv.json",
                "{\"name\": \"ns1:timeSeriesResponseType\", \"value\": {\"timeSeries\": ["
                    + series
                    + "]}}");
    trial.draft();
    assertWhole(trial);
    assertThat(trial.config.variables()).containsExactly("Streamflow, ft³/s");
    assertThat(trial.readings.get(0).sensor()).isEqualTo("0701");
  }

  @Test
  void aRiverHasOneCoordinate() {
    Trial trial =
        new Trial(folder)
            .file("a.csv", "site,time,river_km,oxygen\n" + Trial.rows("<id>,<t>,<lat>,<v>"));
    trial.draft();
    assertThat(trial.config.input().position()).containsExactly("river_km");
  }

  /** Each refusal names an option, and the files are read once it is given. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "site,time,along,no2|<id>,<t>,<id>.5,<v>|one name for a distance|along||",
        "site,time,a,b,c,no2|<id>,<t>,<id>,x,<id>,<v>|--position LON,LAT|a c||",
        "site,time,lon,lat,no2|<id>,03/04/2024 <HH:mm>,<lon>,<lat>,<v>|--time-format"
            + " day-first|||day-first",
        "site,time,lon,lat,no2|<id>,03/04/2024 <HH:mm>,<lon>,<lat>,<v>|--time-format"
            + " month-first|||month-first",
        "site,time,lon,lat,no2|<id>,<HH>~<dd>~<MM>~86,<lon>,<lat>,<v>|a Java pattern|||HH~dd~MM~yy",
        "site,time,lon,lat,no2,when|<id>,round <H>,<lon>,<lat>,<v>,<HH>~<yyyyMMdd>|--time with"
            + " other||when|HH~yyyyMMdd",
        "site,time,lon,lat,no2|<id>,round <H>,<lon>,<lat>,<v>|--time none||none|"
      })
  void aHintWorksWhenItIsFollowed(
      String header,
      String row,
      String hint,
      @Nullable String position,
      @Nullable String time,
      @Nullable String format) {
    Trial trial = new Trial(folder).file("a.csv", header + "\n" + Trial.rows(row));
    assertThatThrownBy(trial::draft).isInstanceOf(InputException.class).hasMessageContaining(hint);
    trial.hints =
        new Hints(
            List.of(),
            time == null ? List.of() : List.of(time),
            position == null ? List.of() : List.of(position.split(" ", -1)),
            Objects.toString(format, ""),
            "");
    trial.draft();
    assertThat(trial.rejected).isEmpty();
    assertThat(trial.readings).hasSize(Trial.SITES * Trial.HOURS);
  }

  /** The same for a rejected row, whose hint names a key. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "2024-03-14|<0.5|input.non-detects|non-detects: {a: true}|0.25",
        "2024-03-14|1'234|input.thousands|thousands: \"'\"|1234",
        "86/03/14|2|year-first|time-format: year-first|2",
        "20240314|2|year-first|time-format: year-first|2"
      },
      quoteCharacter = '`')
  void aRejectionsHintWorksToo(String time, String value, String hint, String key, double wanted) {
    Trial trial = new Trial(folder).file("a.csv", "id,time,x,y,a\np," + time + ",1,1," + value);
    String yaml =
        "name: t\n"
            + "variables: [a]\n"
            + "window: {size: 1h}\n"
            + "space: {bounds: [[0, 9], [0, 9]]}\n"
            + "input: {sensor: id, time: time, position: [x, y]";
    assertThat(trial.read(yaml + "}").rejected).singleElement().asString().contains(hint);
    assertThat(trial.read(yaml + ", " + key + "}").readings.get(0).values()).startsWith(wanted);
  }
}
