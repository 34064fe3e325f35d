package io.fieldstream.runtime;

import java.nio.file.FileSystemException;
import java.util.Objects;

/** Something outside the config stops the product. The message names the cause, for the user. */
public final class RunException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public RunException(String message) {
    super(message);
  }

  /** A failure to do something, explained by the innermost cause. */
  public RunException(String doing, Throwable cause) {
    super(doing + ": " + explain(cause), cause);
  }

  private static String explain(Throwable failure) {
    Throwable cause = failure;
    while (cause.getCause() != null) {
      cause = cause.getCause();
    }
    return cause instanceof OutOfMemoryError
        ? "the heap is full; raise it, as in JAVA_OPTS=-Xmx4g"
        : cause instanceof FileSystemException || cause.getMessage() == null
            ? cause.getClass().getSimpleName() + " " + Objects.toString(cause.getMessage(), "")
            : cause.getMessage();
  }
}
