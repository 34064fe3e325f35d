package io.fieldstream.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.fieldstream.avro.LocationRecord;
import io.fieldstream.avro.ReadingBatch;
import io.fieldstream.avro.ReadingRecord;
import io.fieldstream.config.Config;
import io.fieldstream.input.feed.Admission;
import io.fieldstream.input.feed.Outcome;
import io.fieldstream.input.feed.Reason;
import io.fieldstream.input.feed.RowMapper;
import io.fieldstream.input.feed.Spares;
import io.fieldstream.input.table.JsonRow;
import io.fieldstream.input.table.Row;
import io.fieldstream.input.table.Text;
import io.fieldstream.window.Layout;
import io.fieldstream.window.Location;
import io.fieldstream.window.Reading;
import io.fieldstream.window.Readings;
import io.fieldstream.window.Windows;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.time.Instant;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.avro.generic.IndexedRecord;
import org.jspecify.annotations.Nullable;

/**
 * The messages of the readings and locations topics, to and from the product's own values.
 * Thread-safe.
 */
public final class InputMessages {
  /**
   * In a replay, a record with this header ends its partition's input: for the windows before the
   * one that the header holds, or for all if it is empty.
   */
  public static final String END_HEADER = "fieldstream-end";

  /** Marks a rejection whose input the readings or locations topic keeps. */
  public static final String KEPT_HEADER = "fieldstream-kept";

  private final Config config;
  private final Codec codec;
  private final Layout layout;
  private final List<String> names;
  private final int[] inOrder;
  private final RowMapper mapper;
  private final Admission admission;
  private final Spares spares;

  public InputMessages(Config config, Codec codec) {
    this.config = config;
    this.codec = codec;
    layout = config.layout();
    names = config.valueNames();
    inOrder = IntStream.range(0, names.size()).toArray();
    mapper = new RowMapper(config);
    admission = new Admission(config);
    spares = new Spares(config);
  }

  /** Passes on the outcome of every reading in a message, judged at a time on the wall clock. */
  public void readings(
      byte @Nullable [] message, String origin, long now, BiConsumer<Outcome, Source> sink) {
    decode(
        message,
        origin,
        sink,
        row ->
            mapper
                .expand(row)
                .forEach(one -> sink.accept(mapper.reading(one, now), Source.of(one))),
        record -> {
          if (record instanceof ReadingBatch batch) {
            readBatch(batch, origin, now, sink);
          } else if (record instanceof ReadingRecord one) {
            double[] values = Arrays.copyOf(byName(one.getValues(), names), layout.width());
            values[layout.weightAt()] = one.getWeight() == null ? Double.NaN : one.getWeight();
            Reading reading =
                new Reading(
                    one.getSensor() == null ? RowMapper.ownId(origin) : one.getSensor(),
                    millis(one.getTime()),
                    position(one.getPosition()),
                    values);
            sink.accept(admission.check(reading, now), source(record, origin));
          }
          return record instanceof ReadingBatch || record instanceof ReadingRecord;
        });
  }

  /** Passes on the outcome of every location in a message. */
  public void locations(
      byte @Nullable [] message, String origin, BiConsumer<Outcome, Source> sink) {
    decode(
        message,
        origin,
        sink,
        row ->
            mapper
                .expandLocations(row)
                .forEach(one -> sink.accept(mapper.location(one), Source.of(one))),
        record -> {
          if (record instanceof LocationRecord one) {
            sink.accept(
                admission.check(
                    new Location(
                        one.getSensor(),
                        millis(one.getSince()),
                        position(one.getPosition()),
                        covariates(one.getCovariates()))),
                source(record, origin));
          }
          return record instanceof LocationRecord;
        });
  }

  private double[] covariates(Map<String, Double> given) {
    double[] values = byName(given, config.besideVariables());
    List<String> keys = List.copyOf(given.keySet());
    for (int c = 0; c < values.length; c++) {
      int spare = Double.isNaN(values[c]) ? spares.indexOf(layout.variables() + c, keys) : -1;
      values[c] =
          spare < 0
              ? values[c]
              : spares.clean(layout.variables() + c, requireNonNull(given.get(keys.get(spare))));
    }
    return values;
  }

  /** Avro in a schema of the user's own is mapped like JSON. */
  private void decode(
      byte @Nullable [] message,
      String origin,
      BiConsumer<Outcome, Source> sink,
      Consumer<Row> rows,
      Predicate<IndexedRecord> ours) {
    byte[] bytes = message == null ? new byte[0] : codec.withoutJsonFraming(message);
    String problem;
    try {
      IndexedRecord record = Codec.isAvro(bytes) ? codec.fromAvro(bytes) : null;
      if (record == null || !ours.test(record)) {
        JsonRow.parse(
                record == null ? text(bytes) : new String(AvroJson.toBytes(record), UTF_8), origin)
            .forEach(rows);
      }
      return;
    } catch (Codec.MalformedException e) {
      problem = String.valueOf(e.getMessage());
    }
    sink.accept(
        new Outcome.Rejected(Reason.UNPARSEABLE, problem),
        new Source.Lazy(() -> origin, () -> Base64.getEncoder().encodeToString(bytes), false));
  }

  private static String text(byte[] bytes) throws Codec.MalformedException {
    try {
      String text = UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
      return text.startsWith("\uFEFF") ? text.substring(1) : text;
    } catch (CharacterCodingException e) {
      throw new Codec.MalformedException("it is neither Avro nor JSON in UTF-8");
    }
  }

  private void readBatch(
      ReadingBatch batch, String origin, long now, BiConsumer<Outcome, Source> sink) {
    int count = batch.getSensors().size();
    int width = batch.getNames().size();
    int dimensions = layout.dimensions();
    if (batch.getValues().size() != (long) count * width
        || !fits(batch.getTimes(), count)
        || !fits(batch.getPositions(), count * dimensions)
        || !fits(batch.getWeights(), count)
        || !fits(batch.getOrigins(), count)) {
      sink.accept(
          new Outcome.Rejected(
              Reason.UNPARSEABLE, "the batch's lists do not all fit its " + count + " sensors"),
          source(batch, origin));
      return;
    }
    int[] columns = columnsOf(batch.getNames());
    int[] spare =
        IntStream.range(0, columns.length)
            .map(column -> columns[column] < 0 ? spares.indexOf(column, batch.getNames()) : -1)
            .toArray();
    double[] positions = Lists.toArray(batch.getPositions());
    double[] allValues = Lists.toArray(batch.getValues());
    double[] weights = Lists.toArray(batch.getWeights());
    for (int i = 0; i < count; i++) {
      double[] position =
          positions.length == 0
              ? Layout.absent(dimensions)
              : Arrays.copyOfRange(positions, i * dimensions, (i + 1) * dimensions);
      double[] values = new double[layout.width()];
      for (int column = 0; column < columns.length; column++) {
        values[column] =
            columns[column] >= 0
                ? allValues[i * width + columns[column]]
                : spare[column] >= 0
                    ? spares.clean(column, allValues[i * width + spare[column]])
                    : Double.NaN;
      }
      values[layout.weightAt()] = weights.length == 0 ? Double.NaN : weights[i];
      Reading reading =
          new Reading(
              batch.getSensors().get(i),
              batch.getTimes().isEmpty() ? Windows.NONE : batch.getTimes().get(i),
              position,
              values);
      int index = i;
      sink.accept(
          admission.check(reading, now),
          Source.of(
              reading,
              names,
              () ->
                  batch.getOrigins().isEmpty()
                      ? origin + "[" + index + "]"
                      : RowMapper.ownId(batch.getOrigins().get(index))));
    }
  }

  private static boolean fits(List<?> optional, int size) {
    return optional.isEmpty() || optional.size() == size;
  }

  /** Where each of the config's names is among a batch's. */
  private int[] columnsOf(List<String> given) {
    return given.size() >= names.size() && given.subList(0, names.size()).equals(names)
        ? inOrder
        : names.stream().mapToInt(name -> Text.indexOf(name, given)).toArray();
  }

  private static double[] byName(Map<String, Double> values, List<String> wanted) {
    double[] numbers = new double[wanted.size()];
    for (int i = 0; i < numbers.length; i++) {
      Double value = values.get(wanted.get(i));
      if (value == null) {
        List<String> keys = List.copyOf(values.keySet());
        int index = Text.indexOf(wanted.get(i), keys);
        value = index < 0 ? null : values.get(keys.get(index));
      }
      numbers[i] = value == null ? Double.NaN : value;
    }
    return numbers;
  }

  private double[] position(List<Double> coordinates) {
    return coordinates.isEmpty() ? Layout.absent(layout.dimensions()) : Lists.toArray(coordinates);
  }

  private static long millis(@Nullable Instant time) {
    return time == null ? Windows.NONE : time.toEpochMilli();
  }

  private static Source source(IndexedRecord record, String origin) {
    return new Source.Lazy(() -> origin, () -> new String(AvroJson.toBytes(record), UTF_8), true);
  }

  /** Readings as a batch; {@code origins} has one for each, or none. */
  public ReadingBatch toBatch(Readings readings, List<String> origins) {
    int size = readings.size();
    int width = names.size();
    double[] values = new double[size * width];
    for (int i = 0; i < size; i++) {
      System.arraycopy(readings.values(), i * layout.width(), values, i * width, width);
    }
    return new ReadingBatch(
        names,
        Lists.view(size, readings::sensor),
        Lists.view(size, readings::time),
        Lists.of(Arrays.copyOf(readings.positions(), size * layout.dimensions())),
        Lists.of(values),
        Lists.view(
            IntStream.range(0, size).allMatch(i -> Double.isNaN(readings.value(i, width)))
                ? 0
                : size,
            i -> readings.value(i, width)),
        origins);
  }

  public LocationRecord toRecord(Location location) {
    Map<String, Double> covariates =
        IntStream.range(0, layout.covariates())
            .boxed()
            .collect(
                Collectors.toMap(config.besideVariables()::get, c -> location.covariates()[c]));
    return new LocationRecord(
        location.sensor(),
        location.since() == Windows.NONE ? null : Instant.ofEpochMilli(location.since()),
        Lists.of(location.position()),
        covariates);
  }
}
