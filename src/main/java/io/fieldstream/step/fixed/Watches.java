package io.fieldstream.step.fixed;

import static java.util.Objects.requireNonNull;

import io.fieldstream.faults.Alert;
import io.fieldstream.faults.Fault;
import io.fieldstream.faults.Floors;
import io.fieldstream.faults.Motion;
import io.fieldstream.faults.SensorHistory;
import io.fieldstream.faults.SensorWatch;
import io.fieldstream.kriging.Transform;
import io.fieldstream.model.Cadence;
import io.fieldstream.model.quality.Withdrawal;
import io.fieldstream.output.results.Layer;
import io.fieldstream.step.task.LayerTraits;
import io.fieldstream.step.task.Memory;
import io.fieldstream.stored.Watch;
import io.fieldstream.stored.WatchedSensor;
import io.fieldstream.window.Readings;
import io.fieldstream.wire.Lists;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Under the fixed model, steps the watch on each of a variable's sensors through one window. */
public final class Watches {
  /** The section that has the histories of format version 1. */
  public static final String INHERITED = "sensor";

  private static final String SECTION = "watch";
  private static final String FLOORS = "floors";

  /** A silent sensor is not retired before this time, however short the windows. */
  private static final Duration AWAITED = Duration.ofDays(7);

  private record Watched(SensorWatch watch, double[] position) {}

  private final LayerTraits traits;
  private final Memory memory;
  private final Readings window;
  private final NavigableMap<String, Watched> sensors;

  /** The last sample with a value of each sensor that has one. */
  private final NavigableMap<String, Integer> reporting = new TreeMap<>();

  private final Floors floors;

  /**
   * Reads the window's values, which tells which sensors are stuck. A value that cannot be fitted,
   * such as a zero under a logarithm, counts too.
   *
   * @param present the samples that have a value
   * @param neighbours the nearest others of each of those, as indices into {@code present}
   */
  Watches(
      LayerTraits traits,
      Memory memory,
      Readings window,
      int[] present,
      IntFunction<int[]> neighbours) {
    this.traits = traits;
    this.memory = memory;
    this.window = window;
    sensors = load(memory, traits);
    double[] values = Arrays.stream(present).mapToDouble(i -> window.value(i, 0)).toArray();
    Floors earlier =
        memory
            .getNumbers(FLOORS)
            .map(numbers -> new Floors(numbers[0], numbers[1], numbers[2], 0))
            .orElse(Floors.NONE);
    floors = values.length == 0 ? earlier : earlier.seeing(values, traits.quantity());
    double[] before = new double[present.length];
    for (int k = 0; k < present.length; k++) {
      String sensor = window.sensor(present[k]);
      Watched known = sensors.get(sensor);
      SensorWatch watch = known == null ? new SensorWatch() : known.watch;
      sensors.put(sensor, new Watched(watch, window.position(present[k])));
      reporting.put(sensor, k);
      before[k] = watch.lastValue();
    }
    Motion[] motions = Motion.around(values, before, neighbours, traits.quantity(), floors);
    reporting.forEach(
        (sensor, k) -> watchOf(sensor).read(values[k], motions[k], floors, traits.rules()));
  }

  private SensorWatch watchOf(String sensor) {
    return requireNonNull(sensors.get(sensor)).watch;
  }

  private static NavigableMap<String, Watched> load(Memory memory, LayerTraits traits) {
    NavigableMap<String, Watched> sensors = new TreeMap<>();
    Memory inherited = memory.section(INHERITED);
    for (String sensor : inherited.names()) {
      WatchedSensor old = inherited.get(sensor, WatchedSensor.class).orElseThrow();
      sensors.put(
          sensor,
          new Watched(
              SensorWatch.of(history(old, traits.transform().orElse(Transform.NONE))),
              Lists.toArray(old.getPosition())));
      inherited.remove(sensor);
    }
    Memory section = memory.section(SECTION);
    for (String sensor : section.names()) {
      Watch known = section.get(sensor, Watch.class).orElseThrow();
      sensors.put(
          sensor,
          new Watched(
              SensorWatch.of(Lists.toArray(known.getNumbers())),
              Lists.toArray(known.getPosition())));
    }
    return sensors;
  }

  /** Version 1 kept values on the transformed scale. Twelve digits undo the rounding of that. */
  private static SensorHistory history(WatchedSensor old, Transform transform) {
    double value =
        transform == Transform.NONE
            ? old.getValue()
            : BigDecimal.valueOf(transform.invert(old.getValue()))
                .round(new MathContext(12))
                .doubleValue();
    return new SensorHistory(
        value,
        transform.invert(old.getExpected()),
        old.getScore(),
        old.getRepeats(),
        transform.invert(old.getLowestExpected()),
        transform.invert(old.getHighestExpected()),
        old.getTypicalError(),
        old.getBias(),
        old.getSeen(),
        old.getMissed(),
        old.getFaults());
  }

  /** Clears the alerts that the fixed model has left standing, and forgets its sensors. */
  public static List<Alert> withdrawAll(Memory memory, LayerTraits traits) {
    List<Alert> alerts = new ArrayList<>();
    load(memory, traits)
        .forEach(
            (sensor, known) -> {
              alerts.addAll(
                  known.watch.withdraw(sensor, known.position, Withdrawal.OTHER_MODEL.evidence()));
              memory.section(SECTION).remove(sensor);
            });
    return alerts;
  }

  Floors floors() {
    return floors;
  }

  /** The layer's samples whose sensors are stuck. */
  BitSet stuck(Layer layer) {
    BitSet stuck = new BitSet();
    IntStream.range(0, layer.indices().length)
        .filter(k -> watchOf(window.sensor(layer.indices()[k])).has(Fault.STUCK))
        .forEach(stuck::set);
    return stuck;
  }

  /**
   * Takes what the fit made of each sample, and gives the alerts that change.
   *
   * @param named whether a sensor's name means the same sensor in later windows. If not, it is only
   *     remembered until its alert has cleared.
   */
  List<Alert> judge(Layer layer, FixedFit fit, boolean named, Cadence cadence) {
    int count = layer.indices().length;
    double[] values = Arrays.stream(layer.indices()).mapToDouble(i -> window.value(i, 0)).toArray();
    double[] errors =
        IntStream.range(0, count)
            .mapToDouble(k -> traits.quantity().difference(values[k], fit.expected(k)))
            .toArray();
    // A sensor with several samples in the window is judged by its worst.
    NavigableMap<String, Integer> worst = new TreeMap<>();
    for (int k = 0; k < count; k++) {
      worst.merge(
          window.sensor(layer.indices()[k]),
          k,
          (a, b) -> Math.abs(fit.score(b)) > Math.abs(fit.score(a)) ? b : a);
    }
    worst.forEach(
        (sensor, k) ->
            watchOf(sensor)
                .judge(
                    values[k],
                    fit.expected(k),
                    errors[k],
                    fit.score(k),
                    fit.isGross(k),
                    false,
                    traits.rules()));
    Floors next = floors.erring(values, errors);
    memory.putNumbers(FLOORS, next.resolution(), next.spread(), next.usualError());
    List<Alert> alerts = new ArrayList<>();
    Memory section = memory.section(SECTION);
    sensors.forEach(
        (sensor, known) -> {
          if (!reporting.containsKey(sensor)) {
            known.watch.miss(traits.rules());
          }
          boolean awaited =
              named
                  && known.watch.isUnderAlert()
                  && known.watch.isRetired(traits.rules())
                  && known.watch.has(Fault.SILENT)
                  && known.watch.missed()
                      <= (long) cadence.windows(AWAITED, 0) + traits.rules().silentWindows();
          if (!awaited) {
            alerts.addAll(
                known.watch.announce(
                    sensor, known.position, traits.quantity(), traits.rules(), false));
          }
          if (named
              ? !awaited && known.watch.isRetired(traits.rules())
              : !known.watch.isUnderAlert()) {
            section.remove(sensor);
          } else {
            section.put(
                sensor, new Watch(Lists.of(known.watch.toNumbers()), Lists.of(known.position)));
          }
        });
    return alerts;
  }
}
