package io.fieldstream.step;

import static org.assertj.core.api.Assertions.assertThat;

import io.fieldstream.Configs;
import io.fieldstream.config.Config;
import io.fieldstream.step.task.Task;
import io.fieldstream.stored.TaskKind;
import io.fieldstream.wire.Stored;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class FitInputTest {
  private static final Config CONFIG = Configs.parse(Configs.HOURLY + "field: {}");

  private static FitInput input(byte[] content) {
    return new FitInput(
        7, true, new Task("a", "p1", TaskKind.WORK, content), Map.of("site", new byte[] {4}));
  }

  @Test
  void theFirstFormatStillOpens() {
    byte[] frozen =
        Base64.getDecoder()
            .decode("wwEwxB63tkxJfQ4BAmEEcDGo/t7oDwACOHgBY2RgYGBmZGIGUoxAzFKcWZIKYrMAAA36Aco=");
    assertThat(FitInput.of(List.of(frozen), CONFIG))
        .usingRecursiveComparison()
        .isEqualTo(List.of(input(new byte[] {1, 2, 3})));
  }

  @Test
  void aLargeInputNeedsAllItsPiecesAndTheSameSettings() {
    byte[] content = new byte[2 * Stored.BATCH_BYTES];
    new Random(1).nextBytes(content);
    List<byte[]> pieces = new ArrayList<>(input(content).toPieces(CONFIG));
    Collections.reverse(pieces);
    assertThat(FitInput.of(pieces, CONFIG).get(0).task().content()).isEqualTo(content);
    assertThat(FitInput.of(pieces.subList(1, 3), CONFIG)).isEmpty();
    assertThat(FitInput.of(pieces, Configs.parse(Configs.HOURLY + "field: {lambda: 1}"))).isEmpty();
  }
}
