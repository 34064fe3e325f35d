package io.fieldstream.step.products;

import io.fieldstream.avro.ScoreRecord;
import io.fieldstream.config.Config;
import io.fieldstream.config.Following;
import io.fieldstream.model.Bytes;
import io.fieldstream.model.engine.Score;
import io.fieldstream.output.results.ResultList;
import io.fieldstream.output.results.WindowLabel;
import io.fieldstream.step.task.Memory;
import io.fieldstream.step.task.Occasion;
import io.fieldstream.stored.RunningScore;
import io.fieldstream.wire.Lists;
import io.fieldstream.wire.Output;
import io.fieldstream.wire.Result;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * Adds up a variable's scores over the windows, and publishes them when no later window is waiting.
 */
final class RunningScores {
  /** Once this much time is scored, older windows count less and less. */
  private static final Duration MEMORY = Duration.ofDays(365);

  private static final int LEAST_WINDOWS = 120;
  private static final int EXAMPLES = 200;

  private final Config config;
  private final Memory memory;

  /** For each score, some predictions, each followed by its value. */
  private final Memory examples;

  private final String variable;

  RunningScores(Config config, Memory memory, String variable) {
    this.config = config;
    this.memory = memory.section("sums");
    examples = memory.section("examples");
    this.variable = variable;
  }

  private static String name(Score score) {
    return score.task.name().toLowerCase(Locale.ROOT).replace('_', '-') + "/" + score.lead;
  }

  /** Takes the scores of all a window's patches. */
  void add(Occasion occasion, List<Score> scores, ResultList results) {
    scores.stream()
        .collect(Collectors.groupingBy(RunningScores::name, TreeMap::new, Collectors.toList()))
        .forEach((name, own) -> add(occasion.window(), name, own));
    if (occasion.latest()) {
      memory
          .all(RunningScore.class)
          .forEach((name, running) -> publish(occasion, name, running, results));
    }
  }

  private void add(long window, String name, List<Score> patches) {
    Optional<RunningScore> known = memory.get(name, RunningScore.class);
    Score example = patches.get(Math.floorMod(window, patches.size()));
    Score sums =
        known.map(RunningScores::sums).orElseGet(() -> new Score(example.task, example.lead));
    long windows = known.map(RunningScore::getWindows).orElse(0L);
    int span = Following.cadence(config.windows()).windows(MEMORY, LEAST_WINDOWS);
    for (int k = 0; k < patches.size(); k++) {
      sums.add(k == 0 && windows >= span ? 1 - 1.0 / span : 1, patches.get(k));
    }
    // The examples are a reservoir sample, whose draws depend on the window alone.
    long slot =
        windows < EXAMPLES
            ? windows
            : new SplittableRandom(window).nextLong(Math.min(span + EXAMPLES, windows + 1));
    if (slot < EXAMPLES) {
      double[] pairs = examples.getNumbers(name).orElse(new double[0]);
      pairs = Arrays.copyOf(pairs, Math.max(pairs.length, 2 * (int) slot + 2));
      pairs[2 * (int) slot] = example.predicted;
      pairs[2 * (int) slot + 1] = example.measured;
      examples.putNumbers(name, pairs);
    }
    Bytes.Writer out = new Bytes.Writer();
    sums.write(out);
    memory.put(
        name,
        new RunningScore(
            out.toBuffer(), known.map(RunningScore::getFirstWindow).orElse(window), windows + 1));
  }

  private static Score sums(RunningScore running) {
    return Score.read(new Bytes.Reader(running.getSums()));
  }

  private void publish(Occasion occasion, String name, RunningScore running, ResultList results) {
    Score sums = sums(running);
    if (sums.task == Score.Task.FORECAST && !config.following().leads().contains(sums.lead)) {
      return;
    }
    double[] pairs = examples.getNumbers(name).orElse(new double[0]);
    double plain = Math.min(sums.plain, sums.secondPlain);
    ScoreRecord record =
        new ScoreRecord(
            config.windows().start(running.getFirstWindow()),
            occasion.label().end(),
            variable,
            name.substring(0, name.indexOf('/')),
            sums.lead,
            Math.round(sums.count),
            sums.sum / sums.count,
            sums.sizes / sums.count,
            Math.sqrt(sums.squares / sums.count),
            sums.inside / sums.count,
            sums.task == Score.Task.PLACE
                ? "the nearest sensor"
                : plain < sums.plain ? "the day before" : "the last value",
            plain / sums.count,
            sums.sizes < plain,
            Lists.view(pairs.length / 2, i -> pairs[2 * i]),
            Lists.view(pairs.length / 2, i -> pairs[2 * i + 1]));
    results.add(new Result(Output.SCORES, WindowLabel.escape(variable) + "/" + name, record));
  }
}
