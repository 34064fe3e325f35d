package io.fieldstream.model.engine;

import io.fieldstream.faults.Alert;
import io.fieldstream.model.patch.Instruction;
import io.fieldstream.model.patch.Instruction.Action;
import io.fieldstream.model.patch.PatchWindow;
import io.fieldstream.model.quality.Watch;
import io.fieldstream.model.quality.Withdrawal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Applies a window's notes to a track. Readings that they leave out never reach it. */
final class Noted {
  private record Subject(String sensor, int variable) {}

  private final Map<Subject, Action> actions = new HashMap<>();
  private final Map<Integer, List<Alert>> withdrawn = new HashMap<>();

  /** Changes the roster, before it meets the window's rows. */
  Noted(Roster roster, List<Instruction> notes, long window) {
    for (Instruction note : notes) {
      actions.merge(
          new Subject(note.sensor(), note.variable()),
          note.action(),
          (a, b) -> a.compareTo(b) < 0 ? a : b);
      roster.find(note.sensor()).ifPresent(member -> apply(note, member, roster, window));
    }
    for (Instruction note : notes) {
      if (note.action() == Action.REPLACED) {
        roster.handOver(note.sensor(), note.successor());
      }
    }
  }

  private void apply(Instruction note, Member member, Roster roster, long window) {
    Watch watch = member.watches[note.variable()];
    if (watch == null) {
      return;
    }
    List<Alert> alerts = withdrawn.computeIfAbsent(note.variable(), unused -> new ArrayList<>());
    if (note.action() == Action.SERVICED && watch.since() < note.from()) {
      watch.withdraw(member.site, Withdrawal.SERVICED.evidence(), alerts);
      watch.service(window);
    } else if (note.action() == Action.REAL) {
      watch.withdraw(member.site, Withdrawal.REAL.evidence(), alerts);
    } else if (note.action().retires()) {
      boolean replaced = note.action() == Action.REPLACED;
      watch.withdraw(
          member.site, (replaced ? Withdrawal.REPLACED : Withdrawal.RETIRED).evidence(), alerts);
      if (replaced && roster.find(note.successor()).isEmpty()) {
        // A level that stood out was the old sensor's, so the new one must not inherit it.
        if (watch.standout() != 0) {
          watch.service(window);
        }
        watch.trust();
      } else {
        member.watches[note.variable()] = null;
      }
    }
  }

  /**
   * A past window's input as it would have been, had some notes been known when it was taken. It
   * changes the rows' values.
   */
  static PatchWindow amend(PatchWindow stored, long window, List<Instruction> notes) {
    List<Instruction> later =
        notes.stream()
            .filter(
                note ->
                    note.from() <= window && window <= note.to() && !stored.notes().contains(note))
            .toList();
    Set<Integer> pooled = Arrays.stream(stored.rowOfMember()).boxed().collect(Collectors.toSet());
    for (Instruction note : later) {
      for (int i = 0; i < stored.rows().size() && note.action().leavesOut(); i++) {
        if (stored.rows().get(i).site().sensor().equals(note.sensor()) && !pooled.contains(i)) {
          stored.rows().get(i).values()[note.variable()] = Double.NaN;
        }
      }
    }
    return stored.with(Stream.concat(stored.notes().stream(), later.stream()).toList());
  }

  /** Whether a sensor's reading is to be believed, whatever it is. */
  boolean isReal(Member member, int variable) {
    return !actions.isEmpty()
        && actions.get(new Subject(member.site.sensor(), variable)) == Action.REAL;
  }

  /** Whether a sensor's alerts rest: none is raised, and it is not missed. */
  boolean isExcused(Member member, int variable) {
    return !actions.isEmpty()
        && actions.getOrDefault(new Subject(member.site.sensor(), variable), Action.SERVICED)
            != Action.SERVICED;
  }

  /** The alerts of a variable that the notes have cleared. */
  List<Alert> withdrawn(int variable) {
    return withdrawn.getOrDefault(variable, List.of());
  }
}
