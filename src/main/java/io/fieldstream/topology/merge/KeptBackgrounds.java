package io.fieldstream.topology.merge;

import io.fieldstream.config.BackgroundConfig;
import io.fieldstream.config.Config;
import io.fieldstream.input.background.Snapshot;
import io.fieldstream.input.background.SnapshotSeries;
import io.fieldstream.model.Slice;
import io.fieldstream.step.task.BackgroundSource;
import io.fieldstream.topology.stage.Key;
import io.fieldstream.topology.stage.SideTopics;
import io.fieldstream.topology.stage.Store;
import io.fieldstream.window.Windows;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/** Each variable's background, as its topic has brought it. */
final class KeptBackgrounds implements SideInput {
  /** Both by variable and time. */
  private static final Key ENTRY = Key.of('b');

  private static final Key SNAPSHOT = Key.of('s');

  private static final long BETWEEN_SWEEPS = Duration.ofHours(1).toMillis();

  private final String topic;
  private final Config config;
  private final Map<String, SnapshotSeries> byVariable = new HashMap<>();
  private long sweptAt;

  private record Shelf(Store store, String variable) implements SnapshotSeries.Shelf {
    @Override
    public void put(long time, byte[] entry, byte[] snapshot) {
      store.put(ENTRY.and(variable).and(time), entry);
      store.putLarge(SNAPSHOT.and(variable).and(time), snapshot);
    }

    @Override
    public byte[] snapshot(long time) {
      return store.getLarge(SNAPSHOT.and(variable).and(time));
    }

    @Override
    public void remove(long time) {
      store.delete(ENTRY.and(variable).and(time));
      store.putLarge(SNAPSHOT.and(variable).and(time), new byte[0]);
    }
  }

  KeptBackgrounds(String topic, Config config, Store store) {
    this.topic = topic;
    this.config = config;
    for (BackgroundConfig wanted : config.backgrounds()) {
      SnapshotSeries series =
          new SnapshotSeries(config, wanted, new Shelf(store, wanted.variable()));
      store.scan(ENTRY.and(wanted.variable()), (key, entry) -> series.restore(entry));
      byVariable.put(wanted.variable(), series);
    }
  }

  @Override
  public String topic() {
    return topic;
  }

  @Override
  public List<Span> take(byte[] message, String origin, long arrival) {
    Snapshot snapshot;
    try {
      snapshot = Snapshot.of(message);
    } catch (IllegalArgumentException e) {
      LoggerFactory.getLogger(KeptBackgrounds.class)
          .warn(
              "{} is passed over, since it is no background that this release wrote. Files go to"
                  + " /api/backgrounds.",
              origin);
      return List.of();
    }
    if (arrival - sweptAt >= BETWEEN_SWEEPS) {
      sweptAt = arrival;
      byVariable
          .values()
          .forEach(
              series -> series.forget(arrival - SideTopics.backgroundRetention(config).toMillis()));
    }
    return Optional.ofNullable(byVariable.get(snapshot.variable()))
        .flatMap(series -> series.add(snapshot, arrival))
        .map(this::spans)
        .orElse(List.of());
  }

  private List<Span> spans(SnapshotSeries.Change change) {
    List<Span> spans =
        new ArrayList<>(List.of(new Span(change.first(), change.last(), change.bearsOn(), false)));
    if (change.first() != Windows.NONE) {
      for (int lead : config.following().leads()) {
        spans.add(
            new Span(
                change.first() - lead,
                change.last() - lead,
                window -> change.bearsOn().test(window + lead),
                true));
      }
    }
    return spans;
  }

  /** The slices of a window and of those that it forecasts, which any thread may then read. */
  BackgroundSource around(long window) {
    Map<String, Map<Long, Slice>> slices = new HashMap<>();
    byVariable.forEach(
        (variable, series) ->
            slices.put(
                variable,
                Stream.concat(Stream.of(0), config.following().leads().stream())
                    .distinct()
                    .collect(
                        Collectors.toMap(
                            lead -> window + lead, lead -> series.at(window + lead)))));
    return (variable, number) ->
        slices.getOrDefault(variable, Map.of()).getOrDefault(number, Slice.NONE);
  }
}
