package io.fieldstream.kriging;

/** The field at some places. The standard error leaves out the measurement noise. */
public record Predictions(double[] mean, double[] standardError) {}
