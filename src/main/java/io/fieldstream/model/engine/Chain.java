package io.fieldstream.model.engine;

import static java.util.Objects.requireNonNull;

import io.fieldstream.model.Bytes;
import io.fieldstream.model.epoch.Epoch;
import io.fieldstream.model.patch.Cell;
import io.fieldstream.model.patch.Instruction;
import io.fieldstream.model.patch.PatchWindow;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.LongStream;

/**
 * A run of windows that were taken in order, with the checkpoints that let any of them be taken
 * again. A lane has one for the present, and one for each load of older history.
 *
 * <p>It is kept as <i>blocks</i> of consecutive windows in one epoch. A block has the track as it
 * was before its first window, and each window's input. So a window is repeated from at most a
 * block's length of steps, while only one window in a block's length stores a whole track.
 */
final class Chain {
  private static final int BLOCK = 24;

  /** Up to this many empty steps cross a hole, after which the state has forgotten where it was. */
  static final int BRIDGE = 24;

  /** The windows from one to another, both included, and the first window of their epoch. */
  private record Block(long from, long to, long epoch) {}

  private final Lane lane;
  private final int number;
  private final NavigableMap<Long, Block> blocks = new TreeMap<>();
  Track track;

  Chain(Lane lane, int number) {
    this.lane = lane;
    this.number = number;
    track = new Track(lane.setup, this::storedPast);
  }

  private String name(String shelf, long window) {
    return shelf + "/" + number + "/" + window;
  }

  private Optional<History.Entry> storedPast(long window) {
    return History.Entry.of(lane.archive().get(name("past", window)), lane.setup);
  }

  private Epoch storedEpoch(long first) {
    return first == track.epoch.first()
        ? track.epoch
        : Epoch.of(lane.archive().get(name("epoch", first)), lane.setup);
  }

  /** A copy of a track of this chain, which can be changed freely. */
  Track fork(byte[] bytes) {
    return Track.of(bytes, lane.setup, this::storedEpoch, this::storedPast);
  }

  /** Takes the next window, and keeps what is needed to take it again. */
  List<Outcome> take(PatchWindow input, long window, int revision) {
    List<List<Outcome>> bridged = new ArrayList<>();
    for (long empty : bridge(track, window)) {
      bridged.add(keep(PatchWindow.empty(input.cell()), empty, -1));
    }
    List<Outcome> outcomes = keep(input, window, revision);
    for (int v = 0; v < outcomes.size(); v++) {
      // Hindsight may have settled earlier gaps on the way.
      for (List<Outcome> each : bridged) {
        each.get(v).sites().fills().stream()
            .filter(fill -> fill.looks() > 0)
            .forEach(outcomes.get(v).sites().fills()::add);
      }
    }
    return outcomes;
  }

  /** The empty windows that take a track to the one before some window. */
  static long[] bridge(Track track, long window) {
    return track.epoch.seatings().isEmpty()
        ? new long[0]
        : LongStream.range(Math.max(track.last + 1, window - BRIDGE), window).toArray();
  }

  private List<Outcome> keep(PatchWindow input, long window, int revision) {
    Epoch before = track.epoch;
    Relearning.before(track, input);
    saveEpoch(before);
    if (lane.isStored()) {
      Block last = blocks.isEmpty() ? null : blocks.lastEntry().getValue();
      boolean goesOn =
          last != null
              && last.to == window - 1
              && last.epoch == track.epoch.first()
              && window - last.from < BLOCK;
      Block block =
          new Block(last != null && goesOn ? last.from : window, window, track.epoch.first());
      blocks.put(block.from, block);
      if (lane.isRevisable() && !goesOn) {
        lane.archive().put(name("track", window), track.toBytes());
      }
      if (lane.isRevisable() && revision >= 0) {
        lane.archive().put(name("input", window), input.toBytes());
      }
    }
    List<Outcome> outcomes = Step.run(track, input, window, revision);
    savePast(window);
    before = track.epoch;
    Relearning.after(track);
    saveEpoch(before);
    return outcomes;
  }

  void savePast(long window) {
    if (lane.isStored()) {
      track
          .history
          .get(window)
          .ifPresent(entry -> lane.archive().put(name("past", window), entry.toBytes()));
    }
  }

  @SuppressWarnings("ReferenceEquality") // Learning gives a new object, and comparing two is slow.
  void saveEpoch(Epoch before) {
    if (lane.isStored() && track.epoch != before) {
      lane.archive().put(name("epoch", track.epoch.first()), track.epoch.toBytes());
    }
  }

  boolean has(long window) {
    Map.Entry<Long, Block> block = blocks.floorEntry(window);
    return block != null && window <= block.getValue().to && lane.isRevisable();
  }

  /**
   * Takes one of its windows again with another input, from what was known before it. Its gaps get
   * the hindsight of the windows that have come since.
   */
  Optional<List<Outcome>> revise(PatchWindow input, long window, int revision) {
    long from = checkpointFor(window, input.notes());
    byte[] checkpoint = lane.archive().get(name("track", from));
    if (checkpoint.length == 0) {
      return Optional.empty();
    }
    Track fork = fork(checkpoint);
    fork.hindsight.clear();
    for (long earlier = from; earlier < window; earlier++) {
      Step.run(
          fork,
          Noted.amend(storedInput(earlier, input.cell()), earlier, input.notes()),
          earlier,
          -1);
    }
    Relearning.before(fork, input);
    List<Outcome> outcomes = Step.run(fork, input, window, revision);
    for (long later = window + 1; fork.hindsight.follows(window) && has(later); later++) {
      Relearning.after(fork);
      PatchWindow next = Noted.amend(storedInput(later, input.cell()), later, input.notes());
      Relearning.before(fork, next);
      List<Outcome> after = Step.run(fork, next, later, -1);
      for (int v = 0; v < outcomes.size(); v++) {
        List<Filled> fills = outcomes.get(v).sites().fills();
        after.get(v).sites().fills().stream()
            .filter(fill -> fill.window() == window)
            .forEach(fill -> fills.replaceAll(old -> old.site().equals(fill.site()) ? fill : old));
      }
    }
    track.hindsight.revise(
        window,
        revision,
        (v, site) ->
            outcomes.get(v).sites().fills().stream()
                .anyMatch(
                    fill ->
                        fill.reading() != null
                            && fill.site().sensor().equals(site.sensor())
                            && Double.isNaN(fill.measured())));
    return Optional.of(outcomes);
  }

  /**
   * The window whose checkpoint a revision starts from. Where a note has since left out readings
   * that it believed, the one before gives the state time to forget them.
   */
  private long checkpointFor(long window, List<Instruction> notes) {
    Block own = requireNonNull(blocks.floorEntry(window)).getValue();
    Map.Entry<Long, Block> before = blocks.lowerEntry(own.from);
    return before != null
            && before.getValue().to == own.from - 1
            && before.getValue().epoch == own.epoch
            && notes.stream().anyMatch(note -> note.action().leavesOut() && note.from() < own.from)
        ? before.getKey()
        : own.from;
  }

  private PatchWindow storedInput(long window, Cell cell) {
    byte[] bytes = lane.archive().get(name("input", window));
    return bytes.length == 0
        ? PatchWindow.empty(cell)
        : PatchWindow.of(bytes, lane.setup.variables().size());
  }

  /**
   * Drops the blocks that nothing needs any more.
   *
   * @param oldestKept no window before this one can be revised
   * @param goesOn whether the chain may take more windows, and so needs its past
   */
  void trim(long oldestKept, boolean goesOn) {
    long needed =
        oldestKept < Long.MIN_VALUE / 2
            ? oldestKept
            : oldestKept - BLOCK - Forecasts.reach(lane.setup);
    long before = goesOn ? Math.min(needed, Math.min(track.history.oldest(), track.last)) : needed;
    while (!blocks.isEmpty() && blocks.firstEntry().getValue().to < before) {
      Block block = requireNonNull(blocks.pollFirstEntry()).getValue();
      lane.archive().put(name("track", block.from), new byte[0]);
      for (long window = block.from; window <= block.to; window++) {
        lane.archive().put(name("past", window), new byte[0]);
        lane.archive().put(name("input", window), new byte[0]);
      }
      long next = blocks.isEmpty() ? track.epoch.first() : blocks.firstEntry().getValue().epoch;
      if (block.epoch != next) {
        lane.archive().put(name("epoch", block.epoch), new byte[0]);
      }
    }
    if (isSpent() && !goesOn) {
      lane.archive().put(name("epoch", track.epoch.first()), new byte[0]);
    }
  }

  /** Whether it has no window left. */
  boolean isSpent() {
    return blocks.isEmpty();
  }

  void write(Bytes.Writer out) {
    out.putInt(number).putBytes(track.toBytes());
    out.putList(
        List.copyOf(blocks.values()),
        block -> out.putLong(block.from).putLong(block.to).putLong(block.epoch));
  }

  static Chain read(Bytes.Reader in, Lane lane) {
    Chain chain = new Chain(lane, in.getInt());
    chain.track = chain.fork(in.getBytes());
    in.getList(() -> new Block(in.getLong(), in.getLong(), in.getLong()))
        .forEach(block -> chain.blocks.put(block.from, block));
    return chain;
  }
}
