package io.fieldstream.input.feed;

import static org.assertj.core.api.Assertions.assertThat;

import io.fieldstream.Configs;
import io.fieldstream.input.table.JsonRow;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RowMapperTest {
  private static List<Outcome> map(String input, String json) {
    RowMapper mapper =
        new RowMapper(
            Configs.parse(
                "name: t\n"
                    + "variables: [a, b]\n"
                    + "window: all\n"
                    + "space: {bounds: [[-110, -90], [30, 40]], distance: great-circle}\n"
                    + "input: {position: [x, y], "
                    + input
                    + "}"));
    return mapper.expand(JsonRow.parse(json.replace('\'', '"'), "m").get(0)).stream()
        .map(row -> mapper.reading(row, 0))
        .toList();
  }

  private static double[] values(Outcome outcome) {
    return ((Outcome.Used) outcome).reading().values();
  }

  @Test
  void sentinelsAreNumbersAndSmallNegativesSurvive() {
    double[] values =
        values(map("missing: [-999, -99]", "{'x': -99, 'y': 35, 'a': '-999.0', 'b': -0.9}").get(0));
    assertThat(values[0]).isNaN();
    assertThat(values[1]).isEqualTo(-0.9);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          valid: {a: [0, 5]} | {'x': -99, 'y': 35, 'a': 6}         | outside input.valid
          weight: w          | {'x': -99, 'y': 35, 'a': 6, 'w': 0} | must be positive
          sensor: id         | {'x': -99, 'y': 35, 'a': 6}         | names no sensor
          missing: [MM]      | {'x': 35, 'y': -99, 'a': 6}         | longitude and latitude swapped
          missing: [MM]      | {'x': -99, 'y': 35, 'a': [1]}       | not a finite number
          """)
  void rejectionsNameTheCause(String input, String json, String cause) {
    assertThat(((Outcome.Rejected) map(input, json).get(0)).detail()).contains(cause);
  }

  @Test
  void aNestedListHoldsEitherOneReadingsValuesOrWholeReadings() {
    String pairs = "entries: list, variable: k, value: v";
    assertThat(
            map(
                pairs,
                "{'x': -99, 'y': 35, 'list': [{'k': 'A', 'v': 1}, {'k': 'b', 'v': 2}, {'k': 'c',"
                    + " 'v': 'junk'}]}"))
        .singleElement()
        .satisfies(outcome -> assertThat(values(outcome)).startsWith(1, 2));
    assertThat(
            map(
                pairs,
                "{'list': [{'x': -99, 'y': 35, 'k': 'a', 'v': 1}, {'x': -98, 'y': 35, 'k': 'a',"
                    + " 'v': 2}]}"))
        .extracting(outcome -> values(outcome)[0])
        .containsExactly(1.0, 2.0);
    assertThat(map("entries: list", "{'y': 35, 'list': [{'x': -99, 'a': 1}, {'x': -98}]}"))
        .extracting(outcome -> outcome.getClass().getSimpleName())
        .containsExactly("Used", "Skipped");
  }
}
