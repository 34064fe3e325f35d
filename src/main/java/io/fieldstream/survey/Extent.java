package io.fieldstream.survey;

import static java.util.Objects.requireNonNull;

import io.fieldstream.config.Config;
import io.fieldstream.feed.Outcome;
import io.fieldstream.feed.RowMapper;
import io.fieldstream.kriging.Places;
import io.fieldstream.space.NearestNeighbours;
import io.fieldstream.space.Space;
import io.fieldstream.table.InputException;
import io.fieldstream.table.RowReader;
import io.fieldstream.table.Text;
import io.fieldstream.window.Reading;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Where and when a file's readings lie, from a second pass that reads them as a replay would. */
final class Extent {
  private static final int MAX_SITES = 200_000;
  private static final int MAX_GAPS = 100_000;

  final DoubleSummaryStatistics[] axes;

  private final Set<List<Double>> sites = new LinkedHashSet<>();
  private final Map<String, NavigableSet<Long>> times = new HashMap<>();
  private int keptTimes;

  /** Reads with a provisional config whose bounds hold every possible position. */
  Extent(Path file, Config provisional) {
    axes =
        Stream.generate(DoubleSummaryStatistics::new)
            .limit(provisional.space().dimensions())
            .toArray(DoubleSummaryStatistics[]::new);
    RowMapper mapper = new RowMapper(provisional);
    boolean named = !provisional.input().sensor().isEmpty();
    List<String> problems = new ArrayList<>();
    RowReader.forEach(
        file,
        mapper.readingColumns(),
        row ->
            mapper
                .expand(row)
                .forEach(
                    one -> {
                      Outcome outcome = mapper.reading(one, System.currentTimeMillis());
                      if (outcome instanceof Outcome.Used used) {
                        add(used.reading(), named);
                      } else if (outcome instanceof Outcome.Rejected rejected
                          && problems.isEmpty()) {
                        problems.add(one.origin() + ": " + Text.printable(rejected.detail()));
                      }
                    }));
    if (sites.isEmpty()) {
      throw new InputException(
          "no row of "
              + file
              + " is usable with the columns guessed. "
              + String.join("", problems));
    }
  }

  private void add(Reading reading, boolean named) {
    for (int axis = 0; axis < axes.length; axis++) {
      axes[axis].accept(reading.position()[axis]);
    }
    List<Double> site = Arrays.stream(reading.position()).boxed().toList();
    if (sites.size() < MAX_SITES) {
      sites.add(site);
    }
    if (keptTimes < MAX_GAPS
        && times
            .computeIfAbsent(named ? reading.sensor() : site.toString(), unused -> new TreeSet<>())
            .add(reading.time())) {
      keptTimes++;
    }
  }

  int sites() {
    return sites.size();
  }

  /** The median time between a sensor's readings; empty if most sensors have only one. */
  Optional<Duration> interval() {
    long[] gaps =
        times.values().stream()
            .flatMapToLong(
                own ->
                    own.stream().skip(1).mapToLong(time -> time - requireNonNull(own.lower(time))))
            .sorted()
            .toArray();
    return gaps.length < Math.max(1, times.size() / 2)
        ? Optional.empty()
        : Optional.of(Duration.ofMillis(gaps[gaps.length / 2]));
  }

  /**
   * The median distance from a site to its sixth nearest, so that a first ring of that size has
   * pairs to work with.
   */
  double spacing(Space space) {
    double[] positions =
        sites.stream().flatMap(List::stream).mapToDouble(Double::doubleValue).toArray();
    Places places = new Places(sites.size(), positions, new double[0]);
    NearestNeighbours neighbours = new NearestNeighbours(space, positions);
    double[] distances =
        IntStream.iterate(0, i -> i < places.count(), i -> i + Math.max(1, places.count() / 500))
            .mapToDouble(
                i ->
                    Arrays.stream(neighbours.of(i, 6))
                        .mapToDouble(
                            j -> space.metric().between(places.position(i), places.position(j)))
                        .max()
                        .orElse(0))
            .sorted()
            .toArray();
    return distances[distances.length / 2] > 0 ? distances[distances.length / 2] : 1;
  }
}
