package io.fieldstream.input.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fieldstream.input.table.Expectation;
import io.fieldstream.input.table.InputException;
import io.fieldstream.input.table.Row;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PartsTest {
  private static final Path PARQUET = Path.of("src/test/resources/parquet");
  private static final byte[] TABLE = "id,a\np,1\n".getBytes(ISO_8859_1);

  @TempDir Path folder;

  private List<Row> rows(byte[] bytes) throws IOException {
    List<Row> rows = new ArrayList<>();
    for (Part part : Parts.of(List.of(Files.write(folder.resolve("f"), bytes)))) {
      part.read(Expectation.NOTHING, Long.MAX_VALUE, count -> {}, rows::add);
    }
    return rows;
  }

  /** Written by pyarrow: two rows, in a row group each. */
  @ParameterizedTest
  @ValueSource(strings = {"snappy", "gzip", "zstd", "lz4", "none"})
  void parquetsTypesBecomeText(String codec) throws IOException {
    List<Row> rows = rows(Files.readAllBytes(PARQUET.resolve(codec + ".parquet")));
    assertThat(rows.get(0).names())
        .containsExactly("id", "utc", "local", "day", "single", "exact", "place.lat", "geometry");
    assertThat(rows)
        .extracting(Row::content)
        .containsExactly(
            "007,2024-03-14T09:30:00Z,2024-03-14T09:30,2024-03-14,0.1,1.50,50.5,POINT (10.25 50.5)",
            "é,,,,,,,");
  }

  @Test
  void aSheetsRowKeepsItsNumber() throws IOException {
    Row row =
        rows(Packed.workbook(Map.of("s", "Title\n\nid,time,a,b\np,2024-03-14T09:30,0.1"))).get(0);
    assertThat(row.origin()).endsWith("f:4");
    assertThat(List.of(row.get("time"), row.get("a")))
        .containsExactly("2024-03-14T09:30:00", "0.1");
  }

  @Test
  void whatUnpacksTooFarIsRefused() {
    byte[] large = Packed.zip(Map.of("a.csv", new byte[101_000_000]));
    assertThatThrownBy(() -> rows(large)).hasMessageContaining("unpacks to over 100 MB");
    byte[] understated =
        Packed.zip(Map.of("a.csv", "id,a\np,1\n".repeat(99_999).getBytes(ISO_8859_1)));
    int index = new String(understated, ISO_8859_1).lastIndexOf("PK\1\2");
    ByteBuffer.wrap(understated).order(ByteOrder.LITTLE_ENDIAN).putInt(index + 24, 1000);
    assertThatThrownBy(() -> rows(understated)).hasMessageContaining("past the size");
    byte[] nested = TABLE;
    for (int depth = 0; depth < 4; depth++) {
      nested = Packed.zip(Map.of("a", nested));
    }
    byte[] deep = nested;
    assertThatThrownBy(() -> rows(deep)).hasMessageContaining("nest over 3 deep");
  }

  @Test
  void anEntrysNameIsNeverAPath() throws IOException {
    String outside = folder.resolve("escaped.zip").toString();
    assertThat(rows(Packed.zip(Map.of(outside, Packed.zip(Map.of("../a.csv", TABLE)))))).hasSize(1);
    assertThat(folder.toFile().list()).containsExactly("f");
  }

  @Test
  void otherFormatsAreNamed() {
    Map.of("GRIB\0\0\0\2", "GRIB", "\320\317\21\340", ".xls", "<?xml v", "XML")
        .forEach(
            (start, name) ->
                assertThatThrownBy(() -> rows(start.getBytes(ISO_8859_1)))
                    .hasMessageContainingAll(name, "Convert it first"));
  }

  @Test
  void aDamagedFileIsReadOrRefusedByName() throws IOException {
    Random random = new Random(1);
    List<byte[]> samples =
        List.of(
            Files.readAllBytes(PARQUET.resolve("snappy.parquet")),
            Packed.workbook(Map.of("s", "id,a\np,1")),
            Packed.zip(Map.of("a.csv", TABLE)));
    for (int trial = 0; trial < 600; trial++) {
      byte[] bytes = samples.get(trial % 3).clone();
      bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
      try {
        assertThat(rows(bytes)).hasSizeLessThan(1000);
      } catch (InputException refusal) {
        assertThat(refusal).hasMessageContaining(folder.resolve("f").toString());
      }
    }
  }

  /** The first was written by pyarrow with INT96 times, and the second by fastparquet with LZ4. */
  @Test
  void parquetsRarerTypesAreReadAsPyarrowReadsThem() throws IOException {
    assertThat(rows(Files.readAllBytes(PARQUET.resolve("numbers.parquet"))).get(0).content())
        .isEqualTo("12345671,4000000000,18446744073709551615,-21.5,2024-03-14T09:30Z");
    assertThat(rows(Files.readAllBytes(PARQUET.resolve("fastparquet.parquet"))))
        .hasSize(40)
        .extracting(Row::content)
        .containsOnly("1.5,2024-03-14T09:30");
  }

  @Test
  void aDataSetsFoldersAreColumns() throws IOException {
    byte[] file = Files.readAllBytes(PARQUET.resolve("numbers.parquet"));
    assertThat(
            rows(
                Packed.zip(
                    Map.of(
                        "air/_metadata",
                        file,
                        "air/site=A%2FB+%C3%A9/kind=__HIVE_DEFAULT_PARTITION__/0.parquet",
                        file))))
        .singleElement()
        .extracting(row -> row.get("site"), row -> row.get("kind"))
        .containsExactly("A/B+é", "");
  }

  @ParameterizedTest
  @ValueSource(strings = {"IBM437", "UTF-8", "unmarked"})
  void anEntrysAccentsAreRead(String encoding) throws IOException {
    boolean unmarked = encoding.equals("unmarked");
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip =
        new ZipOutputStream(bytes, unmarked ? ISO_8859_1 : Charset.forName(encoding))) {
      zip.putNextEntry(
          new ZipEntry(
              unmarked
                  ? new String("Zu\u0308rich-é.csv".getBytes(StandardCharsets.UTF_8), ISO_8859_1)
                  : "Zürich-é.csv"));
      zip.write(TABLE);
    }
    assertThat(rows(bytes.toByteArray()).get(0).origin()).endsWith("!Zürich-é.csv:2");
  }

  @ParameterizedTest
  @ValueSource(strings = {"[White]0.0", "#,##0.0\\ _D_M_-", "0.0*m", "[$-409]0.0 \"days\""})
  void mergedCellsAndNumbersAreAsExcelShowsThem(String format) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (var book = new org.dhatim.fastexcel.Workbook(bytes, "test", "1.0")) {
      book.newWorksheet("empty");
      var sheet = book.newWorksheet("s");
      sheet.value(0, 0, "Wells");
      sheet.range(0, 0, 0, 2).merge();
      List<String> names = List.of("well", "level", "x");
      IntStream.range(0, 3).forEach(column -> sheet.value(1, column, names.get(column)));
      sheet.value(2, 1, "m");
      sheet.value(3, 0, "A");
      sheet.value(3, 2, 7);
      for (int column : new int[] {0, 2}) {
        sheet.range(1, column, 2, column).merge();
        sheet.range(3, column, 4, column).merge();
      }
      for (int row = 3; row < 6; row++) {
        sheet.value(row, 1, row + 0.5);
        sheet.style(row, 1).format(format).set();
      }
    }
    assertThat(rows(bytes.toByteArray()))
        .extracting(Row::content)
        .containsExactly("A\t3.5\t7", "A\t4.5\t7", "\t5.5\t");
  }
}
