package io.fieldstream.input.files;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.HexFormat;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.PrimitiveType;
import org.jspecify.annotations.Nullable;

/** Parquet's values as the text that a CSV file would have. */
final class ParquetValues {
  private static final long JULIAN_DAY_OF_1970 = 2_440_588;

  /** A byte order, a type and two doubles, as GeoParquet stores a point. */
  private static final int POINT_BYTES = 21;

  private ParquetValues() {}

  /** {@code local} says that an INT96 time is a wall clock's, where it is otherwise in UTC. */
  static String text(ColumnReader reader, PrimitiveType type, boolean local) {
    LogicalTypeAnnotation meaning = type.getLogicalTypeAnnotation();
    return switch (type.getPrimitiveTypeName()) {
      case BOOLEAN -> Boolean.toString(reader.getBoolean());
      case FLOAT -> decimal(reader.getFloat());
      case DOUBLE -> decimal(reader.getDouble());
      case INT32 ->
          isUnsigned(meaning)
              ? Integer.toUnsignedString(reader.getInteger())
              : integer(reader.getInteger(), meaning);
      case INT64 ->
          isUnsigned(meaning)
              ? Long.toUnsignedString(reader.getLong())
              : integer(reader.getLong(), meaning);
      case INT96 -> oldTimestamp(reader.getBinary().toByteBuffer()) + (local ? "" : "Z");
      case BINARY, FIXED_LEN_BYTE_ARRAY -> bytes(reader.getBinary(), meaning);
    };
  }

  /** An id in a column with gaps is often stored as a double, and must read as it was written. */
  private static String decimal(double number, String shortest) {
    return number == Math.rint(number) && Math.abs(number) < 1e19
        ? new BigDecimal(number).toPlainString()
        : shortest;
  }

  private static String decimal(float number) {
    return decimal(number, Float.toString(number));
  }

  private static String decimal(double number) {
    return decimal(number, Double.toString(number));
  }

  private static boolean isUnsigned(@Nullable LogicalTypeAnnotation meaning) {
    return meaning instanceof LogicalTypeAnnotation.IntLogicalTypeAnnotation whole
        && !whole.isSigned();
  }

  /** A number in IEEE 754's 16 bits: a sign, five of exponent and ten of fraction. */
  private static double half(int bits) {
    int exponent = (bits >> 10) & 0x1f;
    int fraction = bits & 0x3ff;
    double size =
        exponent == 0x1f
            ? fraction == 0 ? Double.POSITIVE_INFINITY : Double.NaN
            : Math.scalb(
                (double) (exponent == 0 ? fraction : fraction + 0x400), Math.max(exponent, 1) - 25);
    return (bits & 0x8000) == 0 ? size : -size;
  }

  private static String integer(long value, @Nullable LogicalTypeAnnotation meaning) {
    if (meaning instanceof LogicalTypeAnnotation.TimestampLogicalTypeAnnotation stamp) {
      Instant time = Instant.EPOCH.plus(value, unit(stamp.getUnit()));
      return stamp.isAdjustedToUTC()
          ? time.toString()
          : LocalDateTime.ofInstant(time, ZoneOffset.UTC).toString();
    }
    if (meaning instanceof LogicalTypeAnnotation.TimeLogicalTypeAnnotation clock) {
      return LocalTime.MIDNIGHT.plus(value, unit(clock.getUnit())).toString();
    }
    if (meaning instanceof LogicalTypeAnnotation.DecimalLogicalTypeAnnotation decimal) {
      return BigDecimal.valueOf(value, decimal.getScale()).toString();
    }
    return meaning instanceof LogicalTypeAnnotation.DateLogicalTypeAnnotation
        ? LocalDate.ofEpochDay(value).toString()
        : Long.toString(value);
  }

  private static ChronoUnit unit(LogicalTypeAnnotation.TimeUnit unit) {
    return ChronoUnit.valueOf(unit.name());
  }

  /** Nanoseconds of the day, then the Julian day. */
  private static String oldTimestamp(ByteBuffer bytes) {
    long nanos = bytes.order(ByteOrder.LITTLE_ENDIAN).getLong();
    return LocalDate.ofEpochDay(bytes.getInt() - JULIAN_DAY_OF_1970)
        .atStartOfDay()
        .plusNanos(nanos)
        .toString();
  }

  private static String bytes(Binary value, @Nullable LogicalTypeAnnotation meaning) {
    if (meaning instanceof LogicalTypeAnnotation.DecimalLogicalTypeAnnotation decimal) {
      return new BigDecimal(new BigInteger(value.getBytes()), decimal.getScale()).toString();
    }
    if (meaning instanceof LogicalTypeAnnotation.UUIDLogicalTypeAnnotation) {
      return HexFormat.of().formatHex(value.getBytes());
    }
    if (meaning instanceof LogicalTypeAnnotation.Float16LogicalTypeAnnotation) {
      return decimal(half(value.toByteBuffer().order(ByteOrder.LITTLE_ENDIAN).getShort()));
    }
    if (value.length() == POINT_BYTES) {
      ByteBuffer point = value.toByteBuffer();
      point.order(point.get() == 0 ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
      if (point.getInt() == 1) {
        return "POINT (" + point.getDouble() + " " + point.getDouble() + ")";
      }
    }
    return value.toStringUsingUTF8().strip();
  }
}
