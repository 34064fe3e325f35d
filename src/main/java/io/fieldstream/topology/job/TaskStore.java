package io.fieldstream.topology.job;

import static java.util.Objects.requireNonNull;

import io.fieldstream.step.task.Task;
import io.fieldstream.stored.PassHeader;
import io.fieldstream.stored.TaskKind;
import io.fieldstream.stored.TaskPiece;
import io.fieldstream.topology.stage.Key;
import io.fieldstream.topology.stage.Outbox;
import io.fieldstream.topology.stage.Store;
import io.fieldstream.wire.Stored;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * The tasks that wait at a stage, by pass. They travel, and are stored, in pieces that fit a
 * record.
 */
public final class TaskStore {
  /** By pass, lane, kind and piece. */
  private static final Key PIECE = Key.of('J');

  /** A task that waits. */
  public record Ticket(PassHeader header, String layer, String patch, TaskKind kind) {
    public String lane() {
      return Task.lane(layer, patch);
    }

    private Key key(int piece) {
      return PIECE.and(header.getPass()).and(lane()).and(kind.name()).and(piece);
    }
  }

  private final Store store;

  /** How many pieces each has. The merge keeps the passes under way few. */
  private final NavigableMap<Long, Map<Ticket, Integer>> waiting = new TreeMap<>();

  public TaskStore(Store store) {
    this.store = store;
    store.scan(PIECE, (key, bytes) -> note(Stored.read(bytes, TaskPiece.class)));
  }

  public static void send(Outbox outbox, int partition, PassHeader header, Task task) {
    int index = 0;
    do {
      int from = index * Stored.BATCH_BYTES;
      ByteBuffer piece =
          ByteBuffer.wrap(
              task.content(), from, Math.min(Stored.BATCH_BYTES, task.content().length - from));
      outbox.send(
          partition,
          new TaskPiece(header, task.layer(), task.patch(), task.kind(), index++, piece));
    } while ((long) index * Stored.BATCH_BYTES < task.content().length);
  }

  /** Keeps a piece, as the bytes that it came in. */
  public void add(TaskPiece piece, byte[] bytes) {
    store.put(note(piece).key(piece.getIndex()), bytes);
  }

  private Ticket note(TaskPiece piece) {
    Ticket ticket =
        new Ticket(piece.getHeader(), piece.getLayer(), piece.getPatch(), piece.getKind());
    waiting
        .computeIfAbsent(piece.getHeader().getPass(), pass -> new LinkedHashMap<>())
        .merge(ticket, piece.getIndex() + 1, Math::max);
    return ticket;
  }

  /** The first pass that has a task, or else a limit. */
  public long firstPass(long limit) {
    return waiting.isEmpty() ? limit : Math.min(limit, waiting.firstKey());
  }

  /**
   * The tasks of the passes before one, in the order of the passes. It must not outlive a change.
   */
  public Iterable<Map<Ticket, Integer>> before(long pass) {
    return waiting.headMap(pass).values();
  }

  public Task load(Ticket ticket) {
    List<ByteBuffer> pieces =
        IntStream.range(0, pieces(ticket))
            .mapToObj(
                piece -> store.get(ticket.key(piece), TaskPiece.class).orElseThrow().getContent())
            .toList();
    ByteBuffer content = ByteBuffer.allocate(pieces.stream().mapToInt(ByteBuffer::remaining).sum());
    pieces.forEach(content::put);
    return new Task(ticket.layer, ticket.patch, ticket.kind, content.array());
  }

  private int pieces(Ticket ticket) {
    return requireNonNull(requireNonNull(waiting.get(ticket.header.getPass())).get(ticket));
  }

  public void delete(Ticket ticket) {
    IntStream.range(0, pieces(ticket)).forEach(piece -> store.delete(ticket.key(piece)));
    Map<Ticket, Integer> others = requireNonNull(waiting.get(ticket.header.getPass()));
    others.remove(ticket);
    if (others.isEmpty()) {
      waiting.remove(ticket.header.getPass());
    }
  }
}
