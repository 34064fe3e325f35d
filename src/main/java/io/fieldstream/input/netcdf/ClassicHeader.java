package io.fieldstream.input.netcdf;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The header of a classic file with 64-bit offsets. Its variables' elements are to follow in the
 * order in which they were added, each padded to four bytes: first those without records, and then
 * the others, record by record.
 */
public final class ClassicHeader {
  /** The types that are written. */
  public enum Type {
    BYTE(1, 1),
    INT(4, 4),
    FLOAT(5, 4),
    DOUBLE(6, 8);

    private final int code;
    private final int bytes;

    Type(int code, int bytes) {
      this.code = code;
      this.bytes = bytes;
    }
  }

  private record Entry(String name, Type type, List<String> along, Map<String, Object> said) {}

  private final Map<String, Integer> dimensions = new LinkedHashMap<>();
  private final List<Entry> entries = new ArrayList<>();

  /** Adds a dimension. That of the records has the length 0. */
  public void dimension(String name, int length) {
    dimensions.put(name, length);
  }

  /**
   * Adds a variable.
   *
   * @return its attributes, to be filled with texts, floats, doubles or arrays of bytes
   */
  public Map<String, Object> variable(String name, Type type, List<String> along) {
    entries.add(new Entry(name, type, along, new LinkedHashMap<>()));
    return entries.get(entries.size() - 1).said;
  }

  /** A name that is like some text, that every program takes, and that nothing has yet. */
  public String freeName(String text) {
    String name = text.replaceAll("[^A-Za-z0-9]+", "_").replaceFirst("^(?![A-Za-z])", "v");
    return dimensions.containsKey(name) || entries.stream().anyMatch(one -> one.name.equals(name))
        ? freeName(name + "_2")
        : name;
  }

  public byte[] toBytes(Map<String, Object> attributes, int records) throws IOException {
    return toBytes(attributes, records, toBytes(attributes, records, 0).length);
  }

  private byte[] toBytes(Map<String, Object> attributes, int records, long first)
      throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    DataOutputStream out = new DataOutputStream(bytes);
    out.writeBytes("CDF\2");
    out.writeInt(records);
    list(out, 10, dimensions.size());
    for (Map.Entry<String, Integer> dimension : dimensions.entrySet()) {
      padded(out, dimension.getKey().getBytes(UTF_8));
      out.writeInt(dimension.getValue());
    }
    attributes(out, attributes);
    list(out, 11, entries.size());
    List<String> order = List.copyOf(dimensions.keySet());
    long fixed = first;
    long recorded =
        first + entries.stream().filter(one -> !hasRecords(one)).mapToLong(this::size).sum();
    for (Entry entry : entries) {
      padded(out, entry.name.getBytes(UTF_8));
      out.writeInt(entry.along.size());
      for (String along : entry.along) {
        out.writeInt(order.indexOf(along));
      }
      attributes(out, entry.said);
      out.writeInt(entry.type.code);
      out.writeInt(Math.toIntExact(size(entry)));
      out.writeLong(hasRecords(entry) ? recorded : fixed);
      recorded += hasRecords(entry) ? size(entry) : 0;
      fixed += hasRecords(entry) ? 0 : size(entry);
    }
    return bytes.toByteArray();
  }

  private boolean hasRecords(Entry entry) {
    return entry.along.stream().anyMatch(along -> dimensions.getOrDefault(along, 1) == 0);
  }

  private long size(Entry entry) {
    int[] shape =
        entry.along.stream()
            .mapToInt(along -> Math.max(1, dimensions.getOrDefault(along, 1)))
            .toArray();
    return (Variable.size(shape) * entry.type.bytes + 3) / 4 * 4;
  }

  private static void list(DataOutputStream out, int tag, int length) throws IOException {
    out.writeInt(length == 0 ? 0 : tag);
    out.writeInt(length);
  }

  private static void padded(DataOutputStream out, byte[] bytes) throws IOException {
    out.writeInt(bytes.length);
    out.write(bytes);
    out.write(new byte[-bytes.length & 3]);
  }

  private static void attributes(DataOutputStream out, Map<String, Object> said)
      throws IOException {
    list(out, 12, said.size());
    for (Map.Entry<String, Object> attribute : said.entrySet()) {
      padded(out, attribute.getKey().getBytes(UTF_8));
      if (attribute.getValue() instanceof Float number) {
        out.writeInt(Type.FLOAT.code);
        out.writeInt(1);
        out.writeFloat(number);
      } else if (attribute.getValue() instanceof Double number) {
        out.writeInt(Type.DOUBLE.code);
        out.writeInt(1);
        out.writeDouble(number);
      } else if (attribute.getValue() instanceof byte[] numbers) {
        out.writeInt(Type.BYTE.code);
        padded(out, numbers);
      } else {
        out.writeInt(2);
        padded(out, attribute.getValue().toString().getBytes(UTF_8));
      }
    }
  }
}
