package io.fieldstream.output.raster;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fieldstream.kriging.Quantity;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.api.Test;

class ScaleTest {
  /** A line of 100 cells, whose first 80 are supported and have a sensor each. */
  private static Scale scale(IntToDoubleFunction value, double miss) {
    Frame frame = new Frame("all", "v");
    ObjectNode block = JsonNodeFactory.instance.objectNode();
    block.putArray("shape").add(100);
    block.putArray("bounds").addArray().add(0).add(100);
    for (int cell = 0; cell < 100; cell++) {
      double own = value.applyAsDouble(cell);
      block.withArrayProperty("mean").add(own);
      block.withArrayProperty("standardError").add(miss);
      block.withArrayProperty("supported").add(cell < 80);
      if (cell < 80) {
        frame.addResidual(
            JsonNodeFactory.instance.objectNode().put("value", own).put("expected", own + miss));
      }
    }
    frame.addBlock(block);
    return Scale.of(List.of(frame), Quantity.PLAIN);
  }

  @Test
  void emptyCornersDoNotSetIt() {
    Scale scale = scale(cell -> cell < 80 ? 113 + cell * 21.8 : cell < 90 ? -791 : 4048, 50);
    assertThat(scale.lower()).isBetween(0.0, 200.0);
    assertThat(scale.upper()).isBetween(1700.0, 2000.0);
  }

  @Test
  void aFlatFieldLooksFlat() {
    Scale scale = scale(cell -> 20 + 0.001 * cell, 0.5);
    assertThat(scale.upper() - scale.lower()).isGreaterThan(3);
    assertThat(scale(cell -> 0, 0).upper()).isPositive();
  }

  @Test
  void itHoldsStillUntilAWindowLiesWellOutside() {
    Scale usual = new Scale(0, 50, 5);
    assertThat(usual.holding(new Scale(10, 55, 6), Quantity.PLAIN)).isEqualTo(usual);
    assertThat(usual.holding(new Scale(10, 200, 6), Quantity.PLAIN))
        .isEqualTo(new Scale(0, 200, 5));
  }
}
