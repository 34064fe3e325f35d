package io.fieldstream.runtime.direct;

import static java.util.Objects.requireNonNull;

import io.fieldstream.avro.FilledRecord;
import io.fieldstream.avro.PeriodRecord;
import io.fieldstream.avro.ResidualRecord;
import io.fieldstream.config.Config;
import io.fieldstream.model.engine.Filled;
import io.fieldstream.output.export.ParquetFile;
import io.fieldstream.output.export.PeriodReport;
import io.fieldstream.output.results.ResultList;
import io.fieldstream.runtime.RunException;
import io.fieldstream.wire.AvroJson;
import io.fieldstream.wire.KeyOrder;
import io.fieldstream.wire.Output;
import io.fieldstream.wire.Result;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.LongStream;
import org.apache.avro.specific.SpecificRecord;

/**
 * Writes a replay's results to files, a window at a time and in order.
 *
 * <p>As JSON Lines, a window's records are in the order of their keys. As Parquet, they are in the
 * order in which they are made, and JSON Lines go to a second folder for the report: all records of
 * the small outputs, and those of the sites for the shown windows only.
 */
public final class ResultWriter implements AutoCloseable {
  /** The outputs with a record for each site or point. */
  private static final Set<Output> LARGE =
      EnumSet.of(
          Output.RESIDUALS,
          Output.FILLED,
          Output.FORECASTS,
          Output.PREDICTIONS,
          Output.AREAS,
          Output.SOURCE_VALUES);

  /**
   * A window's fills, which hindsight may still replace. The gaps are indexed by variable and
   * sensor.
   */
  private record Waiting(
      boolean shown, List<SpecificRecord> fills, Map<List<String>, Integer> gaps) {}

  private final Config config;
  private final Path folder;
  private final Map<Output, OutputStream> lines = new EnumMap<>(Output.class);
  private final Map<Output, ParquetFile> tables = new EnumMap<>(Output.class);
  private final Map<Output, Long> counts = new EnumMap<>(Output.class);
  private final NavigableMap<Long, Waiting> waiting = new TreeMap<>();
  private final Consumer<ResidualRecord> residuals;
  private Consumer<FilledRecord> settledFills = fill -> {};

  /**
   * Opens the files.
   *
   * @param jsonFolder where JSON Lines go
   * @param tableOf where an output's Parquet goes, if it is to have one
   * @param residuals is shown every residual
   */
  public ResultWriter(
      Config config,
      Path jsonFolder,
      Function<Output, Optional<Path>> tableOf,
      Consumer<ResidualRecord> residuals)
      throws IOException {
    this.config = config;
    this.residuals = residuals;
    folder = jsonFolder;
    for (Output output : Output.of(config)) {
      if (output != Output.STATUS) {
        counts.put(output, 0L);
        lines.put(
            output,
            new BufferedOutputStream(
                Files.newOutputStream(jsonFolder.resolve(output + ".jsonl")), 1 << 16));
        Optional<Path> table = tableOf.apply(output);
        if (table.isPresent()) {
          tables.put(output, new ParquetFile(table.get(), output.schema()));
        }
      }
    }
  }

  /** From now on, passes on the last revision of each fill, in the order of their windows. */
  public void passFills(Consumer<FilledRecord> listener) {
    settledFills = listener;
  }

  /** Writes a record that belongs to no window. */
  void add(Result result) {
    write(result.output(), List.of(result.value()), true);
  }

  /** Writes a window's results. */
  void add(long window, List<ResultList> results, boolean shown) {
    Map<Output, List<SpecificRecord>> records = new EnumMap<>(Output.class);
    if (tables.isEmpty()) {
      results.stream()
          .flatMap(list -> LongStream.range(0, list.size()).mapToObj(list::get))
          .map(result -> Map.entry(KeyOrder.of(result.key()), result))
          .sorted(Map.Entry.comparingByKey())
          .forEach(
              entry ->
                  records
                      .computeIfAbsent(entry.getValue().output(), unused -> new ArrayList<>())
                      .add(entry.getValue().value()));
    } else {
      results.forEach(
          list ->
              list.forEachValue(
                  (output, record) ->
                      records.computeIfAbsent(output, unused -> new ArrayList<>()).add(record)));
    }
    records
        .getOrDefault(Output.RESIDUALS, List.of())
        .forEach(record -> residuals.accept((ResidualRecord) record));
    if (config.following().hindsight()) {
      hold(window, Optional.ofNullable(records.remove(Output.FILLED)).orElse(List.of()), shown);
    }
    records.forEach((output, own) -> write(output, own, shown));
  }

  private void hold(long window, List<SpecificRecord> fills, boolean shown) {
    Waiting own = new Waiting(shown, new ArrayList<>(fills.size()), new HashMap<>());
    for (SpecificRecord record : fills) {
      FilledRecord fill = (FilledRecord) record;
      if (fill.getRevision() == 0) {
        if (!fill.getMeasured()) {
          own.gaps.put(List.of(fill.getVariable(), fill.getSensor()), own.fills.size());
        }
        own.fills.add(fill);
      } else {
        Waiting earlier =
            requireNonNull(
                waiting.get(
                    config.windows().last(requireNonNull(fill.getWindowStart()).toEpochMilli())));
        earlier.fills.set(
            requireNonNull(earlier.gaps.get(List.of(fill.getVariable(), fill.getSensor()))), fill);
      }
    }
    waiting.put(window, own);
    release(window - Filled.LONGEST_LOOK);
  }

  /** Writes the fills of the windows before one. */
  private void release(long before) {
    Map<Long, Waiting> settled = waiting.headMap(before);
    settled.values().forEach(window -> write(Output.FILLED, window.fills, window.shown));
    settled.clear();
  }

  private void write(Output output, List<SpecificRecord> records, boolean shown) {
    ParquetFile table = tables.get(output);
    OutputStream out = requireNonNull(lines.get(output));
    boolean asLines = table == null || shown || !LARGE.contains(output);
    counts.merge(output, (long) records.size(), Long::sum);
    try {
      if (table != null) {
        table.add(records);
      }
      if (asLines) {
        AvroJson.writeLines(
            table != null && output == Output.PERIODS && !shown ? reported(records) : records, out);
      }
      if (output == Output.FILLED) {
        records.forEach(record -> settledFills.accept((FilledRecord) record));
      }
    } catch (IOException | UncheckedIOException e) {
      throw new RunException("cannot write to " + (table == null ? folder : table.path()), e);
    }
  }

  private List<SpecificRecord> reported(List<SpecificRecord> periods) {
    return periods.stream()
        .filter(
            record ->
                ((PeriodRecord) record).getArea() != null
                    || PeriodReport.isReported(
                        config.questions().periods().orElseThrow(),
                        ((PeriodRecord) record).getSize()))
        .toList();
  }

  /** Writes what is left, and returns the number of records of each output. */
  public Map<Output, Long> finish() throws IOException {
    release(Long.MAX_VALUE);
    for (ParquetFile table : tables.values()) {
      table.finish();
    }
    close();
    return counts;
  }

  @Override
  public void close() throws IOException {
    for (OutputStream out : lines.values()) {
      out.close();
    }
    for (ParquetFile table : tables.values()) {
      table.close();
    }
  }
}
