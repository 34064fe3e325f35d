package io.fieldstream.note;

/** A note cannot be used. The message says where it stands and what is wrong with it. */
public final class BadNoteException extends Exception {
  private static final long serialVersionUID = 1;

  private final String field;

  BadNoteException(String field, String message) {
    super(message);
    this.field = field;
  }

  /** The field at fault; empty if the notes cannot be read at all. */
  public String field() {
    return field;
  }
}
