package io.fieldstream.output.export;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import io.fieldstream.config.Config;
import io.fieldstream.wire.Output;
import java.io.BufferedOutputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * The JSON Lines files that a replay has written. Each has its windows in the same order, so one
 * window is found by bisection, and costs the same in a file of any size.
 */
public final class ResultFolder implements ReportSource {
  private static final ObjectMapper JSON =
      JsonMapper.builder().enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER).build();
  private static final String OPENING = "{\"windowStart\":";

  private static final String ISSUED = ",\"issued\":\"";

  private final Config config;
  private final Path path;

  /** Each window's place in the files' order. */
  private final Map<String, Integer> ranks = new LinkedHashMap<>();

  public ResultFolder(Config config, Path path) {
    this.config = config;
    this.path = path;
  }

  /** A file that the config does not write may be an earlier replay's, and counts as empty. */
  private BufferedReader open(Output output) throws IOException {
    return Output.of(config).contains(output)
        ? Files.newBufferedReader(path.resolve(output + ".jsonl"))
        : new BufferedReader(Reader.nullReader());
  }

  private Map<String, Integer> ranks() throws IOException {
    if (ranks.isEmpty()) {
      try (BufferedReader lines = open(Output.FITS)) {
        lines.lines().forEach(line -> ranks.putIfAbsent(windowOf(Output.FITS, line), ranks.size()));
      }
    }
    return ranks;
  }

  @Override
  public List<String> windows() throws IOException {
    return List.copyOf(ranks().keySet());
  }

  @Override
  public void forEach(Output output, Consumer<JsonNode> action) throws IOException {
    try (BufferedReader lines = open(output)) {
      lines.lines().map(ResultFolder::parse).forEach(action);
    }
  }

  @Override
  public void forEach(Output output, String window, Consumer<JsonNode> action) throws IOException {
    if (!Output.of(config).contains(output)) {
      return;
    }
    try (FileChannel file = FileChannel.open(path.resolve(output + ".jsonl"))) {
      file.position(find(output, file, window));
      new BufferedReader(Channels.newReader(file, UTF_8), 1 << 16)
          .lines()
          .takeWhile(line -> windowOf(output, line).equals(window))
          .map(ResultFolder::parse)
          .forEach(action);
    }
  }

  /** Where the first line starts that is not of an earlier window. */
  private long find(Output output, FileChannel file, String window) throws IOException {
    long low = 0;
    long high = file.size();
    while (low < high) {
      long middle = low + (high - low) / 2;
      long start = lineFrom(file, middle, high);
      if (start < high && isBefore(windowAt(output, file, start), window)) {
        low = start + 1;
      } else {
        high = middle;
      }
    }
    return lineFrom(file, low, file.size());
  }

  private boolean isBefore(String one, String other) throws IOException {
    Integer rank = ranks().get(one);
    Integer otherRank = ranks().get(other);
    return (rank == null || otherRank == null) ? one.compareTo(other) < 0 : rank < otherRank;
  }

  /** The first start of a line from a position on, or the limit if there is none before it. */
  private static long lineFrom(FileChannel file, long position, long limit) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(1 << 13);
    for (long at = position - 1; at >= 0 && at < limit; at += bytes.capacity()) {
      int count = file.read(bytes.clear(), at);
      for (int i = 0; i < count; i++) {
        if (bytes.get(i) == '\n') {
          return Math.min(limit, at + i + 1);
        }
      }
    }
    return position == 0 ? 0 : limit;
  }

  private static String windowAt(Output output, FileChannel file, long start) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(output == Output.FORECASTS ? 1 << 13 : 64);
    return windowOf(output, new String(bytes.array(), 0, file.read(bytes, start), UTF_8));
  }

  /** Forecasts are in the order of the windows that issue them. */
  private static String windowOf(Output output, String line) {
    if (output == Output.FORECASTS) {
      int from = line.indexOf(ISSUED) + ISSUED.length();
      return line.substring(from, line.indexOf('"', from));
    }
    String start = line.substring(OPENING.length(), line.indexOf(','));
    return start.equals("null") ? "all" : start.substring(1, start.length() - 1);
  }

  /** Writes an output as CSV, and returns the file. */
  public Path writeCsv(Output output, Path file) throws IOException {
    try (BufferedReader lines = open(output);
        Stream<JsonNode> records = lines.lines().map(ResultFolder::parse);
        OutputStream out = new BufferedOutputStream(Files.newOutputStream(file), 1 << 16)) {
      Csv.write(output, config.space(), records.iterator(), out);
    }
    return file;
  }

  private static JsonNode parse(String line) {
    try {
      return JSON.readTree(line);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
