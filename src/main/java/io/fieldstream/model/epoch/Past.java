package io.fieldstream.model.epoch;

import io.fieldstream.model.Bytes;
import java.util.Arrays;

/**
 * One past window, as it was known at the time.
 *
 * @param ids the sites, in rising order
 * @param values for each variable and site, in the variable's unit; NaN where there is none
 * @param kinds for each variable and site, one of the constants here
 * @param reported for each variable, the rows that had a value, those of moving sensors too
 * @param backgrounds for each variable, its background at each site; empty if it had none
 */
public record Past(
    long window,
    int[] ids,
    double[][] values,
    byte[][] kinds,
    int[] reported,
    double[][] backgrounds) {
  /** No value. */
  public static final byte UNKNOWN = 0;

  /** A value that the model filled in. */
  public static final byte FILLED = 1;

  /** One that was measured and believed. */
  public static final byte MEASURED = 2;

  /** One that was out of line, at a site too young to say whether that is its habit. */
  public static final byte ODD = 3;

  /** One that was measured and kept, while its sensor was off its baseline. */
  public static final byte DRIFTED = 4;

  /** Where each of some ids, in rising order, is among this window's; -1 where it is not. */
  public int[] find(int[] wanted) {
    int[] found = new int[wanted.length];
    for (int i = 0, at = 0; i < wanted.length; i++) {
      while (at < ids.length && ids[at] < wanted[i]) {
        at++;
      }
      found[i] = at < ids.length && ids[at] == wanted[i] ? at : -1;
    }
    return found;
  }

  /** Whether a site had a value of a variable that could be learned from. */
  public boolean reports(int variable, int id) {
    int at = Arrays.binarySearch(ids, id);
    return at >= 0 && (kinds[variable][at] == MEASURED || kinds[variable][at] == ODD);
  }

  public void write(Bytes.Writer out) {
    out.putLong(window).putInts(ids).putTable(values);
    out.putList(Arrays.asList(kinds), out::putBytes).putInts(reported).putTable(backgrounds);
  }

  public static Past read(Bytes.Reader in) {
    return new Past(
        in.getLong(),
        in.getInts(),
        in.getTable(),
        in.getList(in::getBytes).toArray(byte[][]::new),
        in.getInts(),
        in.getTable());
  }
}
