package io.fieldstream.wire;

import io.fieldstream.avro.ReadingBatch;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.avro.Schema;
import org.apache.avro.io.DatumReader;
import org.apache.avro.io.DatumWriter;
import org.apache.avro.io.Decoder;
import org.apache.avro.io.Encoder;
import org.apache.avro.specific.SpecificRecord;

/**
 * The Avro encoding of a {@link ReadingBatch} in today's schema, without boxing its numbers. Avro's
 * own reader and writer are its twins, and take any other version of the schema.
 */
final class BatchCoder implements DatumReader<Object>, DatumWriter<SpecificRecord> {
  static int likelyBytes(ReadingBatch batch) {
    return 256
        + 24 * batch.getSensors().size()
        + 8 * (batch.getPositions().size() + batch.getValues().size());
  }

  @Override
  public void setSchema(Schema schema) {
    throw new UnsupportedOperationException("the schema is fixed");
  }

  @Override
  public Object read(Object reuse, Decoder in) throws IOException {
    return new ReadingBatch(
        texts(in), texts(in), longs(in), doubles(in), doubles(in), doubles(in), texts(in));
  }

  private static List<String> texts(Decoder in) throws IOException {
    List<String> texts = new ArrayList<>();
    for (long block = in.readArrayStart(); block > 0; block = in.arrayNext()) {
      for (long i = 0; i < block; i++) {
        texts.add(in.readString());
      }
    }
    return texts;
  }

  private static List<Long> longs(Decoder in) throws IOException {
    List<Long> longs = new ArrayList<>();
    for (long block = in.readArrayStart(); block > 0; block = in.arrayNext()) {
      for (long i = 0; i < block; i++) {
        longs.add(in.readLong());
      }
    }
    return longs;
  }

  private static List<Double> doubles(Decoder in) throws IOException {
    double[] numbers = {};
    int size = 0;
    for (long block = in.readArrayStart(); block > 0; block = in.arrayNext()) {
      int end = Math.toIntExact(size + block);
      if (end > numbers.length) {
        numbers = Arrays.copyOf(numbers, Math.max(end, 2 * size));
      }
      while (size < end) {
        numbers[size++] = in.readDouble();
      }
    }
    return Lists.of(size == numbers.length ? numbers : Arrays.copyOf(numbers, size));
  }

  @Override
  public void write(SpecificRecord record, Encoder out) throws IOException {
    ReadingBatch batch = (ReadingBatch) record;
    write(batch.getNames(), out, Encoder::writeString);
    write(batch.getSensors(), out, Encoder::writeString);
    write(batch.getTimes(), out, Encoder::writeLong);
    write(Lists.toArray(batch.getPositions()), out);
    write(Lists.toArray(batch.getValues()), out);
    write(Lists.toArray(batch.getWeights()), out);
    write(batch.getOrigins(), out, Encoder::writeString);
  }

  private interface ItemWriter<T> {
    void write(Encoder out, T item) throws IOException;
  }

  private static <T> void write(List<T> items, Encoder out, ItemWriter<T> writer)
      throws IOException {
    out.writeArrayStart();
    out.setItemCount(items.size());
    for (T item : items) {
      out.startItem();
      writer.write(out, item);
    }
    out.writeArrayEnd();
  }

  private static void write(double[] numbers, Encoder out) throws IOException {
    out.writeArrayStart();
    out.setItemCount(numbers.length);
    for (double number : numbers) {
      out.startItem();
      out.writeDouble(number);
    }
    out.writeArrayEnd();
  }
}
