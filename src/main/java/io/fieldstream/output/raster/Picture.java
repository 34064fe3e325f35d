package io.fieldstream.output.raster;

import io.fieldstream.kriging.Quantity;
import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.geom.AffineTransform;
import java.awt.geom.Ellipse2D;
import java.awt.geom.Line2D;
import java.awt.geom.Path2D;
import java.awt.geom.Rectangle2D;
import java.awt.image.BufferedImage;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.DoubleFunction;
import java.util.stream.DoubleStream;
import org.slf4j.LoggerFactory;

/** A slice of a frame to look at: the mean beside the standard error, each over its scale. */
final class Picture {
  /** Nine steps of viridis (van der Walt and Smith, CC0), a perceptually even scale. */
  private static final int[] VIRIDIS = {
    0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725
  };

  private static final int PANEL = 512;
  private static final int LEFT = 64;
  private static final int TOP = 56;
  private static final int BOTTOM = 104;
  private static final int TOWNS = 10;
  private static final Color INK = new Color(0x1b2430);

  private final Frame frame;
  private final Raster raster;
  private final int slice;
  private final Atlas atlas;
  private final Quantity quantity;
  private final int height;
  private final BufferedImage image;
  private final Graphics2D graphics;

  private Picture(Frame frame, int slice, Atlas atlas, Quantity quantity) {
    this.frame = frame;
    this.slice = slice;
    this.atlas = atlas;
    this.quantity = quantity;
    raster = frame.raster().orElseThrow();
    double[][] bounds = raster.bounds;
    double aspect = bounds.length == 1 ? 0 : span(1) / span(0);
    if (raster.geographic) {
      aspect /= Math.max(0.2, Math.cos(Math.toRadians((bounds[1][0] + bounds[1][1]) / 2)));
    }
    height = (int) (PANEL * Math.max(0.1, Math.min(2, aspect)));
    image =
        new BufferedImage(
            2 * (PANEL + LEFT) + 32, TOP + height + BOTTOM, BufferedImage.TYPE_INT_RGB);
    graphics = image.createGraphics();
  }

  static BufferedImage of(Frame frame, int slice, Scale scale, Atlas atlas, Quantity quantity) {
    return new Picture(frame, slice, atlas, quantity).draw(scale);
  }

  private BufferedImage draw(Scale scale) {
    graphics.setColor(Color.WHITE);
    graphics.fillRect(0, 0, image.getWidth(), image.getHeight());
    graphics.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
    graphics.setFont(new Font(Font.SANS_SERIF, Font.PLAIN, 12));
    graphics.setColor(INK);
    label(
        String.format(
            Locale.ROOT,
            "%s, %s. Fit: %s, from %,d samples. Pale places have no sensor in reach.",
            frame.variable,
            frame.window,
            frame.fit.path("status").asText("unknown"),
            frame.fit.path("n").asLong()),
        LEFT,
        22,
        0);
    if (!atlas.shapes.isEmpty()) {
      label(
          "Natural Earth, GeoNames (CC BY 4.0)", image.getWidth() - 32, image.getHeight() - 10, 1);
    }
    String unit = quantity.unit().isEmpty() ? "" : " (" + quantity.unit() + ")";
    graphics.translate(LEFT, TOP);
    panel(frame.variable + unit, raster.mean, scale.lower(), scale.upper(), true);
    graphics.translate(LEFT + PANEL, 0);
    panel("standard error" + unit, raster.standardError, 0, scale.error(), false);
    graphics.dispose();
    return image;
  }

  private void panel(String title, double[] values, double lower, double upper, boolean isMean) {
    DoubleFunction<Color> colours =
        value -> colour((value - lower) / (upper - lower), isMean && quantity.isCircular());
    BufferedImage cells =
        new BufferedImage(raster.width(), raster.height(), BufferedImage.TYPE_INT_ARGB);
    for (int row = 0; row < raster.height(); row++) {
      for (int column = 0; column < raster.width(); column++) {
        int cell = raster.cell(column, row, slice);
        int alpha = Double.isNaN(values[cell]) ? 0 : raster.supported[cell] ? 0xff : 0x28;
        cells.setRGB(
            column, row, (alpha << 24) | (colours.apply(values[cell]).getRGB() & 0xffffff));
      }
    }
    graphics.setClip(0, 0, PANEL, height);
    graphics.drawImage(cells, 0, 0, PANEL, height, null);
    drawLines();
    drawSensors(isMean ? colours : value -> Color.WHITE);
    drawTowns();
    graphics.setClip(null);
    drawAxes();
    label(title, 0, -8, 0);
    for (int x = 0; x < PANEL; x++) {
      graphics.setColor(colours.apply(lower + (upper - lower) * x / (PANEL - 1)));
      graphics.fillRect(x, height + 44, 1, 12);
    }
    graphics.setColor(INK);
    for (double tick : ticks(lower, upper)) {
      label(text(tick), PANEL * (tick - lower) / (upper - lower), height + 72, 0.5);
    }
  }

  private void drawLines() {
    graphics.setStroke(new BasicStroke(0.8f));
    for (String kind : List.of("regions", "borders", "lakes", "land")) {
      graphics.setColor(new Color(0x1b, 0x24, 0x30, kind.equals("regions") ? 90 : 220));
      for (double[] shape : atlas.shapes.getOrDefault(kind, List.of())) {
        Path2D path = new Path2D.Double();
        path.moveTo(x(shape[0]), y(shape[1]));
        for (int i = 2; i < shape.length; i += 2) {
          path.lineTo(x(shape[i]), y(shape[i + 1]));
        }
        Rectangle2D box = path.getBounds2D();
        for (int turn = -360; turn <= 360; turn += 360) {
          double shift = turn * PANEL / span(0);
          if (box.intersects(-shift, 0, PANEL, height)) {
            graphics.draw(
                path.createTransformedShape(AffineTransform.getTranslateInstance(shift, 0)));
          }
        }
      }
    }
  }

  private void drawSensors(DoubleFunction<Color> colours) {
    double radius = frame.sensors.size() > 1500 ? 1.5 : 4;
    for (Frame.Sensor sensor : frame.sensors) {
      double[] at = sensor.position();
      if (at.length > 2
          && Math.abs((at[2] - raster.bounds[2][0]) / span(2) * raster.slices() - slice - 0.5)
              > 1) {
        continue;
      }
      double y = at.length > 1 ? y(at[1]) : height / 2.0;
      Ellipse2D dot =
          new Ellipse2D.Double(x(turned(at[0])) - radius, y - radius, 2 * radius, 2 * radius);
      if (sensor.state() != Frame.State.SILENT) {
        graphics.setColor(colours.apply(sensor.value()));
        graphics.fill(dot);
      }
      boolean flagged = sensor.state() == Frame.State.FLAGGED;
      graphics.setStroke(new BasicStroke(flagged ? 2.5f : (float) radius / 4));
      graphics.setColor(flagged ? Color.RED : INK);
      graphics.draw(dot);
    }
  }

  private void drawTowns() {
    List<Rectangle2D> taken = new ArrayList<>();
    for (Atlas.Town town : atlas.towns) {
      double x = x(turned(town.longitude()));
      double y = y(town.latitude());
      Rectangle2D box = new Rectangle2D.Double(x - 50, y - 20, 100, 40);
      if (taken.size() < TOWNS
          && new Rectangle2D.Double(0, 0, PANEL, height).contains(box)
          && taken.stream().noneMatch(box::intersects)) {
        taken.add(box);
        graphics.setColor(Color.WHITE);
        for (int right = -1; right <= 1; right++) {
          for (int down = 3; down <= 5; down++) {
            label(town.name(), x + right, y + down, 0.5);
          }
        }
        graphics.setColor(Color.BLACK);
        label(town.name(), x, y + 4, 0.5);
      }
    }
  }

  private void drawAxes() {
    String degrees = raster.geographic ? "°" : "";
    graphics.setColor(INK);
    graphics.setStroke(new BasicStroke(1));
    graphics.drawRect(0, 0, PANEL, height);
    for (double tick : ticks(raster.bounds[0][0], raster.bounds[0][1])) {
      graphics.draw(new Line2D.Double(x(tick), height, x(tick), height + 4));
      label(text(tick) + degrees, x(tick), height + 18, 0.5);
    }
    if (raster.bounds.length > 1) {
      for (double tick : ticks(raster.bounds[1][0], raster.bounds[1][1])) {
        graphics.draw(new Line2D.Double(-4, y(tick), 0, y(tick)));
        label(text(tick) + degrees, -6, y(tick) + 4, 1);
      }
    }
  }

  private double span(int axis) {
    return raster.bounds[axis][1] - raster.bounds[axis][0];
  }

  /** A longitude, on the turn that starts at the map's western edge. */
  private double turned(double at) {
    return raster.geographic ? at - 360 * Math.floor((at - raster.bounds[0][0]) / 360) : at;
  }

  private double x(double at) {
    return PANEL * (at - raster.bounds[0][0]) / span(0);
  }

  private double y(double at) {
    return height * (raster.bounds[1][1] - at) / span(1);
  }

  private static double[] ticks(double lower, double upper) {
    double step = Scale.roundUp((upper - lower) / 7);
    return DoubleStream.iterate(Math.ceil(lower / step), count -> count + 1)
        .limit(8)
        .map(count -> Scale.times(count, step))
        .filter(tick -> tick <= upper)
        .toArray();
  }

  private static String text(double number) {
    return BigDecimal.valueOf(number).stripTrailingZeros().toPlainString();
  }

  /** {@code share} is how much of the text lies to the left of {@code x}. */
  private void label(String text, double x, double y, double share) {
    try {
      graphics.drawString(
          text, (float) (x - share * graphics.getFontMetrics().stringWidth(text)), (float) y);
    } catch (RuntimeException | LinkageError | InternalError e) {
      LoggerFactory.getLogger(Picture.class)
          .debug("This machine has no fonts, so the picture goes without labels", e);
    }
  }

  private static Color colour(double share, boolean circular) {
    if (circular) {
      return Color.getHSBColor((float) share, 0.6f, 0.9f);
    }
    double at = Math.max(0, Math.min(1, share)) * (VIRIDIS.length - 1);
    int step = Math.min(VIRIDIS.length - 2, (int) at);
    int colour = 0;
    for (int shift = 0; shift < 24; shift += 8) {
      double mixed =
          ((VIRIDIS[step] >> shift) & 0xff) * (step + 1 - at)
              + ((VIRIDIS[step + 1] >> shift) & 0xff) * (at - step);
      colour |= (int) Math.round(mixed) << shift;
    }
    return new Color(colour);
  }
}
