package io.fieldstream.question.area;

import io.fieldstream.input.table.RowReader;
import io.fieldstream.input.table.Text;
import io.fieldstream.space.Space;
import java.io.IOException;
import java.io.InputStream;
import java.nio.BufferUnderflowException;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.locationtech.jts.geom.Envelope;

/**
 * A GeoTIFF of how many people live in each pixel. Only the part under the areas is read, so it may
 * cover the world.
 */
public final class PopulationRaster {
  /** Pixels are split or pooled, to give at most about so many homes. */
  private static final double HOMES = 500_000;

  /**
   * A pixel's people are spread over at most so many places each way, so that a border divides
   * them.
   */
  private static final int FINEST = 16;

  private final TiffTags tags;
  private final TiffBlocks blocks;
  private final double absent;

  /** The corner of the first pixel, and the steps to the next column and row. */
  private final double[] origin;

  private final double[] step;

  private PopulationRaster(FileChannel file) throws IOException {
    tags = new TiffTags(file);
    blocks = new TiffBlocks(tags);
    absent = Text.number(tags.text(42113), false);
    double[] scale = tags.numbers(33550);
    double[] tie = tags.numbers(33922);
    double[] matrix = tags.numbers(34264);
    if (scale.length >= 2 && tie.length == 6) {
      step = new double[] {scale[0], -scale[1]};
      origin = new double[] {tie[3] - tie[0] * step[0], tie[4] - tie[1] * step[1]};
    } else if (matrix.length == 16 && matrix[1] == 0 && matrix[4] == 0) {
      step = new double[] {matrix[0], matrix[5]};
      origin = new double[] {matrix[3], matrix[7]};
    } else {
      throw new IOException("it does not say where it lies, or its rows do not run along an axis");
    }
    if (tags.geoKey(1025) == 2) {
      // The position is that of the pixel's centre.
      Arrays.setAll(origin, axis -> origin[axis] - step[axis] / 2);
    }
  }

  /** Whether a file is a TIFF, by its content. */
  public static boolean is(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      return new String(in.readNBytes(4), StandardCharsets.ISO_8859_1).matches("II[*+]\0|MM\0[*+]");
    } catch (IOException e) {
      throw RowReader.failure(file.toString(), e);
    }
  }

  /** The homes in and round some areas, each with two coordinates and a count. */
  public static List<double[]> homes(Path path, List<Area> areas, Space space) {
    Envelope box = new Envelope();
    areas.forEach(area -> box.expandToInclude(area.shape().getEnvelopeInternal()));
    try (FileChannel file = FileChannel.open(path)) {
      PopulationRaster raster = new PopulationRaster(file);
      if (space.onGlobe() && raster.tags.geoKey(1024) == 1) {
        throw new IOException(
            "it is projected, and the sensors are in degrees. Convert it first, with gdalwarp"
                + " -t_srs EPSG:4326 -r sum FILE out.tif");
      }
      List<double[]> homes = new ArrayList<>();
      for (int turn : space.onGlobe() ? new int[] {-360, 0, 360} : new int[] {0}) {
        raster.add(box, turn, homes);
      }
      return homes;
    } catch (IOException e) {
      throw RowReader.failure(path.toString(), e);
    } catch (IndexOutOfBoundsException
        | ArithmeticException
        | BufferUnderflowException
        | NegativeArraySizeException e) {
      throw RowReader.failure(path.toString(), new IOException("the GeoTIFF is damaged", e));
    }
  }

  /** The first pixel between two coordinates of an axis, and the one after the last. */
  private int[] span(int axis, double from, double to) throws IOException {
    double one = (from - origin[axis]) / step[axis];
    double other = (to - origin[axis]) / step[axis];
    return new int[] {
      (int) Math.max(0, Math.floor(Math.min(one, other))),
      (int) Math.min(tags.number(256 + axis, 0), Math.ceil(Math.max(one, other)))
    };
  }

  private void add(Envelope box, int turn, List<double[]> homes) throws IOException {
    int[] xs = span(0, box.getMinX() - turn, box.getMaxX() - turn);
    int[] ys = span(1, box.getMinY(), box.getMaxY());
    if (xs[0] >= xs[1] || ys[0] >= ys[1]) {
      return;
    }
    double fineness = Math.sqrt(HOMES / (xs[1] - xs[0]) / (ys[1] - ys[0]));
    int pool = (int) Math.ceil(1 / fineness);
    int parts = (int) Math.max(1, Math.min(FINEST, fineness));
    int wide = (xs[1] - xs[0]) / pool + 1;
    // For each pool, the sums of its people's columns and rows, and their number.
    double[] sums = new double[3 * wide * ((ys[1] - ys[0]) / pool + 1)];
    for (int row = ys[0] / blocks.height; row * blocks.height < ys[1]; row++) {
      for (int column = xs[0] / blocks.width; column * blocks.width < xs[1]; column++) {
        double[] counts = blocks.read(column, row);
        for (int i = 0; i < counts.length; i++) {
          int x = column * blocks.width + i % blocks.width;
          int y = row * blocks.height + i / blocks.width;
          if (isCount(counts[i]) && x >= xs[0] && x < xs[1] && y >= ys[0] && y < ys[1]) {
            int at = 3 * ((y - ys[0]) / pool * wide + (x - xs[0]) / pool);
            sums[at] += counts[i] * x;
            sums[at + 1] += counts[i] * y;
            sums[at + 2] += counts[i];
          }
        }
      }
    }
    for (int at = 0; at < sums.length; at += 3) {
      for (int part = 0; sums[at + 2] > 0 && part < parts * parts; part++) {
        double x = sums[at] / sums[at + 2] + (part % parts + 0.5) / parts;
        double y = sums[at + 1] / sums[at + 2] + (Math.floorDiv(part, parts) + 0.5) / parts;
        homes.add(
            new double[] {
              origin[0] + x * step[0] + turn, origin[1] + y * step[1], sums[at + 2] / parts / parts
            });
      }
    }
  }

  /** Negative values mark the sea, whether or not the file says so. */
  private boolean isCount(double value) {
    return value > 0 && value < 1e11 && (float) value != (float) absent;
  }
}
