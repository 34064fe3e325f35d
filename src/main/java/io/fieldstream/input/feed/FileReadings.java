package io.fieldstream.input.feed;

import io.fieldstream.config.Config;
import io.fieldstream.config.LocationsConfig;
import io.fieldstream.input.files.Part;
import io.fieldstream.input.table.Expectation;
import io.fieldstream.input.table.InputException;
import io.fieldstream.input.table.Row;
import io.fieldstream.input.table.Template;
import io.fieldstream.window.Location;
import io.fieldstream.window.Windows;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.LongConsumer;
import java.util.stream.Stream;

/** The outcomes of the rows of some tables: station lists first, then readings. */
public final class FileReadings {
  private static final int HEADERS_CHECKED = 20;

  private final Config config;
  private final RowMapper mapper;
  private final List<Part> lists = new ArrayList<>();
  private final List<Part> readings = new ArrayList<>();

  /** Sorts the tables by {@code input.skip} and {@code locations.from}. */
  public FileReadings(Config config, List<Part> givenLists, List<Part> others) {
    this.config = config;
    mapper = new RowMapper(config);
    List<Template> skip = config.input().arrangement().skip();
    List<Template> from = config.locations().map(LocationsConfig::from).orElse(List.of());
    givenLists.stream().filter(part -> isAmong(part, from)).forEach(lists::add);
    if (lists.isEmpty()) {
      lists.addAll(givenLists);
    }
    for (Part part : others) {
      if (isAmong(part, from)) {
        if (lists.stream().noneMatch(list -> list.source().equals(part.source()))) {
          lists.add(part);
        }
      } else if (!isAmong(part, skip)) {
        readings.add(part);
      }
    }
  }

  private static boolean isAmong(Part part, List<Template> names) {
    return names.stream().anyMatch(name -> name.matches(part.name()));
  }

  /** The tables that are read, in order. */
  public Stream<Part> parts() {
    return Stream.concat(lists.stream(), readings.stream());
  }

  /**
   * Looks at the first headers, so that a mistake shows before anything starts.
   *
   * @throws InputException if one lacks a column
   */
  public void checkHeaders() {
    if (!lists.isEmpty()) {
      checkHeaders(lists, mapper.locationColumns());
    }
    checkHeaders(readings, mapper.readingColumns());
  }

  private void checkHeaders(List<Part> parts, Expectation expected) {
    for (Part part : parts.subList(0, Math.min(HEADERS_CHECKED, parts.size()))) {
      try {
        if (part.kind() == Part.Kind.STORED) {
          part.read(expected, 0, bytes -> {}, row -> {});
        }
      } catch (InputException e) {
        throw parts.size() == 1
            ? e
            : new InputException(e.getMessage() + ". To leave it out, add its name to input.skip");
      }
    }
  }

  /** Passes on every row with its outcome; {@code progress} is told of the bytes read. */
  public void read(BiConsumer<Outcome, Row> sink, LongConsumer progress) {
    read(sink, sink, progress);
  }

  /** The same, with the rows of the station lists passed on apart. */
  public void read(
      BiConsumer<Outcome, Row> listSink, BiConsumer<Outcome, Row> sink, LongConsumer progress) {
    Map<String, List<Location>> stations = new HashMap<>();
    boolean hasInstruments = !config.input().instrument().isEmpty() && !lists.isEmpty();
    BiConsumer<Outcome, Row> placing =
        !hasInstruments ? sink : (outcome, row) -> sink.accept(placed(outcome, row, stations), row);
    for (Part part : lists) {
      part.read(
          mapper.locationColumns(),
          Long.MAX_VALUE,
          progress,
          row ->
              mapper
                  .expandLocations(row)
                  .forEach(
                      one ->
                          listSink.accept(
                              hasInstruments
                                  ? placed(mapper.location(one), one, stations)
                                  : mapper.location(one),
                              one)));
    }
    readings.forEach(part -> read(part, placing, progress));
  }

  /** A list knows the station and not its instruments, so their readings are placed here. */
  private Outcome placed(Outcome outcome, Row row, Map<String, List<Location>> stations) {
    if (outcome instanceof Outcome.Located one) {
      stations
          .computeIfAbsent(one.location().sensor(), id -> new ArrayList<>())
          .add(one.location());
    } else if (outcome instanceof Outcome.Used used && !used.reading().isPlaced()) {
      long time = used.reading().time();
      return stations.getOrDefault(mapper.station(row), List.of()).stream()
          .filter(location -> time == Windows.NONE || location.since() <= time)
          .reduce((earlier, later) -> later.since() >= earlier.since() ? later : earlier)
          .<Outcome>map(
              at -> new Outcome.Used(at.place(used.reading(), config.layout()), used.dropped()))
          .orElse(outcome);
    }
    return outcome;
  }

  private void read(Part part, BiConsumer<Outcome, Row> sink, LongConsumer progress) {
    Map<String, String> names = namesOf(part);
    boolean localTimes =
        !config.input().time().isEmpty() && config.input().times().hasClockChanges();
    RepeatedHour hours = new RepeatedHour();
    part.read(
        mapper.readingColumns(),
        Long.MAX_VALUE,
        progress,
        row -> {
          for (Row one : mapper.expand(row.with(names))) {
            Outcome outcome = mapper.reading(one, System.currentTimeMillis());
            if (localTimes && outcome instanceof Outcome.Used used) {
              long repeat = mapper.repeatsAfter(one, used.reading());
              outcome = new Outcome.Used(hours.resolve(used.reading(), repeat), used.dropped());
            }
            sink.accept(outcome, one);
          }
        });
  }

  /** What a part's name adds to its rows; nothing if the config has no use for it. */
  private Map<String, String> namesOf(Part part) {
    if (!mapper.usesOuterNames()) {
      return Map.of();
    }
    Map<String, String> names = new HashMap<>(part.names());
    config
        .input()
        .arrangement()
        .fileName()
        .ifPresent(
            pattern -> {
              if (!pattern.matches(part.stem())) {
                throw new InputException(
                    part.source()
                        + ": without its extension, its name does not match input.file-name, "
                        + pattern);
              }
              names.putAll(pattern.partsOf(part.stem()));
            });
    return names;
  }
}
