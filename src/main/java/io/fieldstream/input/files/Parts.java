package io.fieldstream.input.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.fieldstream.input.netcdf.Netcdf;
import io.fieldstream.input.netcdf.SeriesRows;
import io.fieldstream.input.table.RowReader;
import io.fieldstream.input.table.Rows;
import io.fieldstream.input.table.Text;
import java.io.FileInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.CharBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.LongConsumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** Lists the tables under some paths. A file's kind is told by its content, not its name. */
public final class Parts {
  /** The path that stands for standard input. */
  public static final Path STANDARD_INPUT = Path.of("-");

  private static final int MAX_NESTED_ARCHIVES = 3;

  /** Opening an archive reads its whole index, so one with more entries is opened only once. */
  private static final int FEW_ENTRIES = 50;

  /** Hidden files, a spreadsheet's locks, documents and pictures. */
  private static final Pattern NO_TABLE =
      Pattern.compile(
          "(?is)(\\.|~\\$).*|__MACOSX|_SUCCESS|_(common_)?metadata|_(started|committed)_\\w+|_temporary|thumbs\\.db|(read_?me|licen[cs]e)(\\.\\w+)?|.*\\.(pdf|docx?|md|png|jpe?g|html?|ya?ml)");

  private static final Charset CP437 = Charset.forName("IBM437");

  private final List<Part> found = new ArrayList<>();

  private Parts() {}

  /**
   * The tables in order: a folder or an archive stands for what is in it, by name.
   *
   * @throws io.fieldstream.input.table.InputException if a path cannot be read, or unpacks too far
   */
  public static List<Part> of(List<Path> paths) {
    Parts parts = new Parts();
    paths.forEach(parts::add);
    return parts.found;
  }

  private void add(Path path) {
    try {
      if (path.equals(STANDARD_INPUT)) {
        // Rows without a sensor are named by their origin, which two pipes must not share.
        String source = "stdin-" + Long.toString(System.currentTimeMillis(), 36);
        addText(new Place(source, "stdin", ""), 0, Part.Kind.STANDARD_INPUT, () -> System.in);
      } else if (Files.isDirectory(path)) {
        try (Stream<Path> children = Files.list(path)) {
          children
              .filter(child -> !NO_TABLE.matcher(nameOf(child)).matches())
              .sorted()
              .toList()
              .forEach(this::add);
        }
      } else {
        Path parent = path.toAbsolutePath().normalize().getParent();
        Place place =
            new Place(path.toString(), nameOf(path), parent == null ? "" : nameOf(parent));
        if (Files.isRegularFile(path)) {
          addFile(path, place, new Unpacking(Files.size(path)), 0);
        } else {
          addText(place, 0, Part.Kind.NAMED_PIPE, () -> new FileInputStream(path.toFile()));
        }
      }
    } catch (IOException e) {
      throw RowReader.failure(path.toString(), e);
    }
  }

  private static String nameOf(Path path) {
    return path.getFileName() == null ? "" : path.getFileName().toString();
  }

  /** What a part is called. */
  record Place(String source, String name, String folder) {
    Part part(long bytes, Part.Kind kind, Part.Opener opener) {
      return new Part(source, name, folder, bytes, kind, opener);
    }
  }

  private interface Bytes {
    InputStream open() throws IOException;
  }

  private enum Content {
    ZIP,
    PARQUET,
    NETCDF,
    TEXT;

    static Content of(Bytes bytes) throws IOException {
      try (InputStream in = bytes.open()) {
        byte[] head = in.readNBytes(5);
        if (Netcdf.startsWith(head)) {
          return NETCDF;
        }
        String start = new String(head, ISO_8859_1);
        return start.startsWith("PK\3\4") ? ZIP : start.equals("PAR1\25") ? PARQUET : TEXT;
      }
    }
  }

  private void addFile(Path file, Place place, Unpacking limit, int depth) throws IOException {
    Content content = Content.of(() -> Files.newInputStream(file));
    if (content == Content.ZIP) {
      addArchive(file, place, limit, depth);
    } else if (content == Content.NETCDF) {
      found.add(
          place.part(
              Files.size(file),
              Part.Kind.STORED,
              (expected, progress) -> SeriesRows.open(file, place.source, expected, progress)));
    } else if (content == Content.PARQUET) {
      found.add(
          place.part(
              Files.size(file),
              Part.Kind.STORED,
              (expected, progress) -> ParquetRows.open(file, place.source, expected, progress)));
    } else {
      addText(place, Files.size(file), Part.Kind.STORED, () -> new FileInputStream(file.toFile()));
    }
  }

  private void addText(Place place, long size, Part.Kind kind, Bytes bytes) {
    found.add(
        place.part(
            size,
            kind,
            (expected, progress) -> {
              InputStream in = counted(bytes.open(), progress);
              Rows rows = null;
              try {
                rows =
                    kind == Part.Kind.STORED
                        ? RowReader.ofFile(in, place.source, expected)
                        : new RowReader(in, place.source, expected);
                return rows;
              } finally {
                if (rows == null) {
                  in.close();
                }
              }
            }));
  }

  private void addArchive(Path file, Place place, Unpacking limit, int depth) throws IOException {
    if (depth == MAX_NESTED_ARCHIVES) {
      throw new IOException("its archives nest over " + MAX_NESTED_ARCHIVES + " deep");
    }
    ZipFile zip = openZip(file);
    boolean shared = false;
    try {
      List<? extends ZipEntry> entries =
          zip.stream()
              .filter(entry -> !entry.isDirectory())
              .sorted(Comparator.comparing(ZipEntry::getName))
              .toList();
      for (ZipEntry entry : entries) {
        limit.take(entry.getSize());
      }
      if (zip.getEntry("xl/workbook.bin") != null || zip.getEntry("content.xml") != null) {
        throw new IOException(
            "it is an OpenDocument or binary Excel workbook. Convert it first, with Save As .xlsx,"
                + " or soffice --convert-to xlsx FILE");
      }
      if (zip.getEntry("[Content_Types].xml") != null) {
        found.addAll(Workbook.sheets(file, zip, place));
        return;
      }
      shared = entries.size() > FEW_ENTRIES;
      for (ZipEntry entry : entries) {
        Bytes bytes = shared ? () -> Unpacking.open(zip, entry) : () -> openAlone(file, entry);
        addEntry(entry, bytes, place, limit, depth);
      }
    } finally {
      if (!shared) {
        zip.close();
      }
    }
  }

  private void addEntry(ZipEntry entry, Bytes bytes, Place archive, Unpacking limit, int depth)
      throws IOException {
    List<String> steps = List.of(Text.printable(nameOf(entry)).split("[/\\\\]", -1));
    if (steps.stream()
        .anyMatch(step -> !step.matches("\\.+") && NO_TABLE.matcher(step).matches())) {
      return;
    }
    Place place =
        new Place(
            archive.source + "!" + String.join("/", steps),
            steps.get(steps.size() - 1),
            steps.size() > 1 ? steps.get(steps.size() - 2) : withoutExtension(archive.name));
    if (Content.of(bytes) == Content.TEXT) {
      addText(place, entry.getSize(), Part.Kind.STORED, bytes);
      return;
    }
    // These formats keep their index at the end, so they need a file of their own.
    Path copy = Files.createTempDirectory("fieldstream-entry").resolve("entry");
    copy.toFile().getParentFile().deleteOnExit();
    copy.toFile().deleteOnExit();
    try (InputStream in = bytes.open()) {
      Files.copy(in, copy, StandardCopyOption.REPLACE_EXISTING);
    }
    addFile(copy, place, limit, depth + 1);
  }

  static String withoutExtension(String name) {
    return name.replaceFirst("\\.\\w+$", "");
  }

  /** Many programs write names in UTF-8 without marking them so, and macOS writes accents apart. */
  private static String nameOf(ZipEntry entry) {
    String name;
    try {
      name =
          StandardCharsets.UTF_8
              .newDecoder()
              .decode(CP437.newEncoder().encode(CharBuffer.wrap(entry.getName())))
              .toString();
    } catch (CharacterCodingException notUtf8) {
      name = entry.getName();
    }
    return Normalizer.normalize(name, Normalizer.Form.NFC);
  }

  /**
   * Names that are not marked as UTF-8 are in code page 437, which has a character for every byte.
   */
  private static ZipFile openZip(Path file) throws IOException {
    try {
      return new ZipFile(file.toFile(), CP437);
    } catch (IOException | IllegalArgumentException e) {
      throw new IOException("the zip archive or workbook is damaged: " + e.getMessage(), e);
    }
  }

  private static InputStream openAlone(Path file, ZipEntry entry) throws IOException {
    ZipFile zip = openZip(file);
    return new FilterInputStream(Unpacking.open(zip, entry)) {
      @Override
      public void close() throws IOException {
        zip.close();
      }
    };
  }

  private static InputStream counted(InputStream in, LongConsumer progress) {
    return new FilterInputStream(in) {
      @Override
      public int read(byte[] bytes, int offset, int length) throws IOException {
        int count = super.read(bytes, offset, length);
        progress.accept(Math.max(0, count));
        return count;
      }
    };
  }
}
