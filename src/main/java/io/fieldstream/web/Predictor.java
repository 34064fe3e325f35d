package io.fieldstream.web;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fieldstream.config.Config;
import io.fieldstream.config.FieldConfig;
import io.fieldstream.kriging.Places;
import io.fieldstream.output.raster.Raster;
import io.fieldstream.output.results.ResultList;
import io.fieldstream.output.results.WindowLabel;
import io.fieldstream.step.FitInput;
import io.fieldstream.wire.Codec;
import io.fieldstream.wire.Output;
import io.fieldstream.wire.Topics;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * The model's answer at any place. The learned model answers from the window's posterior, and the
 * fixed one repeats the window's fit with the place as its only point. Where that cannot be done it
 * reads the grid, and says so. A place whose covariates are not given takes those of the map's
 * cell, so that the two agree.
 */
final class Predictor {
  private static final int PATIENCE_SECONDS = 20;
  private static final Codec JSON = new Codec(true, Optional.empty());

  private final Subscription subscription;
  private final Config config;

  /** One fit at a time, so that the processor keeps the other cores. */
  private final Semaphore turn = new Semaphore(1, true);

  Predictor(Subscription subscription) {
    this.subscription = subscription;
    config = subscription.config;
  }

  JsonNode predict(Query query) {
    String variable = query.require("variable");
    double[] position = query.numbers("position", config.space().dimensions());
    int lead = query.lead(config);
    Optional<double[]> asked = covariates(query);
    String window = query.window("fits", subscription).orElse(WindowIndex.ALL);
    if (!config.space().isPossible(position)) {
      throw new Refusal(404, "that is no possible position; longitude comes first");
    }
    double[] normal = position.clone();
    config.space().normalize(normal);
    if (!config.space().contains(normal)) {
      throw new Refusal(404, "that position is outside the bounds; longitude comes first");
    }
    Optional<double[]> covariates =
        asked.or(
            () ->
                config
                    .field()
                    .flatMap(FieldConfig::grid)
                    .map(grid -> grid.covariatesAt(config.space(), normal)));
    String layer = WindowLabel.escape(variable);
    JsonNode fit =
        subscription.history.find("fits", window, layer).stream()
            .map(subscription::json)
            .findFirst()
            .orElseThrow(
                () ->
                    new Refusal(
                        404,
                        "there is no fit for that variable and window. "
                            + (config.variables().contains(variable)
                                ? "window takes a start from /api/windows, and time any instant"
                                : "The variables are " + String.join(", ", config.variables()))));
    if (fit.path("status").asText().equals("failed")) {
      throw new Refusal(404, "that fit failed: " + fit.path("failure").asText());
    }
    Optional<ObjectNode> exact =
        covariates
            .filter(given -> config.field().isPresent())
            .flatMap(
                given ->
                    exact(
                        window,
                        variable,
                        lead,
                        query.get("sensor").orElse(""),
                        new Places(1, position, given)));
    if (exact.filter(answer -> answer.path("mean").isNull()).isPresent()) {
      throw new Refusal(404, "that fit has no field: " + fit.path("status").asText());
    }
    if (lead > 0 && exact.isEmpty() && covariates.isPresent()) {
      throw new Refusal(404, "that window's forecast is not kept, or it made none");
    }
    ObjectNode answer =
        exact.orElseGet(() -> fromGrid(fit, window, variable, lead, position, asked.isPresent()));
    Arrays.stream(position).forEach(answer.putArray("position")::add);
    ObjectNode used = answer.putObject("covariates");
    covariates.ifPresent(
        values ->
            IntStream.range(0, values.length)
                .forEach(c -> used.put(config.covariates().get(c), values[c])));
    return answer
        .put("lead", lead)
        .put("covariatesAssumed", asked.isEmpty())
        .put("revision", fit.path("revision").asInt())
        .put("status", fit.path("status").asText())
        .put("exact", exact.isPresent())
        .without("point");
  }

  /** In the config's order under {@code covariates}, or each under its name; empty if none is. */
  private Optional<double[]> covariates(Query query) {
    List<String> names = config.covariates();
    if (query.get("covariates").isPresent()) {
      if (names.isEmpty()) {
        throw new Refusal(400, "the config has no field.covariates");
      }
      return Optional.of(query.numbers("covariates", names.size()));
    }
    return !names.isEmpty() && names.stream().allMatch(name -> query.get(name).isEmpty())
        ? Optional.empty()
        : Optional.of(names.stream().mapToDouble(name -> query.numbers(name, 1)[0]).toArray());
  }

  private Optional<ObjectNode> exact(
      String window, String variable, int lead, String id, Places place) {
    try {
      if (!turn.tryAcquire(PATIENCE_SECONDS, TimeUnit.SECONDS)) {
        throw new Refusal(503, "other predictions are being computed; try again soon");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new Refusal(503, "stopping");
    }
    try {
      if (config.field().filter(FieldConfig::learns).isPresent()) {
        return subscription.grids.at(window, variable, lead, id, place);
      }
      Config atPoint = config.predictingAt(id, place);
      List<byte[]> pieces =
          subscription.history.find(Topics.FIT_INPUTS, window, WindowLabel.escape(variable));
      return FitInput.repeat(FitInput.of(pieces, atPoint), atPoint).flatMap(Predictor::prediction);
    } finally {
      turn.release();
    }
  }

  private static Optional<ObjectNode> prediction(ResultList results) {
    return LongStream.range(0, results.size())
        .mapToObj(results::get)
        .filter(result -> result.output() == Output.PREDICTIONS)
        .findFirst()
        .map(result -> (ObjectNode) Codec.parse(JSON.encode("", result.value())));
  }

  private ObjectNode fromGrid(
      JsonNode fit,
      String window,
      String variable,
      int lead,
      double[] position,
      boolean hasCovariates) {
    if (!config.covariates().isEmpty() && hasCovariates) {
      throw new Refusal(
          404, "that fit's input is not kept, or the model's settings have changed since");
    }
    if (!hasCovariates && !subscription.outputNames().contains("grid")) {
      throw new Refusal(
          400,
          "give the place's covariates: " + String.join("=...&", config.covariates()) + "=...");
    }
    Raster raster = Maps.raster(subscription, window, variable, lead);
    // Between cells, the covariates would be a blend that the answer could not name.
    double[] estimate =
        raster
            .at(position, config.covariates().isEmpty())
            .orElseThrow(() -> new Refusal(404, "that position is outside the grid"));
    return ((ObjectNode) fit.deepCopy())
        .retain("windowStart", "windowEnd", "final", "variable")
        .put("mean", estimate[0])
        .put("standardError", estimate[1])
        .put("lower", estimate[2])
        .put("upper", estimate[3])
        .put("supported", estimate[4] > 0.5);
  }
}
