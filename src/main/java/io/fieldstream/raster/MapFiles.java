package io.fieldstream.raster;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.fieldstream.wire.Codec;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;
import javax.imageio.ImageIO;
import org.jspecify.annotations.Nullable;

/**
 * Writes each grid as a PNG and a GeoTIFF, given the grid records as JSON, one grid after another.
 */
public final class MapFiles implements Consumer<byte[]> {
  private final Path folder;
  private @Nullable Raster current;

  public MapFiles(Path folder) {
    this.folder = folder;
  }

  @Override
  public void accept(byte[] json) {
    JsonNode block = Codec.parse(json);
    Raster raster = current == null ? new Raster(block) : current;
    current = raster.add(block) ? null : raster;
    for (int slice = 0; current == null && slice < raster.slices(); slice++) {
      String name =
          URLEncoder.encode(raster.variable, UTF_8).replace("*", "%2A")
              + "-"
              + raster.window.replace(":", "")
              + (raster.slices() > 1 ? "-slice" + slice : "");
      try {
        Files.write(
            Files.createDirectories(folder).resolve(name + ".tif"), GeoTiff.of(raster, slice));
        ImageIO.write(Picture.of(raster, slice), "png", folder.resolve(name + ".png").toFile());
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
