package io.fieldstream.raster;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * A slice of a grid as an uncompressed GeoTIFF with two float bands, the mean and the standard
 * error. Longitudes and latitudes are marked as WGS 84.
 */
final class GeoTiff {
  private static final int SHORT = 3;
  private static final int LONG = 4;
  private static final int DOUBLE = 12;
  private static final int MOST_TAGS = 16;

  /** Room for the header, the tags and their values, before the pixels. */
  private static final int PIXELS_AT = 512;

  private final ByteBuffer file;
  private int nextValueAt = 8 + 2 + 12 * MOST_TAGS + 6;
  private short tags;

  private GeoTiff(int pixelBytes) {
    file = ByteBuffer.allocate(PIXELS_AT + pixelBytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  static byte[] of(Raster raster, int slice) {
    int width = raster.width();
    int height = raster.height();
    double[] x = raster.bounds[0];
    double[] y =
        raster.bounds.length > 1 ? raster.bounds[1] : new double[] {0, (x[1] - x[0]) / width};
    GeoTiff tiff = new GeoTiff(8 * width * height);
    tiff.file.put((byte) 'I').put((byte) 'I').putShort((short) 42).putInt(8).position(10);
    tiff.tag(256, LONG, width); // ImageWidth
    tiff.tag(257, LONG, height); // ImageLength
    tiff.tag(258, SHORT, 32, 32); // BitsPerSample
    tiff.tag(259, SHORT, 1); // Compression: none
    tiff.tag(262, SHORT, 1); // PhotometricInterpretation: black is zero
    tiff.tag(273, LONG, PIXELS_AT); // StripOffsets
    tiff.tag(277, SHORT, 2); // SamplesPerPixel
    tiff.tag(278, LONG, height); // RowsPerStrip
    tiff.tag(279, LONG, 8.0 * width * height); // StripByteCounts
    tiff.tag(338, SHORT, 0); // ExtraSamples: the second band is not alpha
    tiff.tag(339, SHORT, 3, 3); // SampleFormat: float
    tiff.tag(33550, DOUBLE, (x[1] - x[0]) / width, (y[1] - y[0]) / height, 0); // ModelPixelScale
    tiff.tag(33922, DOUBLE, 0, 0, 0, x[0], y[1], 0); // ModelTiepoint: the top left corner
    if (raster.geographic) {
      tiff.tag(
          34735, SHORT, 1, 1, 0, 3, 1024, 0, 1, 2, 1025, 0, 1, 1, 2048, 0, 1,
          4326); // GeoKeys: geographic, pixel is area, EPSG:4326
    }
    tiff.file.putShort(8, tiff.tags).position(PIXELS_AT);
    for (int pixel = 0; pixel < width * height; pixel++) {
      int cell = raster.cell(pixel % width, pixel / width, slice);
      tiff.file.putFloat((float) raster.mean[cell]).putFloat((float) raster.standardError[cell]);
    }
    return tiff.file.array();
  }

  /** Values of up to four bytes stand in the tag, and longer ones after the tags. */
  private void tag(int id, int type, double... values) {
    int size = values.length * (type == SHORT ? 2 : type == LONG ? 4 : 8);
    int end = file.position() + 12;
    file.putShort((short) id).putShort((short) type).putInt(values.length);
    if (size > 4) {
      file.putInt(nextValueAt).position(nextValueAt);
      nextValueAt += size;
    }
    for (double value : values) {
      switch (type) {
        case SHORT -> file.putShort((short) value);
        case LONG -> file.putInt((int) value);
        default -> file.putDouble(value);
      }
    }
    file.position(end);
    tags++;
  }
}
