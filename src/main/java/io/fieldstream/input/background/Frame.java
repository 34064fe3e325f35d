package io.fieldstream.input.background;

import java.nio.file.Path;
import java.util.Comparator;

/**
 * One picture of one file.
 *
 * @param index its place among the file's stamps
 * @param run when its run began; if the file does not say, the file's first time
 */
record Frame(Path file, int index, Source.Stamp stamp, long run) {
  /** Of two pictures of one time, the greater is used. */
  static final Comparator<Frame> PRECEDENCE =
      Comparator.comparingLong(Frame::run)
          .thenComparing(frame -> frame.file.getFileName())
          .thenComparing(Frame::file)
          .thenComparingInt(Frame::index);

  long time() {
    return stamp.time();
  }
}
