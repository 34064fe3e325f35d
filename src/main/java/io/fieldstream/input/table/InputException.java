package io.fieldstream.input.table;

/** A whole input cannot be read. The message names the cause, for the user. */
public final class InputException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public InputException(String message) {
    super(message);
  }
}
