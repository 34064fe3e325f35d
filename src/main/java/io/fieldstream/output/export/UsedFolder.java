package io.fieldstream.output.export;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.fieldstream.config.Config;
import io.fieldstream.config.ConfigException;
import io.fieldstream.output.raster.NetcdfMaps;
import io.fieldstream.wire.Output;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * What a replay's folder held before the replay. An earlier replay's file is known by its name and
 * its columns. It is overwritten, or else moved out of the way; nothing is deleted, and any other
 * file is left as it is.
 */
public final class UsedFolder {
  private static final Pattern MAP =
      Pattern.compile(".+-(all|\\d{4}-\\d\\d-\\d\\dT[\\d.]+Z)(-slice\\d+)?\\.(png|tif)");
  private static final String SPARE_MARK = ".fieldstream";

  private final Path folder;
  private final Map<Path, FileTime> earlier = new TreeMap<>();
  private final List<String> remarks = new ArrayList<>();

  /**
   * Looks at the folder, before anything is written to it.
   *
   * @throws ConfigException if somebody else's file has the name of an output's JSON Lines
   */
  public UsedFolder(Config config, Path folder) throws IOException {
    this.folder = folder;
    for (Path file : list(folder)) {
      if (isResult(file)) {
        earlier.put(file, Files.getLastModifiedTime(file));
      }
    }
    for (Path file : list(folder.resolve("maps"))) {
      if (MAP.matcher(file.getFileName().toString()).matches()) {
        earlier.put(file, Files.getLastModifiedTime(file));
      }
    }
    for (Output output : Output.of(config)) {
      Path file = folder.resolve(output + ".jsonl");
      if (output != Output.STATUS && isForeign(file)) {
        throw new ConfigException(
            file
                + " is not a replay's, and would be overwritten. Move it, or choose another --out");
      }
    }
  }

  private static List<Path> list(Path folder) throws IOException {
    if (!Files.isDirectory(folder)) {
      return List.of();
    }
    try (Stream<Path> files = Files.list(folder)) {
      return files.filter(Files::isRegularFile).toList();
    }
  }

  private static boolean isResult(Path file) throws IOException {
    String name = file.getFileName().toString().replace(SPARE_MARK, "");
    Optional<Output> output = Output.named(name.replaceFirst("\\.\\w+$", ""));
    if (name.endsWith(".parquet")) {
      return output.isPresent() && hasColumns(file, output.get());
    }
    Optional<String> opening =
        switch (name) {
          case "sensors.csv" -> Optional.of("sensor,verdict,uptime,");
          case CompleteTable.LONG_FILE, CompleteTable.WIDE_FILE ->
              Optional.of(String.join(",", CompleteTable.KEY));
          case SitingTable.FILE -> Optional.of(String.join(",", SitingTable.KEY));
          case PeriodReport.TABLE -> Optional.of("period,size,zone,");
          case PeriodReport.PAGE -> Optional.of(": periods</title>");
          case NetcdfMaps.FILE -> Optional.of(NetcdfMaps.TITLE);
          case "report.html" -> Optional.of("<title>Fieldstream report</title>");
          default -> output.flatMap(known -> opening(known, name));
        };
    if (opening.isEmpty()) {
      return false;
    }
    try (InputStream in = Files.newInputStream(file)) {
      String head = new String(in.readNBytes(1000), ISO_8859_1);
      return head.isEmpty()
          || (name.matches(".*\\.(html|nc)")
              ? head.contains(opening.get())
              : head.startsWith(opening.get()));
    }
  }

  private static List<String> fields(Output output) {
    return output.schema().getFields().stream().map(field -> field.name()).toList();
  }

  /** Every Parquet file starts alike. Its footer names its columns, and ends with its length. */
  private static boolean hasColumns(Path file, Output output) throws IOException {
    try (RandomAccessFile in = new RandomAccessFile(file.toFile(), "r")) {
      long end = in.length() - 8;
      if (end <= 0) {
        return false;
      }
      in.seek(end);
      int length = Integer.reverseBytes(in.readInt());
      if (length < 0 || length > end) {
        return false;
      }
      byte[] schema = new byte[Math.min(length, 1 << 16)];
      in.seek(end - length);
      in.readFully(schema);
      return fields(output).stream().limit(4).allMatch(new String(schema, ISO_8859_1)::contains);
    }
  }

  private static Optional<String> opening(Output output, String name) {
    List<String> fields = fields(output).subList(0, 2);
    return Optional.ofNullable(
        Map.of(
                output + ".jsonl", "{\"" + fields.get(0) + "\":",
                output + ".csv", String.join(",", fields) + ",")
            .get(name));
  }

  private boolean isForeign(Path file) {
    return Files.isRegularFile(file) && !earlier.containsKey(file);
  }

  /** Where to write a file: under its name, unless somebody else's file has that. */
  public Path claim(String name) {
    Path file = folder.resolve(name);
    if (!isForeign(file)) {
      return file;
    }
    int dot = name.lastIndexOf('.');
    Path spare = claim(name.substring(0, dot) + SPARE_MARK + name.substring(dot));
    remarks.add(file + " is not a replay's, and is untouched. This replay's is " + spare + ".");
    return spare;
  }

  /**
   * Moves the earlier results that have not been written again into a new folder.
   *
   * @return what the user should know of the folder, in sentences
   */
  public List<String> tidy() throws IOException {
    Path aside = folder.resolve("earlier");
    for (int n = 2; Files.exists(aside, LinkOption.NOFOLLOW_LINKS); n++) {
      aside = folder.resolve("earlier-" + n);
    }
    int moved = 0;
    for (Map.Entry<Path, FileTime> entry : earlier.entrySet()) {
      Path file = entry.getKey();
      if (Files.exists(file) && Files.getLastModifiedTime(file).equals(entry.getValue())) {
        Path target = aside.resolve(folder.relativize(file));
        Files.createDirectories(target.resolveSibling(""));
        Files.move(file, target);
        moved++;
      }
    }
    if (moved > 0) {
      remarks.add(
          (moved == 1
                  ? "1 file of an earlier replay is"
                  : moved + " files of an earlier replay are")
              + " now in "
              + aside
              + ".");
    }
    return remarks;
  }
}
