package io.fieldstream.output.results;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FitRecordsTest {
  @ParameterizedTest
  @CsvSource({
    "0.2094942115988232, 0.21",
    "0.20949421134861268, 0.21",
    "1e-11, 0",
    "179.99999999999, 0",
    "179.994, 179.99"
  })
  void aDirectionCarriesNoRoundingNoise(double degrees, double published) {
    assertThat(FitRecords.hundredths(degrees)).isEqualTo(published);
  }
}
