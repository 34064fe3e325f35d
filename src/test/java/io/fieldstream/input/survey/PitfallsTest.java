package io.fieldstream.input.survey;

import static io.fieldstream.input.survey.Trial.bySite;
import static io.fieldstream.input.survey.Trial.rows;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fieldstream.window.Reading;
import java.nio.file.Path;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Files that can be read in a wrong way without any row being refused. */
class PitfallsTest {
  @TempDir private Path folder;

  private Trial drafted(String name, String text) {
    Trial trial = new Trial(folder).file(name, text);
    assertThat(trial.draft()).isNotEmpty();
    assertThat(trial.rejected).isEmpty();
    return trial;
  }

  @ParameterizedTest
  @ValueSource(strings = {"-99.989998", "-999.900024", "-555.5", "4242"})
  void aMarkIsFoundInSinglePrecisionOrByItsNumbers(String mark) {
    Trial trial =
        drafted(
            "a.csv",
            "id,time,lon,lat,level\n"
                + rows(cell -> "<id>,<t>,<lon>,<lat>," + (cell.site() < 3 ? mark : "<v>")));
    assertThat(trial.readings)
        .hasSize(9 * Trial.HOURS)
        .allMatch(one -> one.values()[0] > 15 && one.values()[0] < 25);
  }

  @ParameterizedTest
  @CsvSource({
    "Longitude (W),Latitude (N),'',-1,1",
    "lon_west,lat °S,'',-1,-1",
    "Longitude (W),lat,-,-1,1",
    "lon (E/W),lat (N/S),'',1,1"
  })
  void aColumnMayCountWestwardOrSouthward(
      String lon, String lat, String sign, int east, int north) {
    Reading first =
        drafted(
                "a.csv",
                "id,time,"
                    + lon
                    + ","
                    + lat
                    + ",no2\n"
                    + rows("<id>,<t>," + sign + "<lon>,<lat>,<v>"))
            .readings
            .get(0);
    assertThat(first.position()).containsExactly(east * 10.0011, north * 50.0013);
  }

  @Test
  void aSecondTableIsReadUnderItsOwnHeader() {
    Trial trial =
        drafted(
            "a.csv",
            "id,time,lon,lat,no2\n"
                + rows("<id>,<t>,<lon>,<lat>,<v>")
                + "\nid,time,no2,lat,lon\n"
                + rows("<id>,2024-03-15T<HH>:00Z,<v>,<lat>,<lon>"));
    assertThat(trial.readings)
        .hasSize(2 * Trial.SITES * Trial.HOURS)
        .allMatch(one -> one.position()[0] < 11 && one.values()[0] > 15);
  }

  @Test
  void stationsAboveTheirReadingsAreRefusedWithTheCause() {
    Trial trial =
        new Trial(folder)
            .file(
                "a.csv",
                "id,filter,lon,lat\n"
                    + bySite("<id>,1,<lon>,<lat>", "\n")
                    + "\n\nid,filter,time,level\n"
                    + rows("<id>,1,<t>,<v>"));
    assertThatThrownBy(trial::draft)
        .hasMessageContainingAll("second table", "line 15", "--locations");
  }

  @Test
  void columnsOfMonthsAreTimes() {
    Trial trial =
        drafted(
            "a.csv",
            ",station,lon,lat,elev,year,Jan,Feb,Mar,Annual\n"
                + bySite("<row>,<id>,<lon>,<lat>,<id>,1995,<v>,<v>1,<v>2,99<v>", "\n"));
    assertThat(trial.config.variables()).hasSize(1);
    assertThat(trial.readings).hasSize(3 * Trial.SITES).allMatch(one -> one.values()[0] < 25);
    assertThat(
            trial.readings.stream()
                .map(one -> Instant.ofEpochMilli(one.time()).toString().substring(0, 10))
                .distinct())
        .containsExactly("1995-01-01", "1995-02-01", "1995-03-01");
  }

  @Test
  void anInstrumentsNumberIsNoVariableInGeoJson() {
    String features =
        rows(
            cell ->
                "{'type':'Feature','geometry':{'type':'Point','coordinates':[<lon>,<lat>]},'properties':{'site':'<id>','poc':"
                    + (1 + (cell.site() + cell.hour()) % 5)
                    + ",'date':'<t>','pm10':<v>}}");
    String json =
        "{'type':'FeatureCollection','features':[" + features.strip().replace('\n', ',') + "]}";
    assertThat(drafted("a.geojson", json.replace('\'', '"')).config.variables())
        .containsExactly("pm10");
  }

  @Test
  void aVariableFromAFilesNameHasNoHalfOfABracket() {
    String table = "id,time,lon,lat,value\n" + rows("<id>,<t>,<lon>,<lat>,<v>");
    new Trial(folder).file("Tmax (F).csv", table.replace("\n", "5\n").replace("value5", "value"));
    assertThat(drafted("Precip (in).csv", table).config.variables())
        .containsExactly("Precip", "Tmax");
  }
}
