package io.fieldstream.model.epoch;

import io.fieldstream.faults.Floors;
import io.fieldstream.model.Columns;
import io.fieldstream.model.Setup;
import io.fieldstream.model.filter.Channel;
import io.fieldstream.model.filter.Predictor;
import io.fieldstream.model.filter.State;
import io.fieldstream.model.spatial.Weights;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Learns an epoch from a lane's past. */
public final class Learner {
  /** A window's weight falls by a factor of e over this many later ones. */
  private static final double MEMORY_WINDOWS = 1000;

  /** The past that is learned from has about this many values, within some bounds on its length. */
  private static final int VALUES = 150_000;

  private static final int FEWEST_WINDOWS = 720;
  private static final int MOST_WINDOWS = 4000;

  /**
   * What learning one variable starts from.
   *
   * @param candidates in the rising order of their ids
   * @param signed whether the variable is known to go below zero
   */
  public record Start(
      List<Candidate> candidates,
      boolean signed,
      Floors floors,
      Weights levels,
      Weights departures,
      Weights errors) {}

  /** An epoch, and the state that it starts from, in which nothing is uncertain yet. */
  public record Learned(Epoch epoch, State state) {}

  private Learner() {}

  /** How many past windows to learn from, for a state of some size. */
  public static int windowsFor(int entries) {
    return Math.max(FEWEST_WINDOWS, Math.min(MOST_WINDOWS, VALUES / Math.max(1, entries)));
  }

  /**
   * Learns.
   *
   * @param past at least two windows, the oldest first
   * @param starts one for each variable
   */
  public static Learned learn(Setup setup, long first, List<Past> past, List<Start> starts) {
    int length = past.size();
    double[] weights = Columns.of(length, t -> StrictMath.exp((t + 1 - length) / MEMORY_WINDOWS));
    Map<Integer, VariablePast> variables = new TreeMap<>();
    List<Series> series = new ArrayList<>();
    List<Channel> channels = new ArrayList<>();
    for (int v = 0; v < starts.size(); v++) {
      Attendance attendance = Attendance.of(v, starts.get(v).candidates(), past);
      if (!attendance.seats().isEmpty()) {
        VariablePast own =
            new VariablePast(
                setup, setup.variables().get(v), attendance, starts.get(v).signed(), weights);
        variables.put(v, own);
        for (Series one : own.series) {
          channels.add(new Channel(series.stream().mapToInt(Series::count).sum(), one.count()));
          series.add(one);
        }
      }
    }
    if (series.isEmpty()) {
      return new Learned(
          new Epoch(first, setup.signature(), length, List.of(), List.of(), new double[0]),
          State.NONE);
    }
    Dynamics dynamics =
        new Dynamics(
            setup.cadence(),
            series,
            channels,
            past.stream().mapToLong(Past::window).toArray(),
            weights);
    Dynamics.Learned step = dynamics.learn(1);
    List<Predictor> predictors = new ArrayList<>(List.of(step.predictor()));
    setup.leads().stream()
        .filter(lead -> lead > 1)
        .forEach(lead -> predictors.add(dynamics.learn(lead).predictor()));

    double[] counts = Arrays.copyOfRange(weights, 1, length);
    List<ChannelErrors> errors = new ArrayList<>();
    List<Seating> seatings = new ArrayList<>();
    variables.forEach(
        (v, own) -> {
          int offset = channels.get(errors.size()).offset();
          for (Series one : own.series) {
            Channel channel = channels.get(errors.size());
            errors.add(
                new ChannelErrors(
                    one,
                    Arrays.copyOfRange(step.errors(), channel.offset(), channel.end()),
                    Arrays.copyOfRange(dynamics.gains, channel.offset(), channel.end()),
                    own.ground.arrangement(),
                    counts,
                    starts.get(v).errors()));
          }
          seatings.add(
              own.seat(v, offset, errors.get(errors.size() - 1).weights, starts.get(v), past));
        });
    double[] precision = ErrorCovariance.precision(errors, channels, counts);
    double[] scales =
        Columns.of(
            errors.size(),
            c ->
                Columns.mean(
                    Arrays.copyOfRange(errors.get(c).scales, Math.max(0, length - 5), length - 1)));
    return new Learned(
        new Epoch(first, setup.signature(), length, seatings, predictors, precision),
        dynamics.state(scales));
  }
}
