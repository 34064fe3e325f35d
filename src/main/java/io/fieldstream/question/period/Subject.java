package io.fieldstream.question.period;

import io.fieldstream.model.Bytes;
import java.util.List;

/** What a value is of. */
public record Subject(Kind kind, String name) {
  /** Their numbers are stored. */
  public enum Kind {
    SENSOR,
    POINT,
    AREA,
    /** One of the places that fill an area. */
    NODE
  }

  private static final List<Kind> KINDS = List.of(Kind.values());

  /** The k-th node of an area. */
  public static Subject node(String area, int k) {
    return new Subject(Kind.NODE, k + "/" + area);
  }

  public void write(Bytes.Writer out) {
    out.putInt(KINDS.indexOf(kind)).putText(name);
  }

  public static Subject read(Bytes.Reader in) {
    return new Subject(KINDS.get(in.getInt()), in.getText());
  }
}
