package io.fieldstream.model.engine;

import io.fieldstream.faults.Floors;
import io.fieldstream.kriging.Quantity;
import io.fieldstream.model.Bytes;
import io.fieldstream.model.Columns;
import io.fieldstream.model.Site;
import io.fieldstream.model.epoch.Epoch;
import io.fieldstream.model.epoch.Past;
import io.fieldstream.model.quality.Watch;
import io.fieldstream.model.spatial.Weights;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Reads the memory of format version 2, which had running means for each site and no past windows.
 *
 * <p>A site had a lasting level, a recent mean and a last value. They become four past windows: the
 * last two mirrored about the level, and then those two. So the site keeps its level exactly, and
 * the windows differ from it as real ones do.
 */
final class Version2 {
  static final int WINDOWS = 4;

  /** The track counts as at most this old, so that it soon learns again from real windows. */
  private static final int MOST_TAKEN = 12;

  private Version2() {}

  static void restore(Chain chain, byte[] head, Map<String, byte[]> sites) {
    Track track = chain.track;
    VariableMemory memory = track.variables.get(0);
    Bytes.Reader in = new Bytes.Reader(head);
    int windows = in.getInt();
    track.taken = Math.min(MOST_TAKEN, windows);
    track.last = in.getLong();
    memory.weights = Weights.read(in);
    Weights.read(in);
    memory.floors = new Floors(in.getDouble(), in.getDouble(), in.getDouble(), 0);
    memory.rooted = in.getFlag();
    memory.rootEvidence = in.getDouble();
    List<double[]> series = new ArrayList<>();
    new TreeMap<>(sites)
        .forEach((sensor, bytes) -> series.add(site(track, sensor, new Bytes.Reader(bytes))));
    int[] ids = Columns.where(series.size(), i -> true);
    for (int t = 0; t < WINDOWS && windows >= 2 && track.setup.remembers(); t++) {
      int at = t;
      double[] values = Columns.of(ids.length, i -> series.get(i)[at]);
      byte[] kinds = new byte[ids.length];
      for (int i = 0; i < ids.length; i++) {
        kinds[i] = Double.isNaN(values[i]) ? Past.UNKNOWN : Past.MEASURED;
      }
      long window = track.last - WINDOWS + 1 + t;
      track.history.add(
          new History.Entry(
              new Past(
                  window,
                  ids,
                  new double[][] {values},
                  new byte[][] {kinds},
                  new int[] {ids.length},
                  new double[1][0]),
              List.of()));
      chain.savePast(window);
    }
    Relearning.learn(track);
    chain.saveEpoch(Epoch.NONE);
  }

  /** Adds a site to the roster, and returns its past. */
  private static double[] site(Track track, String sensor, Bytes.Reader in) {
    Member member = track.roster.add(new Site(sensor, in.getDoubles(), in.getDoubles()));
    Watch watch = Watch.of(in.getDoubles());
    member.watches[0] = watch;
    member.mobile = in.getFlag();
    int taken = in.getInt();
    in.getInt();
    double[] means = in.getDoubles();
    Quantity quantity = track.setup.variables().get(0).quantity();
    if (taken == 0 || quantity.isCircular() || (member.mobile && taken < 2)) {
      return Columns.filled(WINDOWS, Double.NaN);
    }
    double level = means[0];
    double[] past = {2 * level - means[2], 2 * level - means[1], means[1], means[2]};
    return Columns.of(WINDOWS, t -> quantity.confine(past[t]));
  }
}
