package io.fieldstream.output.export;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fieldstream.Configs;
import io.fieldstream.config.Config;
import io.fieldstream.config.ConfigException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class UsedFolderTest {
  private static final Config CONFIG = Configs.parse(Configs.HOURLY + "field: {}");
  private static final String RESULT = "{\"windowStart\":null}\n";

  @TempDir private Path folder;

  private Path old(String name, String content) throws IOException {
    Path file = folder.resolve(name);
    Files.createDirectories(file.getParent());
    return Files.setLastModifiedTime(
        Files.writeString(file, content, ISO_8859_1), FileTime.fromMillis(0));
  }

  /** Only the frame of a Parquet file: the marks, and a footer with its length. */
  private static String parquet(String columns) {
    return "PAR1" + columns + (char) columns.length() + "\0\0\0PAR1";
  }

  @Test
  void anEarlierReplaysFilesMoveAsideUnlessTheyAreWrittenAgain() throws IOException {
    List<Path> stale =
        List.of(
            old("sensors.csv", "sensor,verdict,uptime,windows\n"),
            old("residuals.jsonl", RESULT),
            old("filled.parquet", parquet("windowStart windowEnd final variable sensor")),
            old("maps/a-2024-03-10T000000Z.png", "a picture"));
    Path fits = old("fits.jsonl", RESULT);
    old("earlier/sensors.csv", "older still");

    UsedFolder used = new UsedFolder(CONFIG, folder);
    Files.writeString(used.claim("fits.jsonl"), "new");
    assertThat(used.tidy()).singleElement().asString().contains("4 files", "earlier-2");

    for (Path file : stale) {
      assertThat(file).doesNotExist();
      assertThat(folder.resolve("earlier-2").resolve(folder.relativize(file))).exists();
    }
    assertThat(fits).hasContent("new");
    assertThat(folder.resolve("earlier/sensors.csv")).hasContent("older still");
  }

  @Test
  void somebodyElsesFilesAreNeitherMovedNorOverwritten() throws IOException {
    List<Path> theirs =
        List.of(
            old("sensors.csv", "sensor,lon,lat\n"),
            old("report.html", "<title>Our year</title>"),
            old("alerts.parquet", parquet("time station level")),
            old("grid.parquet", "PAR1 and no more"),
            old("maps/districts.png", "a picture"));

    UsedFolder used = new UsedFolder(CONFIG, folder);
    assertThat(used.claim("sensors.csv")).hasFileName("sensors.fieldstream.csv");
    assertThat(used.claim("report.html")).hasFileName("report.fieldstream.html");
    assertThat(used.tidy()).hasSize(2).allMatch(remark -> remark.contains("untouched"));
    assertThat(theirs).allMatch(Files::exists);

    old("fits.jsonl", "{\"size\":42}\n");
    assertThatThrownBy(() -> new UsedFolder(CONFIG, folder))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining("fits.jsonl is not a replay's");
  }
}
