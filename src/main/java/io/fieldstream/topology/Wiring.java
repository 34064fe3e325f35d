package io.fieldstream.topology;

import io.fieldstream.config.Config;
import io.fieldstream.wire.Codec;
import java.time.Duration;
import java.util.function.Consumer;

/**
 * What the stages share.
 *
 * @param partitions the partitions of the readings topic, and the number of shards
 * @param live whether time moves with the readings, and open windows get provisional results
 * @param finite whether an end-of-input record closes every window
 * @param fitTimes receives how long each window's fits took
 */
public record Wiring(
    Config config,
    Codec codec,
    int partitions,
    boolean live,
    boolean finite,
    Backlog backlog,
    Consumer<Duration> fitTimes) {
  Topics topics() {
    return new Topics(config.name());
  }
}
