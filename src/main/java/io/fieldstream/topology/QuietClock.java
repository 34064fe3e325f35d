package io.fieldstream.topology;

import io.fieldstream.window.Windows;
import io.fieldstream.wire.Message;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Decides what event time a quiet input partition may move on to. It counts only time that it has
 * itself seen pass, so a restart counts for nothing.
 *
 * <p>A partition that stays quiet for the idle time while others are active follows the slowest of
 * them. When all have been quiet that long, time runs on at the wall clock's pace from the last
 * reading.
 */
final class QuietClock {
  /** A longer gap between steps was a stall of this task, not a silence of its partition. */
  private static final long LONGEST_STEP = 3000;

  private static final long STALE_AFTER = 10_000;

  private final long idle;
  private final Map<Integer, Heard> peers = new HashMap<>();
  private final int partitions;
  private boolean read;
  private boolean everRead;
  private long lastStep;
  private long quiet;
  private long quietWhileOthersActive;
  private boolean following;

  private record Heard(Message.Activity activity, long at) {}

  QuietClock(Duration idle, int partitions, long now) {
    this.idle = idle.toMillis();
    this.partitions = partitions;
    lastStep = now;
  }

  void sawReading() {
    read = true;
    everRead = true;
  }

  void hear(Message.Activity activity, long now) {
    peers.put(activity.partition(), new Heard(activity, now));
  }

  /** A partition that has read nothing since it started does not pass for an active one. */
  long quietMillis() {
    return everRead ? quiet : Math.max(quiet, idle / 4);
  }

  boolean isFollowing() {
    return following;
  }

  /**
   * Lets time pass.
   *
   * @param drained whether the partition is known to have nothing waiting
   * @return the event time to move on to, or {@link Windows#NONE}
   */
  long step(long now, boolean drained) {
    long elapsed = Math.max(0, Math.min(LONGEST_STEP, now - lastStep));
    lastStep = now;
    following = false;
    if (read || !drained) {
      read = false;
      quiet = 0;
      quietWhileOthersActive = 0;
      return Windows.NONE;
    }
    quiet += elapsed;
    List<Message.Activity> heard =
        peers.values().stream()
            .filter(peer -> now - peer.at < STALE_AFTER)
            .map(Heard::activity)
            .toList();
    List<Message.Activity> timed =
        heard.stream().filter(peer -> peer.latest() != Windows.NONE).toList();
    if (heard.size() < partitions) {
      return Windows.NONE;
    }
    if (quiet >= idle && heard.stream().allMatch(peer -> peer.quietMillis() >= idle)) {
      quietWhileOthersActive = 0;
      following = true;
      return runOn(timed);
    }
    // Gaps in a sparse feed count, up to a quarter of the idle time each; a longer one is a pause
    // of the whole feed.
    if (timed.stream().anyMatch(peer -> peer.quietMillis() < idle / 4)) {
      quietWhileOthersActive += elapsed;
    }
    following = quietWhileOthersActive >= idle;
    return following
        ? timed.stream()
            .filter(peer -> peer.quietMillis() < idle)
            .mapToLong(Message.Activity::latest)
            .min()
            .orElse(Windows.NONE)
        : Windows.NONE;
  }

  /**
   * Of partitions that fell quiet at about the same moment, the one furthest on has the last
   * reading.
   */
  private static long runOn(List<Message.Activity> timed) {
    long shortest = timed.stream().mapToLong(Message.Activity::quietMillis).min().orElse(0);
    return timed.stream()
        .filter(peer -> peer.quietMillis() <= shortest + LONGEST_STEP)
        .mapToLong(peer -> peer.latest() + shortest)
        .max()
        .orElse(Windows.NONE);
  }
}
