package io.fieldstream.output.raster;

import io.fieldstream.model.Columns;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A slice of a grid as an uncompressed GeoTIFF with bands of floats. Longitudes and latitudes are
 * marked as WGS 84. The bands have names and units as GDAL reads them, and a second image masks the
 * cells that are unsupported, if there are any.
 */
final class GeoTiff {
  private static final int TEXT = 2;
  private static final int SHORT = 3;
  private static final int LONG = 4;
  private static final int DOUBLE = 12;
  private static final int MOST_TAGS = 16;

  /** Room for the header, the tags and their values, but for those that grow with the bands. */
  private static final int TAG_BYTES = 1024;

  private static final int MASK_TAGS = 10;

  record Band(String name, String unit, double[] values) {}

  private final ByteBuffer file;
  private int nextValueAt = 8 + 2 + 12 * MOST_TAGS + 6;
  private short tags;

  private GeoTiff(int bytes) {
    file = ByteBuffer.allocate(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  static byte[] of(Raster raster, int slice, List<Band> bands) {
    String metadata = metadata(bands);
    int pixelsAt = TAG_BYTES + 8 * bands.size() + metadata.length() / 4 * 4;
    int depth = 4 * bands.size();
    int width = raster.width();
    int height = raster.height();
    double[] x = raster.bounds[0];
    double[] y =
        raster.bounds.length > 1 ? raster.bounds[1] : new double[] {0, (x[1] - x[0]) / width};
    boolean masked =
        IntStream.range(0, width * height)
            .anyMatch(pixel -> !raster.supported[raster.cell(pixel % width, pixel / width, slice)]);
    GeoTiff tiff =
        new GeoTiff(
            pixelsAt
                + depth * width * height
                + (masked ? 6 + 12 * MASK_TAGS + (width + 7) / 8 * height : 0));
    tiff.file.put((byte) 'I').put((byte) 'I').putShort((short) 42).putInt(8).position(10);
    tiff.tag(256, LONG, width); // ImageWidth
    tiff.tag(257, LONG, height); // ImageLength
    tiff.tag(258, SHORT, Columns.filled(bands.size(), 32)); // BitsPerSample
    tiff.tag(259, SHORT, 1); // Compression: none
    tiff.tag(262, SHORT, 1); // PhotometricInterpretation: black is zero
    tiff.tag(273, LONG, pixelsAt); // StripOffsets
    tiff.tag(277, SHORT, bands.size()); // SamplesPerPixel
    tiff.tag(278, LONG, height); // RowsPerStrip
    tiff.tag(279, LONG, (double) depth * width * height); // StripByteCounts
    tiff.tag(338, SHORT, new double[bands.size() - 1]); // ExtraSamples: none is alpha
    tiff.tag(339, SHORT, Columns.filled(bands.size(), 3)); // SampleFormat: float
    tiff.tag(33550, DOUBLE, (x[1] - x[0]) / width, (y[1] - y[0]) / height, 0); // ModelPixelScale
    tiff.tag(33922, DOUBLE, 0, 0, 0, x[0], y[1], 0); // ModelTiepoint: the top left corner
    if (raster.geographic) {
      tiff.tag(
          34735, SHORT, 1, 1, 0, 3, 1024, 0, 1, 2, 1025, 0, 1, 1, 2048, 0, 1,
          4326); // GeoKeys: geographic, pixel is area, EPSG:4326
    }
    tiff.tag(42112, TEXT, metadata.chars().asDoubleStream().toArray()); // GDAL_METADATA
    tiff.file.putInt(masked ? pixelsAt + depth * width * height : 0);
    tiff.file.putShort(8, tiff.tags).position(pixelsAt);
    for (int pixel = 0; pixel < width * height; pixel++) {
      int cell = raster.cell(pixel % width, pixel / width, slice);
      bands.forEach(band -> tiff.file.putFloat((float) band.values[cell]));
    }
    if (masked) {
      tiff.mask(raster, slice);
    }
    return tiff.file.array();
  }

  /** In ASCII, and ending with a zero. */
  private static String metadata(List<Band> bands) {
    StringBuilder xml = new StringBuilder("<GDALMetadata>");
    for (int band = 0; band < bands.size(); band++) {
      String unit = bands.get(band).unit;
      String escaped =
          unit.codePoints()
              .mapToObj(
                  c ->
                      c < 128 && Character.isLetterOrDigit(c)
                          ? Character.toString(c)
                          : "&amp;#" + c + ";")
              .collect(Collectors.joining());

      String item = "<Item name=\"%s\" sample=\"" + band + "\" role=\"%s\">%s</Item>";
      xml.append(item.formatted("DESCRIPTION", "description", bands.get(band).name));
      xml.append(unit.isEmpty() ? "" : item.formatted("UNITTYPE", "unittype", escaped));
    }
    return xml + "</GDALMetadata>\0";
  }

  private void mask(Raster raster, int slice) {
    int rowBytes = (raster.width() + 7) / 8;
    int bitsAt = file.position() + 6 + 12 * MASK_TAGS;
    file.putShort((short) MASK_TAGS);
    tag(254, LONG, 4); // NewSubfileType: a mask
    tag(256, LONG, raster.width());
    tag(257, LONG, raster.height());
    tag(258, SHORT, 1);
    tag(259, SHORT, 1);
    tag(262, SHORT, 4); // PhotometricInterpretation: a mask
    tag(273, LONG, bitsAt);
    tag(277, SHORT, 1);
    tag(278, LONG, raster.height());
    tag(279, LONG, (double) rowBytes * raster.height());
    for (int y = 0; y < raster.height(); y++) {
      for (int x = 0; x < raster.width(); x++) {
        int at = bitsAt + y * rowBytes + x / 8;
        file.put(
            at,
            (byte)
                (file.get(at) | (raster.supported[raster.cell(x, y, slice)] ? 128 >> (x % 8) : 0)));
      }
    }
  }

  /** Values of up to four bytes stand in the tag, and longer ones after the tags. */
  private void tag(int id, int type, double... values) {
    int size = values.length * (type == TEXT ? 1 : type == SHORT ? 2 : type == LONG ? 4 : 8);
    int end = file.position() + 12;
    file.putShort((short) id).putShort((short) type).putInt(values.length);
    if (size > 4) {
      file.putInt(nextValueAt).position(nextValueAt);
      nextValueAt += size;
    }
    for (double value : values) {
      switch (type) {
        case TEXT -> file.put((byte) value);
        case SHORT -> file.putShort((short) value);
        case LONG -> file.putInt((int) value);
        default -> file.putDouble(value);
      }
    }
    file.position(end);
    tags++;
  }
}
