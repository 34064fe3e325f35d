package io.fieldstream.output.raster;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fieldstream.config.Config;
import io.fieldstream.kriging.Quantity;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.imageio.ImageIO;

/** Writes frames as PNG and GeoTIFF files, one of each for every slice. */
public final class MapFiles {
  private final Config config;
  private final Path folder;
  private final Atlas atlas;
  private final Map<String, Scale> scales;

  /** A variable that {@code scales} lacks takes that of its first frame. */
  public MapFiles(Config config, Path folder, Atlas atlas, Map<String, Scale> scales) {
    this.config = config;
    this.folder = folder;
    this.atlas = atlas;
    this.scales = new HashMap<>(scales);
  }

  /** A name for a variable's file that is safe on any system, without an extension. */
  public static String name(String variable, String window) {
    return URLEncoder.encode(variable, UTF_8).replace("*", "%2A") + "-" + window.replace(":", "");
  }

  public void write(Frame frame) {
    frame.raster().ifPresent(raster -> write(frame, raster));
  }

  private void write(Frame frame, Raster raster) {
    Quantity quantity = Scale.quantityOf(config, frame.variable);
    Scale scale =
        scales.computeIfAbsent(frame.variable, unused -> Scale.of(List.of(frame), quantity));
    for (int slice = 0; slice < raster.slices(); slice++) {
      String name =
          name(frame.variable, frame.window) + (raster.slices() > 1 ? "-slice" + slice : "");
      try {
        Files.write(
            Files.createDirectories(folder).resolve(name + ".tif"),
            raster.toGeoTiff(slice, config, frame.variable));
        ImageIO.write(
            Picture.of(frame, slice, scale, atlas, quantity),
            "png",
            folder.resolve(name + ".png").toFile());
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
