package io.fieldstream.step.learned;

import io.fieldstream.config.Config;
import io.fieldstream.config.FieldConfig;
import io.fieldstream.config.Following;
import io.fieldstream.kriging.Trend;
import io.fieldstream.model.Setup;
import io.fieldstream.model.Slice;
import io.fieldstream.model.Variable;
import io.fieldstream.model.patch.Given;
import io.fieldstream.model.patch.Instruction;
import io.fieldstream.model.patch.PatchWindow;
import io.fieldstream.model.patch.Sizes;
import io.fieldstream.model.patch.Splitter;
import io.fieldstream.output.results.ResultList;
import io.fieldstream.step.task.LayerSamples;
import io.fieldstream.step.task.LayerTraits;
import io.fieldstream.step.task.Memory;
import io.fieldstream.step.task.Occasion;
import io.fieldstream.step.task.Task;
import io.fieldstream.stored.Learned;
import io.fieldstream.stored.LearnedPatch;
import io.fieldstream.stored.TaskKind;
import io.fieldstream.window.Readings;
import io.fieldstream.window.Windows;
import io.fieldstream.wire.Stored;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Deals a window out to the learned model's lanes: a task for each patch and group of variables.
 */
final class Lanes {
  /**
   * Variables inform each other in groups of up to this many channels, so that cost stays linear.
   */
  private static final int MOST_CHANNELS = 4;

  private static final String LAYOUT = "layout";
  private static final String HANDED_OVER = "handed-over";

  /** The layout is stored in pieces, since a million sensors have thousands of cells. */
  private static final int PIECE_BYTES = Stored.BATCH_BYTES / 2;

  private final Config config;
  private final Optional<Calibrations> calibrations;

  Lanes(Config config) {
    this.config = config;
    calibrations = config.marks().calibration().map(wanted -> new Calibrations(config, wanted));
  }

  /** What the model is told of a lane with some layers. */
  Setup setup(List<String> layers) {
    FieldConfig field = config.field().orElseThrow();
    List<LayerTraits> traits = layers.stream().map(layer -> LayerTraits.of(config, layer)).toList();
    boolean measured = traits.get(0).isMeasured();
    return new Setup(
        config.space(),
        traits.stream()
            .map(one -> new Variable(one.quantity(), one.transform(), one.rules()))
            .toList(),
        Following.cadence(config.windows()),
        field.trend().equals(Optional.of(Trend.LINEAR)),
        field.excludeFlagged(),
        remembers(),
        measured && field.following().hindsight(),
        measured ? field.following().leads() : List.of());
  }

  private boolean remembers() {
    return !config.input().sensor().isEmpty() && !(config.windows() instanceof Windows.All);
  }

  /**
   * Whether variables share lanes. They do not without time, nor in a folder of format version 2,
   * whose memory lies in a lane for each.
   */
  private boolean areJoint(Memory memory) {
    return remembers()
        && memory
            .section("layer")
            .section(config.variables().get(0))
            .section(LAYOUT)
            .names()
            .isEmpty();
  }

  /** The tasks of all the variables. */
  List<Task> splitVariables(Occasion occasion, Memory memory, Readings window, ResultList results) {
    LaneRows.Corrector corrector =
        (variable, leftOut) ->
            calibrations
                .filter(unused -> config.marks().corrects(variable))
                .map(known -> known.correct(occasion, memory, variable, window, leftOut, results));
    if (areJoint(memory)) {
      return splitJointly(occasion, memory, window, corrector);
    }
    List<Task> tasks = new ArrayList<>();
    for (int v = 0; v < config.variables().size(); v++) {
      String name = config.variables().get(v);
      split(
              occasion,
              memory.section("layer").section(name),
              List.of(name),
              window,
              v,
              Sizes.ALONE,
              corrector)
          .forEach((patch, input) -> tasks.add(new Task(name, patch, TaskKind.WORK, input)));
    }
    return tasks;
  }

  private List<Task> splitJointly(
      Occasion occasion, Memory memory, Readings window, LaneRows.Corrector corrector) {
    List<String> variables = config.variables();
    List<Task> tasks = new ArrayList<>();
    boolean handsOver = occasion.learns() && memory.getNumbers(HANDED_OVER).isEmpty();
    for (int from = 0, to = 0; from < variables.size(); from = to) {
      int channels = 0;
      while (to < variables.size() && channels + channels(to) <= MOST_CHANNELS) {
        channels += channels(to++);
      }
      String first = variables.get(from);
      split(
              occasion,
              memory.section("lanes").section(first),
              variables.subList(from, to),
              window,
              from,
              Sizes.inTime(channels),
              corrector)
          .forEach((patch, input) -> tasks.add(new Task(first, patch, TaskKind.WORK, input)));
      for (int v = from + 1; v < to && handsOver; v++) {
        tasks.add(
            new Task(
                variables.get(v),
                "",
                TaskKind.WORK,
                Stored.write(new LearnedPatch(ByteBuffer.allocate(0), 0L, List.of(), List.of()))));
      }
    }
    memory.putNumbers(HANDED_OVER);
    return tasks;
  }

  private int channels(int variable) {
    return config.quantities().get(variable).isCircular() ? 2 : 1;
  }

  /** The inputs of a source's lanes, by patch. */
  NavigableMap<String, byte[]> splitSource(Occasion occasion, Memory memory, LayerSamples layer) {

    return split(
        occasion,
        memory,
        List.of(layer.name()),
        layer.samples(),
        0,
        remembers() ? Sizes.inTime(1) : Sizes.ALONE,
        (variable, leftOut) -> Optional.empty());
  }

  /** The inputs for some layers, whose values are the samples' from one column on. */
  private NavigableMap<String, byte[]> split(
      Occasion occasion,
      Memory memory,
      List<String> layers,
      Readings samples,
      int column,
      Sizes sizes,
      LaneRows.Corrector corrector) {
    List<Instruction> inForce =
        config.variables().contains(layers.get(0))
            ? occasion.notes().inForce(occasion.window(), layers)
            : List.of();
    LaneRows taken = LaneRows.of(config, layers, samples, column, inForce, corrector);
    List<Given> givens =
        IntStream.range(0, layers.size())
            .mapToObj(v -> new Given(backgrounds(occasion, layers.get(v)), taken.doubts().get(v)))
            .toList();
    long[] unusable = taken.unusable();
    Memory pieces = memory.section(LAYOUT);
    Splitter.Split split =
        new Splitter(
                config.space(), setup(layers).variables(), sizes, taken.rows(), samples.size() == 0)
            .split(load(pieces));
    save(pieces, split.layout());
    NavigableMap<String, byte[]> inputs = new TreeMap<>();
    for (PatchWindow patch : split.patches()) {
      List<Long> counts =
          inputs.isEmpty()
              ? Arrays.stream(unusable).boxed().toList()
              : Collections.nCopies(unusable.length, 0L);
      // The first patch has the fixed model's lane, so that it can clear that model's alerts.
      inputs.put(
          patch.cell().name() == 0 ? "" : "p" + patch.cell().name(),
          Stored.write(
              new LearnedPatch(
                  ByteBuffer.wrap(patch.with(inForce).given(givens).toBytes()),
                  0L,
                  layers,
                  counts)));
    }
    return inputs;
  }

  /** A layer's background in a window, and in those that it forecasts. */
  private NavigableMap<Integer, Slice> backgrounds(Occasion occasion, String layer) {
    NavigableMap<Integer, Slice> slices = new TreeMap<>();
    slices.put(0, occasion.backgrounds().at(layer, occasion.window()));
    config
        .following()
        .leads()
        .forEach(
            lead -> slices.put(lead, occasion.backgrounds().at(layer, occasion.window() + lead)));
    slices.values().removeIf(Slice::isNone);
    return slices;
  }

  private static byte[] load(Memory pieces) {
    ByteArrayOutputStream layout = new ByteArrayOutputStream();
    pieces
        .all(Learned.class)
        .values()
        .forEach(piece -> layout.writeBytes(Stored.bytes(piece.getContent())));
    return layout.toByteArray();
  }

  /** A layout never shrinks, so no piece is left over. */
  private static void save(Memory pieces, byte[] layout) {
    for (int from = 0; from < layout.length; from += PIECE_BYTES) {
      pieces.put(
          Integer.toString(1_000_000 + from / PIECE_BYTES),
          new Learned(ByteBuffer.wrap(layout, from, Math.min(PIECE_BYTES, layout.length - from))));
    }
  }
}
