package io.fieldstream.output.export;

import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.generic.IndexedRecord;
import org.apache.parquet.format.ColumnChunk;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.ColumnOrder;
import org.apache.parquet.format.ConvertedType;
import org.apache.parquet.format.FieldRepetitionType;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.ListType;
import org.apache.parquet.format.LogicalType;
import org.apache.parquet.format.MilliSeconds;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.StringType;
import org.apache.parquet.format.TimeUnit;
import org.apache.parquet.format.TimestampType;
import org.apache.parquet.format.Type;
import org.apache.parquet.format.TypeDefinedOrder;
import org.apache.parquet.format.Util;
import org.jspecify.annotations.Nullable;

/**
 * Writes records as a Parquet file with the same fields, nested alike.
 *
 * <p>It fills the columns straight from the records, and leaves the format's structures and
 * encodings to Apache's classes. Their own writer also checks each record and keeps statistics of
 * each value, which takes several times as long as computing a year's results does.
 */
public final class ParquetFile implements AutoCloseable {
  private static final byte[] MAGIC = {'P', 'A', 'R', '1'};

  /** A page ends after about this many rows, and a group of rows after about this many bytes. */
  private static final int PAGE_ROWS = 30_000;

  private static final long GROUP_BYTES = 16_000_000;

  /** Puts a value, or its absence, into the columns below a field. */
  private interface Filler {
    /**
     * The levels are the repetition level of its first entry, and how many fields above it are
     * there.
     */
    void put(@Nullable Object value, int repeated, int defined);
  }

  private final Path path;
  private final OutputStream out;
  private final List<SchemaElement> elements = new ArrayList<>();
  private final List<ParquetColumn> columns = new ArrayList<>();
  private final List<RowGroup> groups = new ArrayList<>();
  private final Filler root;
  private long position = MAGIC.length;
  private long pageRows;
  private long groupRows;

  public ParquetFile(Path path, Schema schema) throws IOException {
    this.path = path;
    elements.add(new SchemaElement(schema.getName()).setNum_children(schema.getFields().size()));
    root = fields(schema, List.of(), 0, 0);
    out = new BufferedOutputStream(Files.newOutputStream(path), 1 << 16);
    out.write(MAGIC);
  }

  public Path path() {
    return path;
  }

  private Filler fields(Schema record, List<String> above, int repeats, int depth) {
    Filler[] fields =
        record.getFields().stream()
            .map(field -> field(field.name(), field.schema(), above, repeats, depth))
            .toArray(Filler[]::new);
    return (value, repeated, defined) -> {
      for (int i = 0; i < fields.length; i++) {
        fields[i].put(value == null ? null : ((IndexedRecord) value).get(i), repeated, defined);
      }
    };
  }

  /** Describes a field, given how many lists and how many optional fields or lists lie above it. */
  private Filler field(
      String name, Schema declared, List<String> above, int repeats, int depthAbove) {
    boolean optional = declared.isUnion();
    Schema type = optional ? declared.getTypes().get(1) : declared;
    int depth = depthAbove + (optional ? 1 : 0);
    List<String> names = Stream.concat(above.stream(), Stream.of(name)).toList();
    SchemaElement element =
        new SchemaElement(name)
            .setRepetition_type(
                optional ? FieldRepetitionType.OPTIONAL : FieldRepetitionType.REQUIRED);
    elements.add(element);
    if (type.getType() == Schema.Type.RECORD) {
      element.setNum_children(type.getFields().size());
      Filler fields = fields(type, names, repeats, depth);
      return (value, repeated, defined) ->
          fields.put(value, repeated, value == null ? defined : depth);
    }
    if (type.getType() == Schema.Type.ARRAY) {
      element
          .setNum_children(1)
          .setConverted_type(ConvertedType.LIST)
          .setLogicalType(LogicalType.LIST(new ListType()));
      elements.add(
          new SchemaElement("list")
              .setRepetition_type(FieldRepetitionType.REPEATED)
              .setNum_children(1));
      Filler items =
          field(
              "element",
              type.getElementType(),
              Stream.concat(names.stream(), Stream.of("list")).toList(),
              repeats + 1,
              depth + 1);
      return (value, repeated, defined) -> {
        List<?> list = (List<?>) value;
        if (list == null || list.isEmpty()) {
          items.put(null, repeated, list == null ? defined : depth);
          return;
        }
        for (int i = 0; i < list.size(); i++) {
          items.put(list.get(i), i == 0 ? repeated : repeats + 1, depth + 1);
        }
      };
    }
    ParquetColumn column = new ParquetColumn(names, describe(element, type), repeats, depth);
    columns.add(column);
    return column::put;
  }

  private static Type describe(SchemaElement element, Schema type) {
    element.setType(
        switch (type.getType()) {
          case BOOLEAN -> Type.BOOLEAN;
          case INT -> Type.INT32;
          case LONG -> Type.INT64;
          case DOUBLE -> Type.DOUBLE;
          case STRING -> Type.BYTE_ARRAY;
          default -> throw new IllegalArgumentException("no result has a field of type " + type);
        });
    if (type.getType() == Schema.Type.STRING) {
      element
          .setConverted_type(ConvertedType.UTF8)
          .setLogicalType(LogicalType.STRING(new StringType()));
    } else if (type.getProp("logicalType") != null) {
      element
          .setConverted_type(ConvertedType.TIMESTAMP_MILLIS)
          .setLogicalType(
              LogicalType.TIMESTAMP(new TimestampType(true, TimeUnit.MILLIS(new MilliSeconds()))));
    }
    return element.getType();
  }

  public void add(List<? extends IndexedRecord> records) throws IOException {
    for (IndexedRecord record : records) {
      root.put(record, 0, 0);
      groupRows++;
      if (++pageRows == PAGE_ROWS) {
        endPage();
        if (columns.stream().mapToLong(ParquetColumn::bytes).sum() > GROUP_BYTES) {
          endGroup();
        }
      }
    }
  }

  private void endPage() throws IOException {
    for (ParquetColumn column : columns) {
      column.endPage();
    }
    pageRows = 0;
  }

  private void endGroup() throws IOException {
    List<ColumnChunk> chunks = new ArrayList<>();
    long size = 0;
    for (ParquetColumn column : columns) {
      ColumnMetaData written = column.writeChunk(out, position);
      chunks.add(new ColumnChunk(position).setMeta_data(written));
      position += written.getTotal_compressed_size();
      size += written.getTotal_uncompressed_size();
    }
    groups.add(new RowGroup(chunks, size, groupRows));
    groupRows = 0;
  }

  /** Writes the last rows and the footer, without which the file cannot be read. */
  public void finish() throws IOException {
    if (pageRows > 0) {
      endPage();
    }
    if (groupRows > 0) {
      endGroup();
    }
    ByteArrayOutputStream footer = new ByteArrayOutputStream();
    Util.writeFileMetaData(
        new FileMetaData(
                1, elements, groups.stream().mapToLong(RowGroup::getNum_rows).sum(), groups)
            .setCreated_by("fieldstream version 1 (build 0)")
            .setColumn_orders(
                Collections.nCopies(
                    columns.size(), ColumnOrder.TYPE_ORDER(new TypeDefinedOrder()))),
        footer);
    footer.writeTo(out);
    out.write(
        ByteBuffer.allocate(8)
            .order(ByteOrder.LITTLE_ENDIAN)
            .putInt(footer.size())
            .put(MAGIC)
            .array());
    out.flush();
  }

  @Override
  public void close() throws IOException {
    out.close();
  }
}
