package io.fieldstream.output.export;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** A replay's {@link CompleteTable}, in both its forms. */
public final class CompleteFiles implements AutoCloseable {
  private final Path longFile;
  private final Path wideFile;
  private final CompleteTable table;

  public CompleteFiles(UsedFolder folder) throws IOException {
    longFile = folder.claim(CompleteTable.LONG_FILE);
    wideFile = folder.claim(CompleteTable.WIDE_FILE);
    table = new CompleteTable(Files.newOutputStream(longFile));
  }

  public CompleteTable table() {
    return table;
  }

  /** Writes what is left, and returns the long form's file and the wide form's. */
  public List<Path> finish() throws IOException {
    table.close();
    try (OutputStream out = Files.newOutputStream(wideFile)) {
      table.widen(longFile, out);
    }
    return List.of(longFile, wideFile);
  }

  @Override
  public void close() throws IOException {
    table.close();
  }
}
