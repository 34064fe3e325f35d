package io.fieldstream.input.netcdf;

import io.fieldstream.input.table.Text;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** An open file, of either format. */
public record Netcdf(List<Variable> variables, Attributes attributes, Closeable handle)
    implements Closeable {
  /** How many of a file's first bytes tell whether it is one. */
  public static final int HEAD = 4;

  /** Whether a file that starts so is NetCDF. */
  public static boolean startsWith(byte[] head) {
    return new String(head, StandardCharsets.ISO_8859_1)
        .matches("(?s)(CDF[\\x01\\x02\\x05]|\\x89HDF).*");
  }

  /** Whether a file is NetCDF, by its content. */
  public static boolean is(Path file) throws IOException {
    return startsWith(head(file));
  }

  private static byte[] head(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      return in.readNBytes(HEAD);
    }
  }

  public static Netcdf open(Path file) throws IOException {
    byte[] head = head(file);
    FileChannel channel = FileChannel.open(file);
    try {
      return head.length == HEAD && head[0] == 'C'
          ? Classic.open(channel)
          : Hdf.open(file, channel);
    } catch (IOException | RuntimeException | OutOfMemoryError e) {
      channel.close();
      throw damaged(e);
    }
  }

  /** A bad file shows in many ways, among them a length that no heap holds. */
  static IOException damaged(Throwable cause) {
    return new IOException(
        "the NetCDF file is damaged or cut short"
            + (cause.getMessage() == null ? "" : " (" + Text.printable(cause.getMessage()) + ")"),
        cause);
  }

  /** The variable of a name: exactly if there is one, else ignoring case. */
  public Optional<Variable> variable(String name) {
    int index = Text.indexOf(name, variables.stream().map(Variable::name).toList());
    return index < 0 ? Optional.empty() : Optional.of(variables.get(index));
  }

  @Override
  public void close() throws IOException {
    handle.close();
  }
}
