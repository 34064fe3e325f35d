package io.fieldstream.input.survey;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fieldstream.config.CalibrationConfig;
import io.fieldstream.input.files.Parts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a draft says of references and of backgrounds. */
class FusionDraftTest {
  @TempDir private Path folder;

  private Trial kinds(String column, String rare, String common) {
    return new Trial(folder)
        .file(
            "a.csv",
            "id,time,lon,lat,pm25,humidity,"
                + column
                + "\n"
                + Trial.rows(
                    cell -> "<id>,<t>,<lon>,<lat>,<v>,<v>," + (cell.site() < 2 ? rare : common)));
  }

  @ParameterizedTest
  @CsvSource({
    "type, reference, low-cost",
    "sensorType, reference grade, non-reference",
    "isMonitor, true, false",
    "is_reference, 1, 0"
  })
  void aColumnThatNamesReferencesTurnsCalibrationOn(String column, String rare, String common) {
    Trial trial = kinds(column, rare, common);
    assertThat(trial.draft()).contains("are taken as references");
    assertThat(trial.config.marks().calibration())
        .contains(
            new CalibrationConfig(
                List.of(), column, List.of(rare), List.of("pm25"), List.of("humidity")));
    assertThat(trial.readings.stream().filter(one -> one.values()[2] == 1))
        .hasSize(2 * Trial.HOURS);
  }

  @Test
  void anOddCellDoesNotHideTheKinds() throws IOException {
    Trial trial = kinds("type", "reference", "low-cost");
    trial.file(
        "a.csv", Files.readString(trial.data.resolve("a.csv")).replaceFirst("low-cost", "lowcost"));
    assertThat(trial.draft()).contains("values: [reference]");
  }

  @Test
  void otherKindsAreOnlyOffered() {
    Trial trial = kinds("model", "T640", "PMS5003");
    String draft = trial.draft();
    assertThat(trial.config.marks().calibration()).isEmpty();
    assertThat(
            trial
                .read(draft.replace("# calibration:", "calibration:"))
                .config
                .marks()
                .calibration()
                .orElseThrow()
                .kinds())
        .containsExactly("T640");
    assertThat(kinds("county", "Kent", "Essex").draft()).doesNotContain("calibration");
  }

  @Test
  void aStationListsReferencesAreNamed() {
    Trial trial =
        new Trial(folder)
            .file("a.csv", "id,time,no2\n" + Trial.rows("<id>,<t>,<v>"))
            .list(
                "id,lon,lat,grade\n"
                    + Trial.bySite("<id>,<lon>,<lat>,indicative", "\n")
                        .replaceFirst("indicative", "FEM"));
    trial.draft();
    assertThat(trial.config.marks().calibration().orElseThrow().ids()).containsExactly("701");
  }

  private String withBackground(String before, String column) throws IOException {
    Path model =
        Files.writeString(
            folder.resolve("model.csv"),
            "time,lon,lat," + column + "\n" + Trial.rows("<t>,<lon>,<lat>,<v>"));
    return Draft.of(
            "trial",
            Parts.of(List.of(kinds("k", "a", "a").data)),
            List.of(),
            Hints.NONE,
            List.of(before + model))
        .toString();
  }

  @Test
  void aBackgroundGoesToTheVariableThatItNames() throws IOException {
    assertThat(withBackground("", "PM2.5"))
        .contains("background: {pm25: ")
        .doesNotContain("would stop");
    assertThatThrownBy(() -> withBackground("", "z")).hasMessageContaining("--background pm25=");
    assertThat(withBackground("humidity=", "z")).contains("background: {humidity: ");
  }
}
