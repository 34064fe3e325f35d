package io.fieldstream.output.export;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fieldstream.config.Config;
import io.fieldstream.config.FieldConfig;
import io.fieldstream.output.raster.Frame;
import io.fieldstream.wire.Output;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * The frames that a report has room for. The window with the most samples is read first. Its size
 * then says how many others fit, and those are spread evenly.
 */
final class Selection {

  private static final long BYTES = 12_000_000;
  private static final long NUMBERS_READ = 2_000_000;
  private static final int NUMBERS_PER_SAMPLE = 8;

  /** A little over the default grid, which therefore stays whole. */
  private static final int CELLS_PER_FRAME = 17_000;

  private static final int CELLS_PER_WINDOW = 200_000;
  private static final int SENSORS_PER_FRAME = 5000;
  private static final int SENSORS_PER_WINDOW = 64_000;

  /** In the order of their windows. */
  final List<Frame> frames = new ArrayList<>();

  /** By lead, what the last window forecasts. The nearer leads have first call on the room. */
  final Map<Integer, List<Frame>> forecasts = new TreeMap<>();

  final List<String> windows;

  /** The window with the most samples; empty if there is no window. */
  final String fullest;

  /** Of the sensors that are not flagged, one in this many is kept. */
  final int stride;

  /** A larger grid is thinned to about this many cells. */
  final int mostCells;

  private final Map<String, Long> samples = new HashMap<>();
  private final Set<String> layers = new HashSet<>();
  private final Config config;
  private long mostSamples;

  Selection(Config config, ReportSource source) throws IOException {
    this.config = config;
    windows = source.windows();
    source.forEach(Output.FITS, this::count);
    int shares = Math.max(1, layers.size());
    mostCells = Math.min(CELLS_PER_FRAME, CELLS_PER_WINDOW / shares);
    long mostSensors = Math.min(SENSORS_PER_FRAME, SENSORS_PER_WINDOW / shares);
    stride = (int) (1 + Math.max(0, mostSamples - 1) / mostSensors);
    List<String> showable = source.showable();
    fullest =
        showable.stream()
            .reduce((a, b) -> samples.getOrDefault(b, 0L) > samples.getOrDefault(a, 0L) ? b : a)
            .orElse("");
    if (showable.isEmpty()) {
      return;
    }
    List<Frame> first = read(source, fullest);
    long bytes = first.stream().mapToLong(frame -> pack(frame, false).toString().length()).sum();
    long cells =
        config.field().flatMap(FieldConfig::grid).map(grid -> grid.places().count()).orElse(0);
    long numbers = (cells + NUMBERS_PER_SAMPLE * mostSamples) * shares;
    long room = Math.min(BYTES / (bytes + 1), Math.max(6, NUMBERS_READ / (numbers + 1)));
    for (int lead : config.following().leads().stream().limit(Math.max(1, room / 4)).toList()) {
      List<Frame> ahead = source.forecast(showable.get(showable.size() - 1), lead);
      ahead.forEach(frame -> frame.thinSensors(stride));
      forecasts.put(lead, ahead);
    }
    // With its interval, a forecast takes twice a window's room.
    room -= 2L * forecasts.size();
    int shown = (int) Math.max(1, Math.min(room, Math.min(Report.MOST_WINDOWS, showable.size())));
    double step = (showable.size() - 1.0) / Math.max(1, shown - 1);
    long replaced = shown == 1 || step == 0 ? 0 : Math.round(showable.indexOf(fullest) / step);
    for (int i = 0; i < shown; i++) {
      frames.addAll(i == replaced ? first : read(source, showable.get((int) Math.round(i * step))));
    }
    String last = showable.get(showable.size() - 1);
    if (!forecasts.isEmpty() && replaced == shown - 1 && !fullest.equals(last)) {
      frames.addAll(read(source, last));
    }
  }

  private void count(JsonNode fit) {
    layers.add(fit.path("variable").asText());
    long heard = fit.path("n").asLong() + fit.path("excluded").asLong();
    samples.merge(fit.path("windowStart").asText("all"), heard, Long::sum);
    mostSamples = Math.max(mostSamples, fit.path("n").asLong());
  }

  private List<Frame> read(ReportSource source, String window) throws IOException {
    List<Frame> found = source.frames(window);
    found.forEach(frame -> frame.thinSensors(stride));
    return found;
  }

  /** The intervals of a curve and of a forecast are drawn, and any other grid goes without. */
  ObjectNode pack(Frame frame, boolean isForecast) {
    ObjectNode json = frame.toJson(config, mostCells);
    if (!isForecast && json.path("grid").path("shape").size() > 1) {
      json.withObjectProperty("grid").remove(List.of("lower", "upper"));
    }
    return json;
  }
}
