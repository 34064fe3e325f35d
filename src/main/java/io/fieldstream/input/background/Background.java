package io.fieldstream.input.background;

import static java.util.Objects.requireNonNull;

import io.fieldstream.config.BackgroundConfig;
import io.fieldstream.config.Config;
import io.fieldstream.input.netcdf.Netcdf;
import io.fieldstream.input.table.InputException;
import io.fieldstream.input.table.RowReader;
import io.fieldstream.input.table.Text;
import io.fieldstream.input.table.Unit;
import io.fieldstream.kriging.Quantity;
import io.fieldstream.model.Slice;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One variable's files, and the slices that they give. One thread at a time may use it. */
final class Background {
  private static final int KEPT_PICTURES = 4;
  private static final int KEPT_SLICES = 32;
  private static final int OPEN_FILES = 2;

  private record Taken(Source source, Conversion conversion, List<Frame> frames) {}

  private final BackgroundConfig wanted;
  private final Config config;
  private final Quantity quantity;
  private final Geometries geometries;
  private final Map<Path, Taken> files = new TreeMap<>();
  private final Map<Frame, Picture> pictures = new LinkedHashMap<>(16, 0.75f, true);
  private final Map<Long, Optional<Slice>> slices = new LinkedHashMap<>(16, 0.75f, true);
  private final Set<Path> open = new LinkedHashSet<>();
  private @Nullable Timeline timeline;

  Background(BackgroundConfig wanted, Config config) {
    this.wanted = wanted;
    this.config = config;
    quantity = config.quantities().get(config.variables().indexOf(wanted.variable()));
    geometries = new Geometries(config.space());
  }

  BackgroundConfig wanted() {
    return wanted;
  }

  Timeline timeline() {
    if (timeline == null) {
      timeline =
          new Timeline(
              files.values().stream().flatMap(taken -> taken.frames.stream()).toList(),
              config.windows(),
              quantity.summed(),
              wanted.marksEnd());
    }
    return timeline;
  }

  /** Takes a file in, in place of what it held before. If it is refused, nothing changes. */
  void take(Path file) {
    try {
      Source source =
          Netcdf.is(file)
              ? NetcdfSource.open(file, wanted, config, geometries)
              : TableSource.open(file, wanted, config, geometries);
      try {
        Taken taken = admit(file, source);
        drop(file);
        files.put(file, taken);
      } catch (IOException | RuntimeException e) {
        source.close();
        throw e;
      }
    } catch (IOException e) {
      throw refusal(file, e);
    }
  }

  private Taken admit(Path file, Source source) throws IOException {
    List<Source.Stamp> stamps = source.stamps();
    long first =
        stamps.stream()
            .mapToLong(Source.Stamp::time)
            .min()
            .orElseThrow(() -> new IOException("it has no times"));
    Taken other =
        files.entrySet().stream()
            .filter(entry -> !entry.getKey().equals(file))
            .map(Map.Entry::getValue)
            .findFirst()
            .orElse(null);
    if (other != null && (first == Source.NONE || other.frames.get(0).time() == Source.NONE)) {
      throw new IOException("a file without a time holds always, so it must be the only one");
    }
    if (other != null
        && quantity.unit().isEmpty()
        && wanted.unit().isEmpty()
        && !Unit.plain(source.unit()).equals(Unit.plain(other.source.unit()))) {
      throw new IOException(
          "it is in "
              + Text.quote(source.unit())
              + ", and other files in "
              + Text.quote(other.source.unit())
              + ". Give the sensors' unit as quantities."
              + wanted.variable()
              + ".unit");
    }
    List<Frame> frames =
        IntStream.range(0, stamps.size())
            .mapToObj(
                i ->
                    new Frame(
                        file,
                        i,
                        stamps.get(i),
                        stamps.get(i).run() == Source.NONE ? first : stamps.get(i).run()))
            .toList();
    if (frames.size() > 1
        && stamps.get(0).from() != Source.NONE
        && stamps.stream().allMatch(stamp -> stamp.from() == stamps.get(0).from())
        && stamps.get(0).to() != stamps.get(1).to()) {
      throw new IOException(
          "each of its times stands for all the time since the run began. Take the differences"
              + " first, with cdo deltat FILE out.nc");
    }
    try {
      // A file that is still being written lacks its end.
      source.read(stamps.size() - 1);
    } finally {
      source.rest();
    }
    return new Taken(source, Conversion.of(source.unit(), wanted, quantity), frames);
  }

  private InputException refusal(Path file, IOException cause) {
    return RowReader.failure("the background " + file, cause);
  }

  /** The times of a file's pictures; none if it was not taken. */
  List<Long> times(Path file) {
    Taken taken = files.get(file);
    return taken == null ? List.of() : taken.frames.stream().map(Frame::time).toList();
  }

  void drop(Path file) {
    Taken taken = files.remove(file);
    timeline = null;
    pictures.clear();
    slices.clear();
    open.remove(file);
    try {
      if (taken != null) {
        taken.source.close();
      }
    } catch (IOException e) {
      throw refusal(file, e);
    }
  }

  void close() {
    List.copyOf(files.keySet()).forEach(this::drop);
  }

  Optional<Slice> at(long window) {
    return keep(slices, window, KEPT_SLICES, this::combine);
  }

  private static <K, V> V keep(Map<K, V> kept, K key, int most, Function<K, V> make) {
    V value = kept.computeIfAbsent(key, make);
    if (kept.size() > most) {
      kept.remove(kept.keySet().iterator().next());
    }
    return value;
  }

  private Optional<Slice> combine(long window) {
    return Combination.of(timeline(), window, quantity.summed(), this::picture, this::isRate);
  }

  boolean isRate(Frame frame) {
    return requireNonNull(files.get(frame.file())).conversion.rate();
  }

  /** The unit as a file that was taken writes it. */
  String unit(Path file) {
    return requireNonNull(files.get(file)).source.unit();
  }

  Picture picture(Frame frame) {
    return keep(pictures, frame, KEPT_PICTURES, this::read);
  }

  private Picture read(Frame frame) {
    Taken taken = requireNonNull(files.get(frame.file()));
    try {
      open.remove(frame.file());
      open.add(frame.file());
      if (open.size() > OPEN_FILES) {
        Path oldest = open.iterator().next();
        open.remove(oldest);
        requireNonNull(files.get(oldest)).source.rest();
      }
      try {
        return taken.conversion.apply(taken.source.read(frame.index()));
      } catch (IOException e) {
        taken.source.rest();
        throw e;
      }
    } catch (IOException e) {
      throw refusal(frame.file(), e);
    }
  }
}
