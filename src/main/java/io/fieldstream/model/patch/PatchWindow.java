package io.fieldstream.model.patch;

import io.fieldstream.model.Bytes;
import io.fieldstream.model.Provenance;
import io.fieldstream.model.Row;
import java.util.List;
import java.util.stream.Stream;

/**
 * One patch's part of a window.
 *
 * @param rows one for each site, inside the cell and around it
 * @param members the samples behind those of the cell's rows that stand for several
 * @param rowOfMember the row of each of those
 * @param isQuiet whether nobody in the whole network reported, so that no one sensor is missed
 * @param notes what the operator has said of the window's sensors
 * @param givens one for each variable; or none, if nothing is given
 */
public record PatchWindow(
    Cell cell,
    List<Row> rows,
    List<Row> members,
    int[] rowOfMember,
    boolean isQuiet,
    List<Instruction> notes,
    List<Given> givens) {
  /** A window with nothing but its rows. */
  public PatchWindow(
      Cell cell, List<Row> rows, List<Row> members, int[] rowOfMember, boolean isQuiet) {
    this(cell, rows, members, rowOfMember, isQuiet, List.of(), List.of());
  }

  public PatchWindow with(List<Instruction> inForce) {
    return new PatchWindow(cell, rows, members, rowOfMember, isQuiet, inForce, givens);
  }

  public PatchWindow given(List<Given> each) {
    return new PatchWindow(cell, rows, members, rowOfMember, isQuiet, notes, each);
  }

  public Given given(int variable) {
    return givens.isEmpty() ? Given.NOTHING : givens.get(variable);
  }

  /** A window in which nobody reported. */
  public static PatchWindow empty(Cell cell) {
    return new PatchWindow(cell, List.of(), List.of(), new int[0], true);
  }

  public byte[] toBytes() {
    Bytes.Writer out = new Bytes.Writer();
    cell.write(out);
    out.putList(rows, row -> row.write(out)).putList(members, member -> member.write(out));
    out.putInts(rowOfMember).putFlag(isQuiet);
    out.putList(notes, note -> note.write(out)).putList(givens, given -> given.write(out));
    List<Provenance> all =
        Stream.concat(rows.stream(), members.stream()).map(Row::provenance).toList();
    if (!all.stream().allMatch(Provenance::isNone)) {
      all.forEach(provenance -> provenance.write(out));
    }
    return out.toBytes();
  }

  /** Restores {@link #toBytes}, for a lane of some number of variables. */
  public static PatchWindow of(byte[] bytes, int variables) {
    Bytes.Reader in = new Bytes.Reader(bytes);
    // Format version 2 ends after the rows of the members.
    PatchWindow window =
        new PatchWindow(
            Cell.read(in),
            in.getList(() -> Row.read(in, variables)),
            in.getList(() -> Row.read(in, variables)),
            in.getInts(),
            in.hasMore() && in.getFlag(),
            in.hasMore() ? in.getList(() -> Instruction.read(in)) : List.of(),
            in.hasMore() ? in.getList(() -> Given.read(in)) : List.of());
    if (in.hasMore()) {
      window.rows.replaceAll(row -> row.with(Provenance.read(in)));
      window.members.replaceAll(row -> row.with(Provenance.read(in)));
    }
    return window;
  }
}
