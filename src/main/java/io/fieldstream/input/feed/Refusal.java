package io.fieldstream.input.feed;

/** Ends the mapping of one row. It has no stack trace, since a bad file may throw millions. */
final class Refusal extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final Reason reason;

  Refusal(Reason reason, String detail) {
    super(detail, null, false, false);
    this.reason = reason;
  }

  Outcome.Rejected outcome() {
    return new Outcome.Rejected(reason, String.valueOf(getMessage()));
  }
}
