package io.fieldstream.input.netcdf;

import io.fieldstream.input.table.Text;
import java.io.EOFException;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** An array with named dimensions, the last of which varies fastest. */
public final class Variable {
  /** The most elements that are read at once. */
  private static final long LARGEST_BLOCK = 60_000_000;

  /** Reads the elements as they are stored. */
  interface Reader {
    double[] numbers(int[] start, int[] count) throws IOException;

    List<String> texts() throws IOException;
  }

  private final String name;
  private final List<String> dimensions;
  private final int[] shape;
  private final Storage storage;
  private final Attributes attributes;
  private final Reader reader;

  /** For texts, the dimension along their letters is left out. */
  Variable(
      String name,
      List<String> dimensions,
      int[] shape,
      Storage storage,
      Attributes attributes,
      Reader reader) {
    this.name = name;
    this.dimensions = dimensions;
    this.shape = shape;
    this.storage = storage;
    this.attributes = attributes;
    this.reader = reader;
  }

  public String name() {
    return name;
  }

  public List<String> dimensions() {
    return dimensions;
  }

  public int[] shape() {
    return shape.clone();
  }

  /** The length along a dimension; 1 if the variable does not have it. */
  public int length(String dimension) {
    return dimensions.contains(dimension) ? shape[dimensions.indexOf(dimension)] : 1;
  }

  public Attributes attributes() {
    return attributes;
  }

  /** A text attribute, or empty. */
  public String says(String attribute) {
    return attributes.text(attribute);
  }

  public boolean isText() {
    return storage == Storage.TEXT;
  }

  /** Whether the values have only a float's digits. */
  public boolean isSingle() {
    return storage != Storage.DOUBLE
        && (storage == Storage.FLOAT || attributes.list("scale_factor").length > 0);
  }

  /** The number of elements in a block. */
  static long size(int[] count) {
    return (long) Arrays.stream(count).asDoubleStream().reduce(1, (a, b) -> a * b);
  }

  /**
   * Where an element lies among all, given its index along some dimensions. Along others it is 0.
   */
  public int offset(Map<String, Integer> indices) {
    int offset = 0;
    for (int d = 0; d < shape.length; d++) {
      offset = offset * shape[d] + indices.getOrDefault(dimensions.get(d), 0);
    }
    return offset;
  }

  /** The inverse of {@link #offset}. */
  public Map<String, Integer> indices(int offset) {
    Map<String, Integer> indices = new HashMap<>();
    int rest = offset;
    for (int d = shape.length - 1; d >= 0; d--) {
      indices.put(dimensions.get(d), rest % shape[d]);
      rest /= shape[d];
    }
    return indices;
  }

  /** All the texts. */
  public List<String> texts() throws IOException {
    try {
      return reader.texts().stream()
          .map(text -> text.replaceFirst("(?s)\\x00.*", "").strip())
          .toList();
    } catch (RuntimeException e) {
      throw Netcdf.damaged(e);
    }
  }

  /** All the values. */
  public double[] values() throws IOException {
    return values(new int[shape.length], shape);
  }

  /** A block of values, unpacked, with NaN where there is none. */
  public double[] values(int[] start, int[] count) throws IOException {
    if (isText() || size(count) > LARGEST_BLOCK) {
      throw new IOException(
          Text.quote(name)
              + (isText() ? " holds texts, not numbers" : " is too large to be read at once"));
    }
    if (size(count) == 0) {
      return new double[0];
    }
    try {
      return unpack(reader.numbers(start, count));
    } catch (EOFException | RuntimeException e) {
      throw Netcdf.damaged(e);
    }
  }

  private double[] unpack(double[] values) {
    double scale = attributes.number("scale_factor", 1);
    double offset = attributes.number("add_offset", 0);
    double turn =
        says("_Unsigned").equalsIgnoreCase("true") && storage.isSignedWhole()
            ? Math.scalb(1.0, 8 * storage.bytes)
            : 0;
    DoubleUnaryOperator stored =
        value -> storage == Storage.FLOAT ? (float) value : value < 0 ? value + turn : value;
    double[] marks =
        DoubleStream.concat(
                DoubleStream.of(attributes.number("_FillValue", storage.unwritten)),
                Arrays.stream(attributes.list("missing_value")))
            .map(stored)
            .toArray();
    double[] range = attributes.list("valid_range");
    double[] valid = {
      range.length == 2 ? range[0] : attributes.number("valid_min", Double.NaN),
      range.length == 2 ? range[1] : attributes.number("valid_max", Double.NaN)
    };
    // CF has the range in packed numbers. Reanalyses give it unpacked, and say so by its type.
    boolean unpackedRange =
        storage.isSignedWhole()
            && (scale != 1 || offset != 0)
            && Stream.of("valid_range", "valid_min", "valid_max")
                .anyMatch(attributes.floating()::contains);
    double least = unpackedRange ? valid[0] : stored.applyAsDouble(valid[0]);
    double most = unpackedRange ? valid[1] : stored.applyAsDouble(valid[1]);
    for (int i = 0; i < values.length; i++) {
      double packed = stored.applyAsDouble(values[i]);
      double value = packed * scale + offset;
      double checked = unpackedRange ? value : packed;
      boolean absent = checked < least || checked > most || Double.isInfinite(value);
      for (double mark : marks) {
        absent |= packed == mark;
      }
      values[i] = absent ? Double.NaN : value;
    }
    return values;
  }
}
