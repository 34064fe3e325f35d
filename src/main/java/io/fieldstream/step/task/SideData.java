package io.fieldstream.step.task;

import io.fieldstream.input.background.Backgrounds;
import io.fieldstream.model.Slice;
import io.fieldstream.note.Notes;

/** What a window's results depend on beside its readings. */
public record SideData(Notes notes, BackgroundSource backgrounds) {
  public static final SideData NONE = new SideData(Notes.NONE, BackgroundSource.NONE);

  /** The same, with some files' backgrounds wherever it has none. */
  public SideData over(Backgrounds files) {
    return new SideData(
        notes,
        (variable, window) -> {
          Slice slice = backgrounds.at(variable, window);
          return slice.isNone() ? files.at(variable, window).orElse(Slice.NONE) : slice;
        });
  }
}
