package io.fieldstream.input.background;

import static org.assertj.core.api.Assertions.assertThat;

import io.fieldstream.Configs;
import io.fieldstream.Hamlet;
import io.fieldstream.config.BackgroundConfig;
import io.fieldstream.config.Config;
import io.fieldstream.model.Slice;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SnapshotSeriesTest {
  private static final String FROZEN =
      "0100000001000000016100000005722e637376000000000036ee8080000000000000008000000000"
          + "000000000000000036ee800000000002000000000000000040080000000000000000000200000000"
          + "0000000040080000000000000000000240e0000040e0000040e0000040e00000";

  private record Shelf(Map<Long, byte[]> entries, Map<Long, byte[]> snapshots)
      implements SnapshotSeries.Shelf {
    @Override
    public void put(long time, byte[] entry, byte[] snapshot) {
      entries.put(time, entry);
      snapshots.put(time, snapshot);
    }

    @Override
    public byte[] snapshot(long time) {
      return snapshots.get(time);
    }

    @Override
    public void remove(long time) {
      entries.remove(time);
      snapshots.remove(time);
    }
  }

  private final Shelf shelf = new Shelf(new HashMap<>(), new HashMap<>());

  private static Config config(Path folder, String more) {
    return Configs.parse(
        Hamlet.YAML.replace("fill: true", "background: {a: '" + folder + "'}") + more);
  }

  private static List<Snapshot> write(Config config, String name, List<String> times, double value)
      throws IOException {
    StringBuilder table = new StringBuilder(times.get(0).isEmpty() ? "x,y,a\n" : "time,x,y,a\n");
    for (int t = 0; t < times.size(); t++) {
      for (String place : List.of("0,0,", "0,3,", "3,0,", "3,3,")) {
        table
            .append(times.get(t).isEmpty() ? "" : times.get(t) + ",")
            .append(place)
            .append(value + t)
            .append('\n');
      }
    }
    BackgroundConfig wanted = config.backgrounds().get(0);
    List<Snapshot> snapshots = new ArrayList<>();
    try (RunFile file =
        new RunFile(config, wanted, Files.writeString(wanted.path().resolve(name), table), name)) {
      file.read(snapshot -> snapshots.add(Snapshot.of(snapshot.toBytes())));
    }
    return snapshots;
  }

  private static double middle(Slice slice) {
    return slice.at(new double[] {1.5, 1.5});
  }

  @ParameterizedTest
  @CsvSource({
    "5, ''",
    "5, 'quantities: {a: {combine: sum}}'",
    "180, ''",
    "180, 'quantities: {a: {combine: sum}}'"
  })
  void itGivesItsFilesSlicesAndNamesEveryWindowThatChanges(
      int minutes, String more, @TempDir Path folder) throws IOException {
    Config config = config(folder, more);
    Random random = new Random(minutes);
    List<Snapshot> all = new ArrayList<>();
    for (int start : List.of(0, 14, 20, 55)) {
      all.addAll(
          write(
              config,
              start + ".csv",
              IntStream.range(start, start + 24)
                  .filter(step -> step % 11 != 7)
                  .mapToObj(step -> Instant.ofEpochSecond(60L * minutes * step).toString())
                  .toList(),
              100.0 * start));
    }
    Collections.shuffle(all, random);
    int windows = 80 * minutes / 60 + 2;
    SnapshotSeries series = new SnapshotSeries(config, config.backgrounds().get(0), shelf);
    double[] before = new double[windows];
    Arrays.fill(before, Double.NaN);
    for (Snapshot snapshot : all) {
      Optional<SnapshotSeries.Change> change = series.add(snapshot, 0);
      for (int w = 0; w < windows; w++) {
        long window = w;
        double now = middle(series.at(w));
        if (Double.compare(now, before[w]) != 0) {
          assertThat(change)
              .as("window %d", w)
              .get()
              .matches(
                  one ->
                      one.first() <= window && window <= one.last() && one.bearsOn().test(window));
        }
        before[w] = now;
      }
    }

    SnapshotSeries restarted = new SnapshotSeries(config, config.backgrounds().get(0), shelf);
    shelf.entries.values().forEach(restarted::restore);
    try (Backgrounds files = Backgrounds.open(config)) {
      double[] wanted =
          IntStream.range(0, windows)
              .mapToDouble(w -> middle(files.at("a", w).orElse(Slice.NONE)))
              .toArray();
      assertThat(before).containsExactly(wanted).contains(Double.NaN);
      assertThat(IntStream.range(0, windows).mapToDouble(w -> middle(restarted.at(w))).toArray())
          .containsExactly(wanted);
    }
    assertThat(all).allMatch(snapshot -> restarted.add(snapshot, 1).isEmpty());
  }

  @Test
  void itForgetsOnlyWhatIsPastAndCameLongAgo(@TempDir Path folder) throws IOException {
    Config config = config(folder, "");
    SnapshotSeries series = new SnapshotSeries(config, config.backgrounds().get(0), shelf);
    series.add(write(config, "always.csv", List.of(""), 1).get(0), 0);
    series.add(write(config, "old.csv", List.of("1970-01-01T00:00:00Z"), 2).get(0), 0);
    series.add(write(config, "history.csv", List.of("1970-01-01T01:00:00Z"), 3).get(0), 9_000_000);
    series.add(write(config, "ahead.csv", List.of("1970-01-01T02:00:00Z"), 4).get(0), 0);

    series.forget(7_000_000);

    assertThat(IntStream.range(0, 3).mapToDouble(w -> middle(series.at(w))))
        .containsExactly(1.0, 3.0, 4.0);
    assertThat(shelf.snapshots).hasSize(3);
  }

  @Test
  void theFirstFormatIsStillRead(@TempDir Path folder) throws IOException {
    Config config = config(folder, "");
    SnapshotSeries series = new SnapshotSeries(config, config.backgrounds().get(0), shelf);
    series.add(Snapshot.of(HexFormat.of().parseHex(FROZEN)), 0);

    assertThat(middle(series.at(1))).isEqualTo(7);
    assertThat(series.at(3).isNone()).isTrue();
  }
}
