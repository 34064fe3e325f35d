package io.fieldstream;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import io.fieldstream.avro.LocationRecord;
import io.fieldstream.avro.ReadingBatch;
import io.fieldstream.avro.ReadingRecord;
import io.fieldstream.config.Config;
import io.fieldstream.config.ConfigException;
import io.fieldstream.input.feed.Outcome;
import io.fieldstream.input.feed.RowMapper;
import io.fieldstream.input.files.Part;
import io.fieldstream.input.survey.Draft;
import io.fieldstream.input.survey.Hints;
import io.fieldstream.input.table.InputException;
import io.fieldstream.input.table.RowReader;
import io.fieldstream.input.table.TimeParser;
import io.fieldstream.wire.AvroJson;
import io.fieldstream.wire.Codec;
import io.fieldstream.wire.InputMessages;
import io.fieldstream.wire.Result;
import io.fieldstream.wire.Source;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * The project's own parsers may refuse their input, but only in the way they declare. bench/run
 * fuzz lets Jazzer search; otherwise the seeds alone run.
 */
class ParserFuzzTest {
  private static final Config CONFIG =
      Configs.parse(Configs.HOURLY + "locations: {sensor: id, position: [/p/0, y], since: time}\n");
  private static final RowMapper MAPPER = new RowMapper(CONFIG);
  private static final Codec CODEC = Codec.of(CONFIG.output());
  private static final InputMessages MESSAGES = new InputMessages(CONFIG, CODEC);

  static Stream<byte[]> seeds() {
    List<SpecificRecord> records =
        List.of(
            new ReadingRecord("p", Configs.START, List.of(1.0, 2.0), Map.of("a", 1.0), 2.0),
            new LocationRecord("p", null, List.of(1.0, 2.0), Map.of()),
            new ReadingBatch(
                List.of("a"),
                List.of("p"),
                List.of(5L),
                List.of(1.0, 2.0),
                List.of(3.0),
                List.of(1.0),
                List.of("f:1")));
    Stream<String> texts =
        Stream.of(
            Configs.reading("p", 1, 1, 1, 1, 1),
            "id;time;x;y;a\n\"p\";2024-03-10 01:00;1;2;3,5\n",
            "[{\"p\":[1]}]",
            "Site,A,B\nLat,50°7'N,50.2\nLon,10.1,10.2\nDate,no2,no2\n14 Mar 2024,1,\"1,002.5\"\n",
            "{\"fields\":[\"id\",\"wkt\",\"rain\"],\"data\":[[1,\"POINT (1 2)\",-1]]}",
            "10.03.2024 01:07",
            "2024-03-10T00:07:00.5+01:00",
            "1710029220",
            Configs.EVERYTHING);
    return Stream.concat(
        records.stream().map(record -> CODEC.toAvro("", record)),
        texts.map(text -> text.getBytes(UTF_8)));
  }

  private static void check(Outcome outcome, Source source) {
    if (outcome instanceof Outcome.Used used) {
      assertThat(Arrays.stream(used.reading().values()))
          .noneMatch(value -> Double.isInfinite(value));
      assertThat(!used.reading().isPlaced() || CONFIG.space().contains(used.reading().position()))
          .isTrue();
      assertThat(CONFIG.windows().end(CONFIG.windows().last(used.reading().time())))
          .isAfter(Instant.ofEpochMilli(used.reading().time()));
    } else if (outcome instanceof Outcome.Rejected rejected) {
      assertThat(AvroJson.toBytes(Result.rejection(rejected, source).value()).length)
          .isLessThan(1_000_000);
    }
  }

  @MethodSource("seeds")
  @FuzzTest(maxDuration = "40s")
  void files(byte[] bytes) {
    try (RowReader rows =
        new RowReader(new ByteArrayInputStream(bytes), "f", MAPPER.readingColumns())) {
      rows.forEachRemaining(row -> check(MAPPER.reading(row, 2_000_000_000_000L), Source.of(row)));
    } catch (IOException | InputException refusal) {
      assertThat(refusal instanceof IOException || refusal.getMessage().startsWith("f: ")).isTrue();
    }
  }

  @MethodSource("seeds")
  @FuzzTest(maxDuration = "40s")
  void messages(byte[] bytes) {
    MESSAGES.readings(bytes, "m", 2_000_000_000_000L, ParserFuzzTest::check);
    MESSAGES.locations(bytes, "m", ParserFuzzTest::check);
  }

  @MethodSource("seeds")
  @FuzzTest(maxDuration = "60s")
  void drafts(byte[] bytes) {
    Part part =
        new Part(
            "f",
            "f",
            "",
            bytes.length,
            Part.Kind.STORED,
            (expected, progress) -> new RowReader(new ByteArrayInputStream(bytes), "f", expected));
    try {
      String draft = Draft.of("f", List.of(part), List.of(), Hints.NONE).toString();
      assertThat(Config.parse(draft, Path.of("c.yaml")).variables()).isNotEmpty();
    } catch (InputException refusal) {
      assertThat(refusal.getMessage()).isNotBlank();
    }
  }

  @MethodSource("seeds")
  @FuzzTest(maxDuration = "20s")
  void times(byte[] bytes) {
    try {
      assertThat(CONFIG.input().times().parse(new String(bytes, UTF_8)))
          .isBetween(TimeParser.EARLIEST, TimeParser.LATEST);
    } catch (DateTimeException refusal) {
      assertThat(refusal.getMessage()).isNotBlank();
    }
  }

  @MethodSource("seeds")
  @FuzzTest(maxDuration = "40s")
  void configs(byte[] bytes) {
    try {
      assertThat(
              Config.parse(new String(bytes, UTF_8), Path.of("target/no-such-folder/c.yaml"))
                  .identity())
          .isNotEmpty();
    } catch (ConfigException refusal) {
      assertThat(refusal.getMessage()).contains("c.yaml");
    }
  }
}
