package io.fieldstream.separation;

import io.fieldstream.linalg.Dense;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * Identities that stay with sources from one window to the next, when their rank or sign changes.
 *
 * @param track each source's track
 * @param sign what to multiply each source by to continue its track, 1 or -1
 * @param unmixing the signed unmixing rows, one track after another: all that the next window needs
 */
public record Tracks(int[] track, int[] sign, double[] unmixing) {
  /**
   * Matches sources to the tracks they correlate with most on the present data, strongest match
   * first.
   *
   * @param previous the last window's {@link #unmixing}, or empty to start with tracks in rank
   *     order
   */
  public static Tracks follow(double[] previous, Sources sources) {
    DMatrixRMaj unmixing = sources.unmixing();
    int size = unmixing.numRows;
    DMatrixRMaj correlation =
        CommonOps_DDRM.mult(
            previous.length == 0 ? unmixing : DMatrixRMaj.wrap(size, size, previous),
            sources.mixing(),
            null);
    for (int row = 0; row < size; row++) {
      double length =
          Math.sqrt(Dense.dot(correlation.data, row * size, correlation.data, row * size, size));
      for (int column = 0; column < size; column++) {
        correlation.data[row * size + column] /= length;
      }
    }
    Tracks tracks = new Tracks(new int[size], new int[size], new double[size * size]);
    boolean[] taken = new boolean[size];
    for (int entry :
        IntStream.range(0, size * size)
            .boxed()
            .sorted(Comparator.comparingDouble(e -> -Math.abs(correlation.data[e])))
            .toList()) {
      int track = entry / size;
      int source = entry % size;
      if (!taken[track] && tracks.sign[source] == 0) {
        taken[track] = true;
        tracks.track[source] = track;
        tracks.sign[source] = correlation.data[entry] < 0 ? -1 : 1;
        Dense.addScaled(
            tracks.sign[source], unmixing.data, source * size, tracks.unmixing, track * size, size);
      }
    }
    return tracks;
  }
}
