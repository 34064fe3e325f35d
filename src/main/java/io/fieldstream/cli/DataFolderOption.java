package io.fieldstream.cli;

import io.fieldstream.runtime.Folder;
import java.nio.file.Path;
import picocli.CommandLine.Option;

/** Where a processor keeps its data. */
final class DataFolderOption {
  @Option(
      names = "--data-dir",
      paramLabel = "DIR",
      description =
          "Where the stores and the embedded broker's topics are kept. Default:"
              + " ./fieldstream-data.")
  private Path path = Path.of("fieldstream-data");

  Folder open() {
    return Folder.open(path);
  }
}
