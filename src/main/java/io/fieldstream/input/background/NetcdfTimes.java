package io.fieldstream.input.background;

import io.fieldstream.config.BackgroundConfig;
import io.fieldstream.input.netcdf.Netcdf;
import io.fieldstream.input.netcdf.TimeAxis;
import io.fieldstream.input.netcdf.Variable;
import io.fieldstream.input.table.Text;
import io.fieldstream.input.table.TimeParser;
import java.io.IOException;
import java.time.DateTimeException;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The times of a NetCDF variable's maps, with their bounds and their runs. */
final class NetcdfTimes {
  private static final String RUN = "forecast_reference_time";

  private final List<String> dimensions;
  private final int[] lengths;
  private final List<Source.Stamp> stamps = new ArrayList<>();

  /** Where each stamp lies among all the times, some of which may be missing. */
  private final List<Integer> offsets = new ArrayList<>();

  NetcdfTimes(Netcdf file, Variable data, BackgroundConfig wanted) throws IOException {
    List<Variable> fitting =
        file.variables().stream()
            .filter(other -> data.dimensions().containsAll(other.dimensions()))
            .toList();
    Optional<Variable> run =
        fitting.stream().filter(other -> TimeAxis.is(other) && isRun(other)).findFirst();
    Optional<Variable> valid =
        fitting.stream()
            .filter(
                other ->
                    wanted.time().isEmpty()
                        ? (TimeAxis.is(other) && !isRun(other)) || isWritten(other)
                        : other.name().equalsIgnoreCase(wanted.time().get(0)))
            .max(
                Comparator.comparing((Variable other) -> other.dimensions().size())
                    .thenComparing(other -> other.says("standard_name").equals("time"))
                    .thenComparing(
                        other -> other.name().equalsIgnoreCase("time") || other.isText()));
    if (valid.isEmpty() && !wanted.time().isEmpty()) {
      throw new IOException(
          Text.quote(data.name()) + " has no time called " + Text.quote(wanted.time().get(0)));
    }
    Optional<Variable> lead =
        valid.isPresent()
            ? Optional.empty()
            : fitting.stream()
                .filter(
                    other ->
                        other.says("standard_name").equals("forecast_period")
                            && !Double.isNaN(TimeAxis.millis(other.says("units"))))
                .findFirst();
    Variable clock = valid.or(() -> run).orElse(null);
    dimensions =
        data.dimensions().stream()
            .filter(
                along ->
                    clock != null
                        && (clock.dimensions().contains(along)
                            || lead.filter(found -> found.dimensions().contains(along))
                                .isPresent()))
            .toList();
    lengths = dimensions.stream().mapToInt(data::length).toArray();
    if (clock == null) {
      Optional<String> unread =
          data.dimensions().stream().filter(along -> along.equalsIgnoreCase("time")).findFirst();
      if (unread.isPresent()) {
        throw new IOException(
            Text.quote(unread.get()) + " needs units such as 'hours since 2024-01-01 00:00'");
      }
      stamps.add(new Source.Stamp(Source.NONE, Source.NONE, Source.NONE, Source.NONE));
      offsets.add(0);
      return;
    }
    long[] times = clock.isText() ? written(clock) : new TimeAxis(clock).times(clock);
    long[] runs = run.isPresent() ? new TimeAxis(run.get()).times(run.get()) : new long[0];
    double[] leads = lead.isPresent() ? lead.get().values() : new double[0];
    Variable edges =
        file.variable(clock.says("bounds")).filter(found -> lead.isEmpty()).orElse(null);
    long[] bounds =
        edges == null ? new long[0] : new TimeAxis(TimeAxis.is(edges) ? edges : clock).times(edges);
    int count = Arrays.stream(lengths).reduce(1, Math::multiplyExact);
    for (int offset = 0; offset < count; offset++) {
      Map<String, Integer> at = at(offset);
      int own = clock.offset(at);
      if (own >= times.length || times[own] == Source.NONE) {
        continue;
      }
      long time =
          times[own]
              + lead.map(
                      found ->
                          Math.round(
                              leads[found.offset(at)] * TimeAxis.millis(found.says("units"))))
                  .orElse(0L);
      boolean bounded =
          bounds.length == 2 * times.length
              && bounds[2 * own] != bounds[2 * own + 1]
              && Math.min(bounds[2 * own], bounds[2 * own + 1]) != Source.NONE;
      stamps.add(
          new Source.Stamp(
              time,
              bounded ? Math.min(bounds[2 * own], bounds[2 * own + 1]) : Source.NONE,
              bounded ? Math.max(bounds[2 * own], bounds[2 * own + 1]) : Source.NONE,
              run.map(found -> runs[found.offset(at)]).orElse(Source.NONE)));
      offsets.add(offset);
    }
    if (file.attributes().text("history").contains("deltat")) {
      shortenSpans();
    }
  }

  /** CDO takes the differences of running totals, but leaves their bounds from the run's start. */
  private void shortenSpans() {
    List<Source.Stamp> all = List.copyOf(stamps);
    if (all.size() < 2
        || all.get(0).from() == Source.NONE
        || all.stream().anyMatch(stamp -> stamp.from() != all.get(0).from())) {
      return;
    }
    for (int i = 0; i < all.size(); i++) {
      Source.Stamp own = all.get(i);
      long from = i > 0 ? all.get(i - 1).to() : 2 * own.to() - all.get(1).to();
      stamps.set(i, new Source.Stamp(own.time(), from, own.to(), own.run()));
    }
  }

  private static boolean isRun(Variable variable) {
    return variable.says("standard_name").equals(RUN)
        || variable.name().matches(RUN + "|reftime\\d*");
  }

  /** WRF writes its times out. */
  private static boolean isWritten(Variable variable) {
    return variable.isText() && variable.name().matches("(?i)times?");
  }

  private static long[] written(Variable clock) throws IOException {
    TimeParser parser = new TimeParser("", ZoneOffset.UTC);
    try {
      return clock.texts().stream()
          .mapToLong(text -> parser.parse(text.replace('_', 'T')))
          .toArray();
    } catch (DateTimeException e) {
      throw new IOException(Text.quote(clock.name()) + ": " + e.getMessage(), e);
    }
  }

  private Map<String, Integer> at(int offset) {
    Map<String, Integer> indices = new HashMap<>();
    int rest = offset;
    for (int d = lengths.length - 1; d >= 0; d--) {
      indices.put(dimensions.get(d), rest % lengths[d]);
      rest /= lengths[d];
    }
    return indices;
  }

  /** The dimensions along which the time changes. */
  List<String> dimensions() {
    return dimensions;
  }

  List<Source.Stamp> stamps() {
    return stamps;
  }

  /** A stamp's index along each of those. */
  Map<String, Integer> indices(int stamp) {
    return at(offsets.get(stamp));
  }
}
