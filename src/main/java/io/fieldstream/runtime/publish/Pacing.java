package io.fieldstream.runtime.publish;

import io.fieldstream.config.Config;
import io.fieldstream.input.feed.Outcome;
import io.fieldstream.input.feed.Spare;
import io.fieldstream.runtime.DiskSorter;
import io.fieldstream.runtime.Folder;
import io.fieldstream.runtime.RunException;
import io.fieldstream.runtime.Timers;
import io.fieldstream.window.Reading;
import io.fieldstream.window.Windows;
import io.fieldstream.wire.Packer;
import io.fieldstream.wire.Source;
import io.fieldstream.wire.Unpacker;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ScheduledExecutorService;

/** Feeds in the order, and at the pace, of their event times. */
public final class Pacing {
  private Pacing() {}

  /**
   * A feed with its readings in time order, as a live processor needs them. Archives are usually
   * sorted by station.
   */
  public static Feed sorted(Feed feed, Config config, Folder scratch) {
    return sink -> {
      try (DiskSorter sorter = new DiskSorter(scratch)) {
        feed.read(
            (outcome, source) -> {
              if (outcome instanceof Outcome.Used used) {
                Packer out = new Packer().putReading(used.reading()).putText(source.origin());
                source
                    .spare()
                    .others()
                    .forEach((name, value) -> out.putText(name).putDouble(value));
                sorter.add(
                    ByteBuffer.allocate(8).putLong(used.reading().time() ^ Long.MIN_VALUE).array(),
                    out.toBytes());
              } else {
                sink.accept(outcome, source);
              }
            });
        List<String> names = config.valueNames();
        sorter.forEach(
            (key, bytes) -> {
              Unpacker in = new Unpacker(bytes);
              Reading reading = in.getReading();
              String origin = in.getText();
              Map<String, Double> others = new LinkedHashMap<>();
              while (in.hasMore()) {
                others.put(in.getText(), in.getDouble());
              }
              sink.accept(
                  new Outcome.Used(reading),
                  Source.of(reading, names, () -> origin).with(Spare.of(others)));
            });
      } catch (IOException e) {
        throw new RunException("cannot sort on disk", e);
      }
    };
  }

  /**
   * A feed that holds each reading of a period back until its time, with event time running {@code
   * speed} times as fast as the wall clock.
   */
  public static Feed paced(Feed feed, double speed, Period period) {
    return sink -> {
      long[] start = {Windows.NONE, 0};
      feed.read(
          (outcome, source) -> {
            if (outcome instanceof Outcome.Used used
                && used.reading().time() != Windows.NONE
                && period.contains(used.reading().time())) {
              if (start[0] == Windows.NONE) {
                start[0] = used.reading().time();
                start[1] = System.nanoTime();
              }
              Timers.sleep(
                  Duration.ofNanos(
                      (long)
                          ((used.reading().time() - start[0]) * 1e6 / speed
                              - (System.nanoTime() - start[1]))));
            }
            sink.accept(outcome, source);
          });
    };
  }

  /** Sends a feed, never keeping a reading waiting for its batch to fill for more than a moment. */
  public static void stream(Feed feed, Publisher publisher) {
    ScheduledExecutorService timer =
        Timers.repeat("fieldstream-flush", Duration.ofMillis(100), publisher::flush);
    try {
      feed.read(publisher::accept);
    } finally {
      timer.shutdown();
    }
  }
}
