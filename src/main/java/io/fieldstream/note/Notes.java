package io.fieldstream.note;

import io.fieldstream.config.Config;
import io.fieldstream.config.FieldConfig;
import io.fieldstream.model.patch.Instruction;
import io.fieldstream.model.patch.Instruction.Action;
import io.fieldstream.window.Windows;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The notes that stand. Each holds for whole windows: all those that its time overlaps. What they
 * amount to does not depend on the order in which they were written.
 */
public final class Notes {
  public static final Notes NONE = new Notes(List.of(), new Windows.All());

  /** What a config needs in order to follow notes. */
  public static final String NEEDS = "field.model: learn, input.sensor and windows in time";

  private final List<Ruling> rulings;

  public Notes(Collection<Note> notes, Windows windows) {
    Map<String, List<Note>> repairs =
        notes.stream()
            .filter(note -> note.action() == Action.SERVICED)
            .collect(Collectors.groupingBy(Note::sensor));
    rulings =
        notes.stream()
            .map(
                note ->
                    new Ruling(
                        note.sensor(),
                        note.action(),
                        note.first(windows),
                        last(note, repairs.getOrDefault(note.sensor(), List.of()), windows),
                        note.variable(),
                        note.successor()))
            .distinct()
            .sorted(
                Comparator.comparingLong(Ruling::first)
                    .thenComparing(Ruling::sensor)
                    .thenComparing(Ruling::action)
                    .thenComparing(Ruling::variable)
                    .thenComparing(Ruling::successor)
                    .thenComparingLong(Ruling::last))
            .toList();
  }

  /** A mute that was given no end lasts until the sensor is next serviced. */
  private static long last(Note note, List<Note> repairs, Windows windows) {
    if (note.action() != Action.MUTE || note.to() != Note.NO_END) {
      return note.last(windows);
    }
    return repairs.stream()
        .filter(
            repair ->
                repair.from() >= note.from()
                    && (repair.variable().isEmpty() || repair.variable().equals(note.variable())))
        .mapToLong(repair -> windows.last(repair.from() - 1))
        .min()
        .orElse(Windows.END);
  }

  /** Whether a config follows notes. */
  public static boolean suit(Config config) {
    return config.field().filter(FieldConfig::learns).isPresent()
        && !config.input().sensor().isEmpty()
        && !(config.windows() instanceof Windows.All);
  }

  /** The sensors that the notes are about, sorted. */
  public List<String> sensors() {
    return rulings.stream().map(Ruling::sensor).distinct().sorted().toList();
  }

  /** What holds in a window, the oldest first. */
  public List<Ruling> inForce(long window) {
    return rulings.stream().filter(one -> one.first() <= window && window <= one.last()).toList();
  }

  /** The same for a lane of some variables. */
  public List<Instruction> inForce(long window, List<String> variables) {
    return inForce(window).stream()
        .flatMap(
            note ->
                IntStream.range(0, variables.size())
                    .filter(v -> note.covers(variables.get(v)))
                    .mapToObj(
                        v ->
                            new Instruction(
                                note.sensor(),
                                v,
                                note.action(),
                                note.first(),
                                note.last(),
                                note.successor())))
        .toList();
  }
}
