package io.fieldstream.runtime.direct;

import io.fieldstream.config.Config;
import io.fieldstream.config.FieldConfig;
import io.fieldstream.input.background.Backgrounds;
import io.fieldstream.input.table.Text;
import io.fieldstream.output.export.ReportSource;
import io.fieldstream.output.results.ResultList;
import io.fieldstream.output.results.WindowLabel;
import io.fieldstream.output.results.WindowSums;
import io.fieldstream.runtime.Timers;
import io.fieldstream.runtime.publish.Feed;
import io.fieldstream.runtime.publish.Period;
import io.fieldstream.runtime.publish.RowCounts;
import io.fieldstream.step.FitInput;
import io.fieldstream.step.FitStep;
import io.fieldstream.step.GatherStep;
import io.fieldstream.step.ModelChoice;
import io.fieldstream.step.SplitStep;
import io.fieldstream.step.task.Memory;
import io.fieldstream.step.task.Model;
import io.fieldstream.step.task.Occasion;
import io.fieldstream.step.task.SideData;
import io.fieldstream.step.task.StepOutput;
import io.fieldstream.step.task.Task;
import io.fieldstream.window.Readings;
import io.fieldstream.window.Windows;
import io.fieldstream.wire.Output;
import io.fieldstream.wire.Result;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Replays a feed on this process's own threads.
 *
 * <p>The calling thread makes each window's samples and splits them. Each lane's fits follow each
 * other on a pool, and so do the gathers and the writing, so several windows are under way at once.
 */
public final class DirectReplay implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(DirectReplay.class);

  /** The windows under way at once: at most so many, with about so many samples. */
  private static final int MOST_WINDOWS = 32;

  private static final int MOST_SAMPLES = 20_000;

  private final Config config;
  private final Path scratch;
  private final SideData side;
  private final ResultWriter writer;
  private final Spool spool;
  private final KeptMaps maps;
  private final Backgrounds backgrounds;
  private final SplitStep splitStep;
  private final FitStep fitStep;
  private final GatherStep gatherStep;
  private final ExecutorService pool;
  private final Memory ofSplit = new Memory(Map.of());
  private final Memory ofGather = new Memory(Map.of());
  private final Map<String, Memory> ofLanes = new HashMap<>();
  private final Map<String, CompletableFuture<?>> lanes = new HashMap<>();
  private final Deque<CompletableFuture<Void>> underWay = new ArrayDeque<>();
  private volatile double done;

  /**
   * Whether a config can be replayed so. The others have results that only the tile stage makes.
   */
  public static boolean suits(Config config) {
    List<Output> outputs = Output.of(config);
    return config.field().filter(FieldConfig::learns).isPresent()
        && !config.gathersTiles()
        && !outputs.contains(Output.BASIS)
        && !outputs.contains(Output.TILE_COVARIANCE);
  }

  public DirectReplay(
      Config config,
      Period period,
      Path scratch,
      ResultWriter writer,
      int threads,
      SideData given) {
    this.config = config;
    this.scratch = scratch;
    this.writer = writer;
    backgrounds = Backgrounds.open(config);
    spool = new Spool(config, period, scratch, writer::add);
    maps = new KeptMaps(config, scratch);
    Model model = ModelChoice.of(config);
    side = given.over(backgrounds);
    splitStep = new SplitStep(config, model);
    fitStep = new FitStep(model);
    gatherStep = new GatherStep(config, model);
    pool = Executors.newFixedThreadPool(threads, Timers.daemons("fieldstream-fit"));
  }

  /** Reads the feed, and returns what became of its rows. */
  public RowCounts read(Feed feed) {
    return spool.read(feed);
  }

  /**
   * Computes and writes every window.
   *
   * @param shown up to how many windows, spread evenly, will be looked at afterwards
   */
  public void compute(int shown) {
    NavigableSet<Long> windows = spool.windows();
    int longestEmpty = config.longestEmptyRun();
    double step = Math.max(1, (windows.size() - 1.0) / Math.max(1, shown - 1));
    long previous = Windows.NONE;
    int count = 0;
    int fullest = 0;
    for (long window : windows) {
      long gap = previous == Windows.NONE ? 0 : window - previous - 1;

      for (long empty = window - gap; empty < window && gap <= longestEmpty; empty++) {
        start(empty, new Readings(config.layout()), false, shown == Integer.MAX_VALUE);
      }
      Readings samples = spool.samples(window, scratch);
      boolean isShown =
          shown > 0
              && (Math.round(Math.round(count / step) * step) == count
                  || samples.size() > 1.02 * fullest);
      fullest = isShown ? Math.max(fullest, samples.size()) : fullest;
      start(window, samples, ++count == windows.size(), isShown);
      done = (double) count / windows.size();
      previous = window;
    }
    awaitAllBut(0);
  }

  /** The share of the windows that have been started. */
  public double done() {
    return done;
  }

  /** The results, with the grids of the shown windows drawn when they are asked for. */
  public ReportSource withMaps(ReportSource written) {
    return maps.over(written);
  }

  private void start(long window, Readings samples, boolean latest, boolean shown) {
    WindowLabel label = WindowLabel.of(config.windows(), window, true);
    Occasion occasion =
        new Occasion(
            window,
            label,
            true,
            0,
            latest,
            latest || !config.following().onDemand(),
            OptionalLong.empty());
    if (shown) {
      maps.show(occasion);
    }
    ResultList covariances = new ResultList();
    Optional<WindowSums> sums =
        config
            .covariance()
            .filter(unused -> samples.size() > 0)
            .map(unused -> WindowSums.of(samples, config));
    sums.ifPresent(
        known -> known.records(label, null, config.variables()).forEach(covariances::add));
    StepOutput split =
        attempt(
            occasion,
            "split",
            () ->
                splitStep.run(
                    occasion.with(side),
                    ofSplit,
                    samples.sorted(),
                    sums.stream().toList(),
                    List.of()),
            cause -> splitStep.failed(occasion, cause));
    List<CompletableFuture<StepOutput>> fits =
        split.tasks().stream().map(task -> fit(occasion, task)).toList();
    CompletableFuture<?> before =
        underWay.isEmpty() ? CompletableFuture.completedFuture(null) : underWay.getLast();
    underWay.add(
        CompletableFuture.allOf(
                Stream.concat(Stream.of(before), fits.stream())
                    .toArray(CompletableFuture<?>[]::new))
            .thenRunAsync(
                () ->
                    finish(
                        occasion,
                        List.of(covariances, split.results()),
                        fits.stream().map(CompletableFuture::join).toList(),
                        shown),
                pool));
    awaitAllBut(Math.min(MOST_WINDOWS, MOST_SAMPLES / (samples.size() + 1)));
  }

  private CompletableFuture<StepOutput> fit(Occasion occasion, Task task) {
    Memory memory = ofLanes.computeIfAbsent(task.lane(), unused -> new Memory(Map.of()));
    CompletableFuture<StepOutput> fitted =
        lanes
            .getOrDefault(task.lane(), CompletableFuture.completedFuture(null))
            .thenApplyAsync(
                unused ->
                    attempt(
                        occasion,
                        task.lane(),
                        () ->
                            withoutUnwantedMaps(
                                occasion, task, fitStep.run(occasion, memory, task)),
                        cause -> FitStep.failed(task.layer(), task.patch(), cause)),
                pool);
    lanes.put(task.lane(), fitted.thenRun(() -> {}));
    return fitted;
  }

  /** Puts the maps that are wanted on disk. Those of a large window would fill the heap. */
  private StepOutput withoutUnwantedMaps(Occasion occasion, Task task, StepOutput output) {
    if (maps.wants(occasion.window())) {
      output
          .results()
          .maps()
          .forEach((layer, atlas) -> maps.add(FitInput.of(occasion, layer, task.patch(), atlas)));
    }
    output.results().maps().clear();
    return output;
  }

  private void finish(
      Occasion occasion, List<ResultList> earlier, List<StepOutput> fits, boolean shown) {
    List<Task> tasks =
        fits.stream()
            .flatMap(fit -> fit.tasks().stream())
            .sorted(Comparator.comparing((Task task) -> task.lane()).thenComparing(Task::kind))
            .toList();
    StepOutput gathered =
        attempt(
            occasion,
            "gather",
            () -> gatherStep.run(occasion, ofGather, tasks),
            cause -> {
              StepOutput output =
                  gatherStep.failed(
                      occasion, tasks.stream().map(Task::layer).distinct().toList(), cause);
              gatherStep.addIncidents(occasion, ofGather, tasks, output);
              return output;
            });
    GatherStep.incidents(gathered.tasks())
        .forEach(
            incident ->
                gathered.results().add(new Result(Output.INCIDENTS, incident.getId(), incident)));
    List<ResultList> all = new ArrayList<>(earlier);
    fits.forEach(fit -> all.add(fit.results()));
    all.add(gathered.results());
    writer.add(occasion.window(), all, shown);
  }

  private static StepOutput attempt(
      Occasion occasion,
      String lane,
      Supplier<StepOutput> step,
      Function<String, StepOutput> failed) {
    try {
      return step.get();
    } catch (RuntimeException | OutOfMemoryError e) {
      String cause = StepOutput.explain(e);
      LOG.debug("A step failed", e);
      LOG.warn(
          "The results of {} for the window {} failed: {}",
          Text.quote(lane),
          occasion.label().key(),
          cause);
      return failed.apply(cause);
    }
  }

  private void awaitAllBut(int windows) {
    try {
      // Waiting for half at a time spares the threads most of their wake-ups.
      if (underWay.size() > windows) {
        CompletableFuture<Void> last = underWay.remove();
        while (underWay.size() > windows / 2) {
          last = underWay.remove();
        }
        last.join();
      }
    } catch (CompletionException e) {
      if (e.getCause() instanceof RuntimeException cause) {
        throw cause;
      }
      throw e;
    }
  }

  @Override
  public void close() throws IOException {
    pool.shutdownNow();
    try (spool;
        backgrounds) {
      maps.close();
    }
  }
}
