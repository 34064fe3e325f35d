package io.fieldstream.step;

import io.fieldstream.config.Config;
import io.fieldstream.config.FieldConfig;
import io.fieldstream.step.fixed.FixedModel;
import io.fieldstream.step.learned.LearningModel;
import io.fieldstream.step.task.Model;

/** Chooses the model that a config asks for. */
public final class ModelChoice {
  private ModelChoice() {}

  public static Model of(Config config) {
    return config.field().filter(FieldConfig::learns).isPresent()
        ? new LearningModel(config)
        : new FixedModel(config);
  }
}
