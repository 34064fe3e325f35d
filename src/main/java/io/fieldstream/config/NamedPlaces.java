package io.fieldstream.config;

import io.fieldstream.kriging.Places;
import java.util.List;

/** The places in a table, each with its id. */
public record NamedPlaces(List<String> ids, Places places) {}
