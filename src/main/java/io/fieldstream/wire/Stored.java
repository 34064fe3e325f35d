package io.fieldstream.wire;

import io.fieldstream.avro.StatusRecord;
import io.fieldstream.stored.Activity;
import io.fieldstream.stored.Batch;
import io.fieldstream.stored.Deadline;
import io.fieldstream.stored.Inheritance;
import io.fieldstream.stored.LateBatch;
import io.fieldstream.stored.LocationsCurrent;
import io.fieldstream.stored.Part;
import io.fieldstream.stored.PassPromise;
import io.fieldstream.stored.Placement;
import io.fieldstream.stored.Promise;
import io.fieldstream.stored.Refusals;
import io.fieldstream.stored.Sealed;
import io.fieldstream.stored.TaskPiece;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.avro.Schema;
import org.apache.avro.io.DatumReader;
import org.apache.avro.io.DatumWriter;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.EncoderFactory;
import org.apache.avro.specific.SpecificData;
import org.apache.avro.specific.SpecificDatumReader;
import org.apache.avro.specific.SpecificDatumWriter;
import org.apache.avro.specific.SpecificRecord;

/**
 * The bytes of the processor's own messages and state: Avro's single-object encoding of the records
 * in {@code src/main/avro}. The fingerprint is the format's version, and Avro's rules resolve an
 * earlier one, so a record may gain fields that have defaults. Thread-safe.
 */
public final class Stored {
  /** The size that a message's content is kept under, half the broker's default limit. */
  public static final int BATCH_BYTES = 500_000;

  private static final int HEADER_BYTES = 10;
  private static final Map<Long, Schema> RELEASED = Schemas.released();

  private static final List<Class<? extends SpecificRecord>> MESSAGES =
      List.of(
          Batch.class,
          LateBatch.class,
          Promise.class,
          Sealed.class,
          Deadline.class,
          Part.class,
          Activity.class,
          Placement.class,
          LocationsCurrent.class,
          TaskPiece.class,
          PassPromise.class,
          Inheritance.class,
          Refusals.class,
          StatusRecord.class);

  private record Format(
      long fingerprint,
      Schema schema,
      SpecificData data,
      DatumWriter<SpecificRecord> writer,
      Map<Long, DatumReader<SpecificRecord>> readers) {}

  private static final ClassValue<Format> FORMATS =
      new ClassValue<>() {
        @Override
        protected Format computeValue(Class<?> type) {
          SpecificData data = SpecificData.getForClass(type);
          Schema schema = data.getSchema(type);
          return new Format(
              Schemas.fingerprint(schema),
              schema,
              data,
              new SpecificDatumWriter<>(schema, data),
              new ConcurrentHashMap<>());
        }
      };

  private static final Map<Long, Class<? extends SpecificRecord>> MESSAGE_TYPES =
      new ConcurrentHashMap<>();

  private Stored() {}

  public static byte[] write(SpecificRecord record) {
    Format format = FORMATS.get(record.getClass());
    ByteArrayOutputStream bytes = new ByteArrayOutputStream(128);
    bytes.writeBytes(
        ByteBuffer.allocate(HEADER_BYTES)
            .putShort(Codec.SINGLE_OBJECT_MAGIC)
            .putLong(Long.reverseBytes(format.fingerprint))
            .array());
    try {
      format.writer.write(record, EncoderFactory.get().directBinaryEncoder(bytes, null));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  public static <T extends SpecificRecord> T read(byte[] bytes, Class<T> type) {
    Format format = FORMATS.get(type);
    DatumReader<SpecificRecord> reader =
        format.readers.computeIfAbsent(
            fingerprint(bytes),
            version ->
                new SpecificDatumReader<>(
                    version == format.fingerprint ? format.schema : released(version),
                    format.schema,
                    format.data));
    try {
      return type.cast(
          reader.read(
              null,
              DecoderFactory.get()
                  .binaryDecoder(bytes, HEADER_BYTES, bytes.length - HEADER_BYTES, null)));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Reads a message between stages, whichever it is and whichever release wrote it. */
  public static SpecificRecord message(byte[] bytes) {
    return Version1.wrote(bytes)
        ? Version1.message(bytes)
        : read(bytes, MESSAGE_TYPES.computeIfAbsent(fingerprint(bytes), Stored::messageType));
  }

  private static Class<? extends SpecificRecord> messageType(long fingerprint) {
    return MESSAGES.stream()
        .filter(type -> FORMATS.get(type).fingerprint == fingerprint)
        .findFirst()
        .or(
            () ->
                MESSAGES.stream()
                    .filter(type -> type.getName().equals(released(fingerprint).getFullName()))
                    .findFirst())
        .orElseThrow(Stored::tooNew);
  }

  private static long fingerprint(byte[] bytes) {
    if (bytes.length < HEADER_BYTES
        || ByteBuffer.wrap(bytes).getShort() != Codec.SINGLE_OBJECT_MAGIC) {
      throw tooNew();
    }
    return Long.reverseBytes(ByteBuffer.wrap(bytes).getLong(2));
  }

  private static Schema released(long fingerprint) {
    return Optional.ofNullable(RELEASED.get(fingerprint)).orElseThrow(Stored::tooNew);
  }

  private static IllegalStateException tooNew() {
    return new IllegalStateException(
        "the stored state has a format that this release does not know. Use the release that wrote"
            + " it, or a later one");
  }

  /** The content of a field of bytes, not copied if it fills its array. */
  public static byte[] bytes(ByteBuffer field) {
    int start = field.arrayOffset() + field.position();
    return field.remaining() == field.array().length
        ? field.array()
        : Arrays.copyOfRange(field.array(), start, start + field.remaining());
  }
}
