package io.fieldstream.covariance;

import java.util.Arrays;

/**
 * Every channel's sums, and those of the samples paired with themselves. They are whole after
 * {@link #flush}.
 */
final class RunningSums {
  private static final double[] NOTHING = {};

  final ChannelSums[] channels;

  private final ChannelSums self;
  private final RowBuffer withPartners;
  private final RowBuffer withDegrees;
  private final RowBuffer withSigns;
  private final double[] sign = new double[1];
  private long samples;

  RunningSums(int variables, int channelCount) {
    channels = new ChannelSums[channelCount];
    Arrays.setAll(channels, channel -> new ChannelSums(variables));
    self = new ChannelSums(variables);
    withPartners =
        new RowBuffer(
            variables * (1 + channelCount),
            (columns, rows) -> {
              for (int c = 0; c < channelCount; c++) {
                channels[c].addPartners(columns, rows, variables * (1 + c));
              }
            });
    withDegrees =
        new RowBuffer(
            variables + channelCount,
            (columns, rows) -> {
              for (int c = 0; c < channelCount; c++) {
                channels[c].addDegrees(columns, rows, variables + c);
              }
            });
    withSigns =
        new RowBuffer(variables + 1, (columns, rows) -> self.addDegrees(columns, rows, variables));
  }

  /** Adds (sign 1) or takes out (sign -1) the sample whose values start at an offset. */
  void addSample(double[] values, int offset, int newSign) {
    samples += newSign;
    sign[0] = newSign;
    withSigns.add(values, offset, sign);
  }

  void addPartners(double[] values, int offset, double[] partners) {
    withPartners.add(values, offset, partners);
  }

  /** Adds the sample whose values, and then degrees, start at an offset. */
  void addDegrees(double[] record, int offset) {
    withDegrees.add(record, offset, NOTHING);
  }

  void flush() {
    withPartners.flush();
    withDegrees.flush();
    withSigns.flush();
  }

  PairSums selfPairs() {
    return self.asSelfPairs(samples);
  }
}
