package io.fieldstream.window;

/** How a site's readings in a window become samples. */
public enum SampleMode {
  /** One sample, with each variable's mean. */
  MEAN,
  /** One sample, with each variable's newest value. */
  LATEST,
  /** A sample for each reading. */
  EACH
}
