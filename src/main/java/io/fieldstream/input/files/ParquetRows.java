package io.fieldstream.input.files;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.fieldstream.input.table.Expectation;
import io.fieldstream.input.table.Header;
import io.fieldstream.input.table.InputException;
import io.fieldstream.input.table.Row;
import io.fieldstream.input.table.Rows;
import io.fieldstream.input.table.Text;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.parquet.ParquetReadOptions;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.column.impl.ColumnReadStoreImpl;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.conf.PlainParquetConfiguration;
import org.apache.parquet.example.DummyRecordConverter;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.hadoop.metadata.ColumnChunkMetaData;
import org.apache.parquet.hadoop.metadata.FileMetaData;
import org.apache.parquet.io.LocalInputFile;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a Parquet file, a row group at a time. A struct's fields are named as {@code
 * place.lat}; lists and maps are left out. A folder named as {@code key=value} adds a column.
 */
final class ParquetRows implements Rows {
  private static final int MAX_GROUP_MEGABYTES = 256;

  /** Runs of one value take no room, so the cells are limited as well as the bytes. */
  private static final int CELLS_IN_A_BYTE = 4;

  private static final Pattern KEY_FOLDER =
      Pattern.compile("(?<![^/\\\\!])([^/\\\\!=]+)=([^/\\\\]*)(?=[/\\\\])");
  private static final String NO_VALUE = "__HIVE_DEFAULT_PARTITION__";

  private final ParquetFileReader file;
  private final String source;
  private final LongConsumer progress;
  private final List<ColumnDescriptor> columns;
  private final Header header;

  /** The values that the folders' names give every row, after its own. */
  private final List<String> partition;

  private final Set<String> localTimes;

  private List<ColumnReader> readers = List.of();
  private long leftInGroup;
  private long number;

  private ParquetRows(
      ParquetFileReader file, String source, Expectation expected, LongConsumer progress)
      throws IOException {
    this.file = file;
    this.source = source;
    this.progress = progress;
    columns =
        file.getFileMetaData().getSchema().getColumns().stream()
            .filter(column -> column.getMaxRepetitionLevel() == 0)
            .toList();
    List<String> names =
        columns.stream().map(column -> String.join(".", column.getPath())).toList();
    Map<String, String> keys = partitionOf(source);
    keys.keySet().removeAll(names);
    partition = List.copyOf(keys.values());
    header =
        Header.of(Stream.concat(names.stream(), keys.keySet().stream()).toList(), expected, source);
    localTimes =
        localTimes(file.getFileMetaData().getKeyValueMetaData().getOrDefault("pandas", "{}"));
  }

  /** The keys and values in folders named as {@code year=2024}, with their escapes undone. */
  private static Map<String, String> partitionOf(String source) {
    Map<String, String> keys = new LinkedHashMap<>();
    for (Matcher folder = KEY_FOLDER.matcher(source); folder.find(); ) {
      keys.put(
          unescaped(folder.group(1)),
          folder.group(2).equals(NO_VALUE) ? "" : unescaped(folder.group(2)));
    }
    return keys;
  }

  private static String unescaped(String text) {
    return URLDecoder.decode(
        text.replaceAll("%(?!\\p{XDigit}{2})", "%25").replace("+", "%2B"), StandardCharsets.UTF_8);
  }

  /** INT96 cannot say that a time has no zone, so pandas says it in a note of its own. */
  private static Set<String> localTimes(String pandas) throws IOException {
    Set<String> names = new HashSet<>();
    for (JsonNode column : new ObjectMapper().readTree(pandas).path("columns")) {
      if (column.path("pandas_type").asText().equals("datetime")) {
        names.add(column.path("name").asText());
      }
    }
    return names;
  }

  static Rows open(Path path, String source, Expectation expected, LongConsumer progress)
      throws IOException {
    ParquetFileReader file = null;
    Rows rows = null;
    try {
      file =
          ParquetFileReader.open(
              new LocalInputFile(path),
              ParquetReadOptions.builder(new PlainParquetConfiguration())
                  .withCodecFactory(new ParquetCodecs())
                  .build());
      checkSizes(file, new Unpacking(Files.size(path)));
      rows = new ParquetRows(file, source, expected, progress);
      return rows;
    } catch (InputException e) {
      throw e;
    } catch (RuntimeException e) {
      throw damaged(e);
    } finally {
      if (rows == null && file != null) {
        file.close();
      }
    }
  }

  private static void checkSizes(ParquetFileReader file, Unpacking limit) throws IOException {
    for (BlockMetaData group : file.getRowGroups()) {
      Unpacking.requireAtMost(group.getCompressedSize(), MAX_GROUP_MEGABYTES, "a row group");
      for (ColumnChunkMetaData chunk : group.getColumns()) {
        limit.take(
            Math.max(chunk.getTotalUncompressedSize(), group.getRowCount() / CELLS_IN_A_BYTE));
      }
    }
  }

  private static IOException damaged(RuntimeException failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof IOException known) {
        return known;
      }
    }
    return new IOException(
        "the Parquet file is damaged: " + Text.printable(failure.toString()), failure);
  }

  @Override
  public @Nullable Row next() throws IOException {
    try {
      while (leftInGroup <= 0) {
        if (columns.isEmpty() || !nextGroup()) {
          return null;
        }
      }
      leftInGroup--;
      String[] cells = new String[columns.size() + partition.size()];
      for (int i = 0; i < partition.size(); i++) {
        cells[columns.size() + i] = partition.get(i);
      }
      for (int i = 0; i < columns.size(); i++) {
        ColumnReader reader = readers.get(i);
        boolean present =
            reader.getCurrentDefinitionLevel() == columns.get(i).getMaxDefinitionLevel();
        cells[i] =
            present
                ? ParquetValues.text(
                    reader,
                    columns.get(i).getPrimitiveType(),
                    localTimes.contains(columns.get(i).getPath()[0]))
                : "";
        reader.consume();
      }
      return header.row(cells, source, ++number);
    } catch (RuntimeException e) {
      throw damaged(e);
    }
  }

  private boolean nextGroup() throws IOException {
    readers = List.of();
    PageReadStore group = file.readNextRowGroup();
    if (group == null) {
      return false;
    }
    FileMetaData about = file.getFileMetaData();
    ColumnReadStoreImpl store =
        new ColumnReadStoreImpl(
            group,
            new DummyRecordConverter(about.getSchema()).getRootConverter(),
            about.getSchema(),
            about.getCreatedBy());
    readers = columns.stream().map(store::getColumnReader).toList();
    leftInGroup = group.getRowCount();
    progress.accept(file.getRowGroups().get(file.getCurrentRowGroupIndex()).getCompressedSize());
    return true;
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
