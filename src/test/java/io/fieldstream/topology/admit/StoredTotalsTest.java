package io.fieldstream.topology.admit;

import static org.assertj.core.api.Assertions.assertThat;

import io.fieldstream.input.feed.Counters;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;

class StoredTotalsTest {
  @Test
  void theFirstVersionsBytesAreRead() {
    byte[] frozen =
        HexFormat.of()
            .parseHex(
                "01"
                    + "00000000000003e8"
                    + "4004000000000000"
                    + "3ff0000000000000"
                    + "4000000000000000");
    Counters.Total total = StoredTotals.decode(frozen);
    assertThat(total.time()).isEqualTo(1000);
    assertThat(total.value()).isEqualTo(2.5);
    assertThat(total.position()).containsExactly(1, 2);
    assertThat(StoredTotals.encode(total)).isEqualTo(frozen);
  }
}
