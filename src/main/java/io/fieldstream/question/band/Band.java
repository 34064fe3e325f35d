package io.fieldstream.question.band;

import java.util.OptionalInt;

/**
 * Where a value stands on a scale.
 *
 * @param level counts from 0, the lowest band
 * @param value the average that was looked up, in the variable's unit
 * @param index the scale's own number, if it has one
 */
public record Band(int level, String name, String colour, double value, OptionalInt index) {}
