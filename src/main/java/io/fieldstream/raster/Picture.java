package io.fieldstream.raster;

import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.image.BufferedImage;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.Locale;
import org.slf4j.LoggerFactory;

/** A slice of a grid to look at: the mean beside the standard error, each over its colour scale. */
final class Picture {
  /** Nine steps of viridis (van der Walt and Smith, CC0), a perceptually even scale. */
  private static final int[] VIRIDIS = {
    0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725
  };

  private static final int PANEL = 512;
  private static final int MARGIN = 24;

  private Picture() {}

  static BufferedImage of(Raster raster, int slice) {
    double[][] bounds = raster.bounds;
    double aspect =
        bounds.length == 1
            ? 0
            : (bounds[1][1] - bounds[1][0])
                / (bounds[0][1] - bounds[0][0])
                / (raster.geographic
                    ? Math.max(0.2, Math.cos(Math.toRadians((bounds[1][0] + bounds[1][1]) / 2)))
                    : 1);
    int height = (int) (PANEL * Math.max(0.1, Math.min(2, aspect)));
    BufferedImage image =
        new BufferedImage(2 * PANEL + 3 * MARGIN, height + 4 * MARGIN, BufferedImage.TYPE_INT_RGB);
    Graphics2D graphics = image.createGraphics();
    graphics.setColor(Color.WHITE);
    graphics.fillRect(0, 0, image.getWidth(), image.getHeight());
    graphics.setColor(Color.BLACK);
    graphics.setRenderingHint(
        RenderingHints.KEY_TEXT_ANTIALIASING, RenderingHints.VALUE_TEXT_ANTIALIAS_ON);
    for (int panel = 0; panel < 2; panel++) {
      double[] values = panel == 0 ? raster.mean : raster.standardError;
      DoubleSummaryStatistics range = Arrays.stream(values).summaryStatistics();
      int left = MARGIN + panel * (PANEL + MARGIN);
      for (int x = 0; x < PANEL; x++) {
        for (int y = 0; y < height; y++) {
          double value =
              values[raster.cell(x * raster.width() / PANEL, y * raster.height() / height, slice)];
          image.setRGB(
              left + x,
              MARGIN + y,
              colour(
                  (value - range.getMin())
                      / Math.max(Double.MIN_NORMAL, range.getMax() - range.getMin())));
        }
        for (int y = 0; y < MARGIN / 2; y++) {
          image.setRGB(left + x, height + 3 * MARGIN / 2 + y, colour(x / (PANEL - 1.0)));
        }
      }
      label(
          graphics,
          panel == 0 ? raster.variable + ", " + raster.window : "standard error",
          left,
          MARGIN - 8);
      label(
          graphics,
          String.format(Locale.ROOT, "%.4g to %.4g", range.getMin(), range.getMax()),
          left,
          height + 3 * MARGIN);
    }
    graphics.dispose();
    return image;
  }

  private static void label(Graphics2D graphics, String text, int x, int y) {
    try {
      graphics.drawString(text, x, y);
    } catch (RuntimeException | LinkageError | InternalError e) {
      LoggerFactory.getLogger(Picture.class)
          .debug("This machine has no fonts, so the picture goes without labels", e);
    }
  }

  private static int colour(double share) {
    double at = share * (VIRIDIS.length - 1);
    int step = Math.min(VIRIDIS.length - 2, (int) at);
    int colour = 0;
    for (int shift = 0; shift < 24; shift += 8) {
      colour |=
          (int)
                  Math.round(
                      ((VIRIDIS[step] >> shift) & 0xff) * (step + 1 - at)
                          + ((VIRIDIS[step + 1] >> shift) & 0xff) * (at - step))
              << shift;
    }
    return colour;
  }
}
