package io.fieldstream.input.background;

import io.fieldstream.input.netcdf.TimeAxis;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;

/** One file's values of one variable, which are read a time at a time. */
interface Source extends Closeable {
  /** In place of a time that a file does not give. */
  long NONE = TimeAxis.NONE;

  /**
   * When a picture holds.
   *
   * @param time {@link #NONE} if the file has no time, and so holds always
   * @param from the start of the span that it stands for, or {@link #NONE}
   * @param to the end of that span
   * @param run when the model's run began, or {@link #NONE}
   */
  record Stamp(long time, long from, long to, long run) {}

  List<Stamp> stamps();

  /** The unit as the file writes it, or empty. */
  String unit();

  /** The picture of one of the stamps, in that unit. */
  Picture read(int stamp) throws IOException;

  /** Lets go of the open file, until it is next read. */
  void rest() throws IOException;
}
