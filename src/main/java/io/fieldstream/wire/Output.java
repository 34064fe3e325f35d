package io.fieldstream.wire;

import io.fieldstream.avro.AlertRecord;
import io.fieldstream.avro.AreaRecord;
import io.fieldstream.avro.BasisRecord;
import io.fieldstream.avro.CalibrationRecord;
import io.fieldstream.avro.CovarianceRecord;
import io.fieldstream.avro.FilledRecord;
import io.fieldstream.avro.FitRecord;
import io.fieldstream.avro.ForecastRecord;
import io.fieldstream.avro.GridRecord;
import io.fieldstream.avro.IncidentRecord;
import io.fieldstream.avro.PeriodRecord;
import io.fieldstream.avro.PredictionRecord;
import io.fieldstream.avro.RejectedRecord;
import io.fieldstream.avro.ResidualRecord;
import io.fieldstream.avro.ScoreRecord;
import io.fieldstream.avro.SourceValuesRecord;
import io.fieldstream.avro.SourcesRecord;
import io.fieldstream.avro.StatusRecord;
import io.fieldstream.config.BasisConfig;
import io.fieldstream.config.Config;
import io.fieldstream.config.CovarianceConfig;
import io.fieldstream.config.FieldConfig;
import io.fieldstream.config.SourcesConfig;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.avro.Schema;

/** The output topics. */
public enum Output {
  BASIS(BasisRecord::getClassSchema),
  COVARIANCE(CovarianceRecord::getClassSchema),
  TILE_COVARIANCE(CovarianceRecord::getClassSchema),
  FITS(FitRecord::getClassSchema),
  PREDICTIONS(PredictionRecord::getClassSchema),
  GRID(GridRecord::getClassSchema),
  FILLED(FilledRecord::getClassSchema),
  FORECASTS(ForecastRecord::getClassSchema),
  AREAS(AreaRecord::getClassSchema),
  PERIODS(PeriodRecord::getClassSchema),
  SCORES(ScoreRecord::getClassSchema),
  CALIBRATION(CalibrationRecord::getClassSchema),
  RESIDUALS(ResidualRecord::getClassSchema),
  ALERTS(AlertRecord::getClassSchema),
  INCIDENTS(IncidentRecord::getClassSchema),
  SOURCES(SourcesRecord::getClassSchema),
  SOURCE_VALUES(SourceValuesRecord::getClassSchema),
  REJECTED(RejectedRecord::getClassSchema),
  STATUS(StatusRecord::getClassSchema);

  @SuppressWarnings("ImmutableEnumChecker") // A method reference has no state.
  private final Supplier<Schema> schema;

  static {
    // A record's builder looks classes up, perhaps before anything has been encoded.
    Schemas.trustOwnClasses();
  }

  Output(Supplier<Schema> schema) {
    this.schema = schema;
  }

  public static Optional<Output> named(String name) {
    return Arrays.stream(values()).filter(output -> output.toString().equals(name)).findFirst();
  }

  /** The outputs that a config switches on. */
  public static List<Output> of(Config config) {
    return Arrays.stream(values()).filter(output -> output.isOn(config)).toList();
  }

  private boolean isOn(Config config) {
    return switch (this) {
      case BASIS -> config.basis().filter(BasisConfig::emit).isPresent();
      case COVARIANCE -> config.covariance().isPresent();
      case TILE_COVARIANCE -> config.covariance().filter(CovarianceConfig::perTile).isPresent();
      case FITS -> config.field().isPresent();
      case PREDICTIONS -> config.field().filter(field -> field.points().count() > 0).isPresent();
      case FILLED -> config.field().filter(FieldConfig::fill).isPresent();
      case FORECASTS ->
          config.field().filter(field -> !field.following().leads().isEmpty()).isPresent();
      case SCORES -> config.field().filter(field -> field.following().scores()).isPresent();
      case CALIBRATION -> config.marks().calibration().isPresent();
      case GRID -> config.field().flatMap(FieldConfig::grid).isPresent();
      case RESIDUALS -> config.field().filter(FieldConfig::residuals).isPresent();
      case AREAS -> config.questions().areas().isPresent();
      case PERIODS -> config.questions().periods().isPresent();
      case ALERTS -> config.alerts().isPresent();
      case INCIDENTS -> config.alerts().isPresent() || !config.questions().warnings().isEmpty();
      case SOURCES -> config.sources().isPresent();
      case SOURCE_VALUES -> config.sources().filter(SourcesConfig::values).isPresent();
      case REJECTED, STATUS -> true;
    };
  }

  public Schema schema() {
    return schema.get();
  }

  public String topic(String name) {
    return name + "." + this;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
