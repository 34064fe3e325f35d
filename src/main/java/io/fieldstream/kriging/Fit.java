package io.fieldstream.kriging;

import java.util.Optional;

/**
 * The outcome of fitting.
 *
 * @param field absent when the status says that there is none
 */
public record Fit(FitStatus status, Optional<KrigedField> field) {}
