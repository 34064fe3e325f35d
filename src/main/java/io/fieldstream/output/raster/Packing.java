package io.fieldstream.output.raster;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Base64;
import java.util.DoubleSummaryStatistics;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** The compact form in which a grid's layers go to the page, whose {@code frame.js} reads it. */
public final class Packing {
  /** The step that stands for a cell with no value. */
  private static final int ABSENT = 0xffff;

  private final int[] shape;
  private final int[] cells;

  /** A grid of more cells is thinned to about so many. */
  public Packing(int[] whole, int mostCells) {
    double shrink = Math.min(1, Math.pow((double) mostCells / count(whole), 1.0 / whole.length));
    shape = Arrays.stream(whole).map(n -> (int) Math.ceil(n * shrink)).toArray();
    cells = IntStream.range(0, count(shape)).map(cell -> nearest(cell, whole)).toArray();
  }

  private static int count(int[] shape) {
    return Arrays.stream(shape).reduce(1, Math::multiplyExact);
  }

  /** The cell of the whole grid that holds the centre of a thinned grid's cell. */
  private int nearest(int cell, int[] whole) {
    int rest = cell;
    int stride = 1;
    int found = 0;
    for (int axis = 0; axis < shape.length; axis++) {
      found += stride * (int) ((rest % shape[axis] + 0.5) * whole[axis] / shape[axis]);
      rest /= shape[axis];
      stride *= whole[axis];
    }
    return found;
  }

  /** Adds the packed grid's shape to an object, and returns that. */
  public ObjectNode describe(ObjectNode json) {
    Arrays.stream(shape).forEach(json.putArray("shape")::add);
    return json;
  }

  /** Sixteen bits a cell, as even steps from the least value. */
  public ObjectNode layer(IntToDoubleFunction valueOfCell) {
    double[] values = Arrays.stream(cells).mapToDouble(valueOfCell).toArray();
    DoubleSummaryStatistics range =
        Arrays.stream(values).filter(Double::isFinite).summaryStatistics();
    double least = range.getCount() == 0 ? 0 : range.getMin();
    double step = range.getMax() > least ? (range.getMax() - least) / (ABSENT - 1) : 1;
    ByteBuffer steps = ByteBuffer.allocate(2 * cells.length).order(ByteOrder.LITTLE_ENDIAN);
    for (double value : values) {
      steps.putShort(
          (short) (Double.isFinite(value) ? Math.round((value - least) / step) : ABSENT));
    }
    return JsonNodeFactory.instance
        .objectNode()
        .put("least", least)
        .put("step", step)
        .put("steps", Base64.getEncoder().encodeToString(steps.array()));
  }

  /** One bit a cell. */
  String bits(IntPredicate holdsOfCell) {
    byte[] bits = new byte[(cells.length + 7) / 8];
    for (int i = 0; i < cells.length; i++) {
      bits[i / 8] |= (byte) (holdsOfCell.test(cells[i]) ? 1 << (i % 8) : 0);
    }
    return Base64.getEncoder().encodeToString(bits);
  }
}
