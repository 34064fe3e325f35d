package io.fieldstream.input.survey;

import static org.assertj.core.api.Assertions.assertThat;

import io.fieldstream.window.Reading;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The keys that clean a feed, set by hand, and the counts of what they take away. */
class CleaningTest {
  @TempDir Path folder;

  private Trial read(String keys, String... rows) {
    return new Trial(folder)
        .file("a.csv", "id,time,x,y,a,b,kind\n" + String.join("\n", rows))
        .read(
            "name: t\nvariables: [a, b]\nwindow: {size: 1h}\nspace: {bounds: [[0, 9], [0, 9]]}\n"
                + "input: {sensor: id, time: time, position: [x, y], "
                + keys
                + "}");
  }

  private static List<String> times(Trial trial) {
    return trial.readings.stream()
        .map(one -> Instant.ofEpochMilli(one.time()).toString().substring(11, 16))
        .toList();
  }

  @Test
  void rowsAreKeptConvertedAndShifted() {
    Trial trial =
        read(
            "keep: {kind: [0, out]}, convert: {a: {factor: 2, offset: 1}, b: 0.5}, time-shift: -1h",
            "p,2024-03-10 01:00,1,1,3,4,0.0",
            "q,2024-03-10 01:00,1,1,3,4,in",
            "r,2024-03-10 24:00,1,1,5,6,OUT");
    assertThat(trial.readings.get(0).values()).startsWith(7, 2);
    assertThat(times(trial)).containsExactly("00:00", "23:00");
    assertThat(trial.audit.findings()).singleElement().asString().startsWith("1 of the skipped");
  }

  @Test
  void anInvalidValueGoesWithoutItsRow() {
    Trial trial =
        read(
            "valid: {a: [0, 5]}, outside-valid: drop",
            "p,2024-03-10,1,1,9,4,",
            "q,2024-03-10,1,1,9,,");
    assertThat(trial.readings.stream().map(Reading::values).map(Arrays::toString))
        .containsExactly("[NaN, 4.0, NaN]");
    assertThat(trial.rejected).singleElement().asString().contains("outside input.valid");
    assertThat(trial.audit.findings()).singleElement().asString().startsWith("1 values outside");
  }

  @Test
  void onlyADifferentValueIsAReplacement() {
    Trial trial =
        read(
            "",
            "p,2024-03-10,1,1,1,,",
            "p,2024-03-10,1,1,1,2,",
            "p,2024-03-10,2,1,5,5,",
            "p,2024-03-10,1,1,,3,");
    assertThat(trial.audit.findings())
        .singleElement()
        .asString()
        .contains("1 of the used rows", "a.csv:5");
  }

  private static String[] autumn(String... clocks) {
    return Arrays.stream(clocks)
        .map(clock -> "p,2024-10-27 " + clock + ",1,1,1,1,")
        .toArray(String[]::new);
  }

  @Test
  void theRepeatedHourFollowsTheRowsOrder() {
    String zone = "zone: Europe/Berlin";
    assertThat(times(read(zone, autumn("01:30", "02:00", "02:30", "02:00", "02:30", "03:00"))))
        .containsExactly("23:30", "00:00", "00:30", "01:00", "01:30", "02:00");
    assertThat(times(read(zone, autumn("03:00", "02:00", "02:00", "01:00"))))
        .containsExactly("02:00", "01:00", "00:00", "23:00");
    assertThat(times(read(zone, autumn("02:00+02:00", "02:00+02:00"))))
        .containsExactly("00:00", "00:00");
  }
}
