package io.fieldstream.step.task;

import io.fieldstream.note.Notes;
import io.fieldstream.output.results.WindowLabel;
import java.util.OptionalLong;

/**
 * Why a window's results are being computed.
 *
 * @param learns whether memory and alerts take this window as the present. If not, a step's changes
 *     to its memory are dropped, but for its archive and what history has changed.
 * @param revision the number of the window's finals
 * @param latest whether no later window is waiting
 * @param drawsGrid whether the window's grid is to be published
 * @param oldestKept no window before this one can be revised; absent if none can
 * @param backgrounds only the split is given them, and it hands on those that a lane needs
 * @param notes the operator's, which go the same way
 */
public record Occasion(
    long window,
    WindowLabel label,
    boolean learns,
    int revision,
    boolean latest,
    boolean drawsGrid,
    OptionalLong oldestKept,
    BackgroundSource backgrounds,
    Notes notes) {
  public Occasion(
      long window,
      WindowLabel label,
      boolean learns,
      int revision,
      boolean latest,
      boolean drawsGrid,
      OptionalLong oldestKept) {
    this(
        window,
        label,
        learns,
        revision,
        latest,
        drawsGrid,
        oldestKept,
        BackgroundSource.NONE,
        Notes.NONE);
  }

  /** A window by itself, with all its results. */
  public Occasion(long window, WindowLabel label, boolean learns) {
    this(window, label, learns, 0, true, true, OptionalLong.empty());
  }

  /** Whether the window has closed for the first time, after later ones did. */
  public boolean isHistory() {
    return !learns && label.isFinal() && revision == 0;
  }

  public Occasion with(BackgroundSource source) {
    return new Occasion(
        window, label, learns, revision, latest, drawsGrid, oldestKept, source, notes);
  }

  public Occasion with(SideData side) {
    return with(side.notes()).with(side.backgrounds());
  }

  public Occasion with(Notes known) {
    return new Occasion(
        window, label, learns, revision, latest, drawsGrid, oldestKept, backgrounds, known);
  }
}
