package io.fieldstream.model.engine;

import io.fieldstream.faults.Floors;
import io.fieldstream.model.Bytes;
import io.fieldstream.model.Cadence;
import io.fieldstream.model.Tails;
import io.fieldstream.model.quality.DriftGauge;
import io.fieldstream.model.spatial.Weights;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;

/** What a track remembers of one variable, apart from its sensors and its epoch. */
final class VariableMemory {
  /** The errors that a record of tails follows. */
  private static final double TAIL_ERRORS = 4000;

  Floors floors = Floors.NONE;
  final DriftGauge gauge;

  /** Errors at a seat that was measured in the window before, and at one that was not. */
  Tails steps = new Tails();

  Tails returns = new Tails();

  /** The errors of the forecasts, by lead. */
  final NavigableMap<Integer, Tails> forecasts = new TreeMap<>();

  /** How a background corrects the forecasts, by lead. */
  final NavigableMap<Integer, Steering> steerings = new TreeMap<>();

  final Fusion fusion = new Fusion();
  final Vetting vetting = new Vetting();

  /** The weights by which non-detects are estimated. */
  Weights censoredWeights = Weights.NONE;

  /** Whether it is known to go below zero. */
  boolean signed;

  /** A running mean of the scale of the seats' maps; zero if it is not known. */
  double mapScale;

  /**
   * For windows that are fitted by themselves: their weights, and a running mean of their scale.
   */
  Weights weights = Weights.NONE;

  double loneScale;

  /**
   * The same windows' transform, and the running log-likelihood of the square root against none.
   */
  boolean rooted;

  double rootEvidence;

  VariableMemory(Cadence cadence) {
    gauge = new DriftGauge(cadence);
  }

  Tails forecast(int lead) {
    return forecasts.computeIfAbsent(lead, unused -> new Tails());
  }

  Steering steering(int lead) {
    return steerings.computeIfAbsent(lead, unused -> new Steering());
  }

  void fade() {
    steps.fade(TAIL_ERRORS);
    returns.fade(TAIL_ERRORS / 8);

    // The errors of one forecast overlap those of the next, and so say less.
    forecasts.forEach((lead, tails) -> tails.fade(TAIL_ERRORS * Math.sqrt(lead) * 2));
  }

  void write(Bytes.Writer out) {
    out.putDouble(floors.resolution()).putDouble(floors.spread()).putDouble(floors.usualError());
    gauge.write(out);
    steps.write(out);
    returns.write(out);

    out.putList(
        List.copyOf(forecasts.entrySet()),
        entry -> entry.getValue().write(out.putInt(entry.getKey())));
    weights.write(out);
    out.putFlag(signed)
        .putDouble(mapScale)
        .putDouble(loneScale)
        .putFlag(rooted)
        .putDouble(rootEvidence);
    fusion.write(out);
    vetting.write(out);
    censoredWeights.write(out);
    out.putList(
        List.copyOf(steerings.entrySet()),
        entry -> entry.getValue().write(out.putInt(entry.getKey())));
  }

  void read(Bytes.Reader in) {
    floors = new Floors(in.getDouble(), in.getDouble(), in.getDouble(), 0);
    gauge.read(in);
    steps = new Tails(in);
    returns = new Tails(in);

    for (int left = in.getInt(); left > 0; left--) {
      forecasts.put(in.getInt(), new Tails(in));
    }
    weights = Weights.read(in);
    signed = in.getFlag();
    mapScale = in.getDouble();
    loneScale = in.getDouble();
    rooted = in.getFlag();
    rootEvidence = in.getDouble();
    fusion.read(in);
    vetting.read(in);
    censoredWeights = Weights.read(in);
    for (int left = in.getInt(); left > 0; left--) {
      steerings.put(in.getInt(), new Steering(in));
    }
  }
}
