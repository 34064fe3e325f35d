package io.fieldstream.input.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneId;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TimeParserTest {
  private static final ZoneId BERLIN = ZoneId.of("Europe/Berlin");

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          2024-03-10T00:07:00.123456789Z |                | 2024-03-10T00:07:00.123Z
          2024-03-09 19:13-0700          |                | 2024-03-10T02:13:00Z
          2024-07-01 12:00:00            |                | 2024-07-01T10:00:00Z
          2024-03-10T24:00Z              |                | 2024-03-11T00:00:00Z
          20240310T000700Z               |                | 2024-03-10T00:07:00Z
          1969-12-31                     |                | 1969-12-30T23:00:00Z
          1710029220                     |                | 2024-03-10T00:07:00Z
          1710029220500                  |                | 2024-03-10T00:07:00.500Z
          -1.5                           |                | 1969-12-31T23:59:58.500Z
          10.03.2024 01:07               |                | 2024-03-10T00:07:00Z
          3/25/2024 1:07 PM              |                | 2024-03-25T12:07:00Z
          03/04/2024                     | dd/MM/yyyy     | 2024-04-02T22:00:00Z
          1995 2                         | y M            | 1995-01-31T23:00:00Z
          20240310                       | epoch-seconds  | 1970-08-23T06:18:30Z
          """)
  void reads(String text, String format, Instant expected) {
    assertThat(
            Instant.ofEpochMilli(new TimeParser(format == null ? "" : format, BERLIN).parse(text)))
        .isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource({
    "03/04/2024, '', input.time-format",
    "20240310, '', input.time-format",
    "2024-03-31 02:30, '', input.zone",
    "30/02/2024, dd/MM/yyyy, input.time-format",
    "2024-03-10 05:00, yyyy-MM-dd hh:mm, hours are HH",
    "1e300, '', epoch"
  })
  void neverGuessesSilently(String text, String format, String advice) {
    assertThatThrownBy(() -> new TimeParser(format, BERLIN).parse(text))
        .isInstanceOf(DateTimeException.class)
        .hasMessageContaining(advice);
  }
}
