package io.fieldstream.output.results;

import io.fieldstream.avro.AlertRecord;
import io.fieldstream.avro.IncidentRecord;
import io.fieldstream.model.engine.Outcome;
import io.fieldstream.model.posterior.Atlas;
import io.fieldstream.wire.Output;
import io.fieldstream.wire.Result;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.avro.specific.SpecificRecord;

/**
 * Records in a fixed order, each made only when it is asked for, so that millions of them take
 * little room.
 */
public final class ResultList {
  /** Some records. Their keys cost more than they do, so they can be had without. */
  private record Run(
      int count,
      IntFunction<Result> results,
      Consumer<BiConsumer<Output, SpecificRecord>> values) {}

  private final NavigableMap<String, Atlas> maps = new TreeMap<>();
  private final NavigableMap<Long, Run> runs = new TreeMap<>();
  private final List<AlertRecord> alerts = new ArrayList<>();
  private final List<Map.Entry<Output, String>> withdrawn = new ArrayList<>();
  private final List<IncidentRecord> warnings = new ArrayList<>();
  private final Map<String, List<Outcome.Check>> checks = new HashMap<>();
  private long size;

  public void add(Result result) {
    add(1, i -> result);
    if (result.value() instanceof AlertRecord alert) {
      alerts.add(alert);
    }
  }

  /** Adds a run of records other than alerts. */
  public void add(int count, IntFunction<Result> maker) {
    add(
        new Run(
            count,
            maker,
            action ->
                IntStream.range(0, count)
                    .mapToObj(maker)
                    .forEach(result -> action.accept(result.output(), result.value()))));
  }

  /** Adds a run of one output's records, whose keys follow from them. */
  public <T extends SpecificRecord> void add(
      Output output, int count, IntFunction<T> maker, Function<T, String> key) {
    add(
        new Run(
            count,
            i -> {
              T record = maker.apply(i);
              return new Result(output, key.apply(record), record);
            },
            action -> {
              for (int i = 0; i < count; i++) {
                action.accept(output, maker.apply(i));
              }
            }));
  }

  private void add(Run run) {
    if (run.count > 0) {
      runs.put(size, run);
      size += run.count;
    }
  }

  /** Passes on every record in order, without making its key. */
  public void forEachValue(BiConsumer<Output, SpecificRecord> action) {
    runs.values().forEach(run -> run.values.accept(action));
  }

  /** Notes what a patch's maps of a layer can be drawn from. */
  public void keep(String layer, Atlas atlas) {
    maps.put(layer, atlas);
  }

  /** What {@link #keep} noted, by layer. */
  public NavigableMap<String, Atlas> maps() {
    return maps;
  }

  /** Takes back what an earlier computation of the window published under a key. */
  public void withdraw(Output output, String key) {
    withdrawn.add(Map.entry(output, key));
  }

  public long size() {
    return size;
  }

  public Result get(long index) {
    Map.Entry<Long, Run> run = runs.floorEntry(Objects.checkIndex(index, size));
    return run.getValue().results.apply((int) (index - run.getKey()));
  }

  /** Incidents about limits. They are not among the records, but are to be handed on. */
  public List<IncidentRecord> warnings() {
    return warnings;
  }

  /** By variable, what the learned model's residuals among the records are made of. */
  public Map<String, List<Outcome.Check>> checks() {
    return checks;
  }

  /** The alerts among the records. */
  public List<AlertRecord> alerts() {
    return alerts;
  }

  public List<Map.Entry<Output, String>> withdrawn() {
    return withdrawn;
  }
}
