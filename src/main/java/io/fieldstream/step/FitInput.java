package io.fieldstream.step;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fieldstream.config.Config;
import io.fieldstream.config.FieldConfig;
import io.fieldstream.model.posterior.Atlas;
import io.fieldstream.model.posterior.Chart;
import io.fieldstream.output.results.ResultList;
import io.fieldstream.output.results.WindowLabel;
import io.fieldstream.step.fixed.FixedModel;
import io.fieldstream.step.task.Memory;
import io.fieldstream.step.task.Occasion;
import io.fieldstream.step.task.Task;
import io.fieldstream.stored.FitInputPiece;
import io.fieldstream.stored.TaskKind;
import io.fieldstream.wire.Packer;
import io.fieldstream.wire.Stored;
import io.fieldstream.wire.Unpacker;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.zip.CRC32;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.InflaterInputStream;

/**
 * All that one patch's fit started from. Since a fit is a pure step, whoever has this and the
 * config can repeat it for other places, and get the very numbers that the processor would have.
 */
public record FitInput(long window, boolean isFinal, Task task, Map<String, byte[]> memory) {
  private static final String ATLAS = "atlas";

  /** The key of a patch's piece. The first piece says how many there are. */
  public static String key(WindowLabel label, String layer, String patch, int piece) {
    return label.key(WindowLabel.escape(layer), WindowLabel.escape(patch), piece);
  }

  /** Messages that each fit in a Kafka record. */
  public List<byte[]> toPieces(Config config) {
    Packer packed = new Packer().putBytes(task.content()).putInt(memory.size());
    memory.forEach((name, value) -> packed.putText(name).putBytes(value));
    byte[] bytes = deflate(packed.toBytes());
    int count = 1 + bytes.length / Stored.BATCH_BYTES;
    return IntStream.range(0, count)
        .mapToObj(
            piece -> {
              int from = piece * Stored.BATCH_BYTES;
              return Stored.write(
                  new FitInputPiece(
                      window,
                      isFinal,
                      task.layer(),
                      task.patch(),
                      checksum(config),
                      piece,
                      count,
                      ByteBuffer.wrap(
                          bytes, from, Math.min(Stored.BATCH_BYTES, bytes.length - from))));
            })
        .toList();
  }

  /**
   * The inputs of a layer's patches, from their pieces in any order. There are none if a piece is
   * missing, or the fits were made under other settings.
   */
  public static List<FitInput> of(List<byte[]> messages, Config config) {
    Map<String, NavigableMap<Integer, FitInputPiece>> patches = new TreeMap<>();
    for (byte[] message : messages) {
      FitInputPiece piece = Stored.read(message, FitInputPiece.class);
      patches
          .computeIfAbsent(piece.getPatch(), unused -> new TreeMap<>())
          .put(piece.getPiece(), piece);
    }
    List<FitInput> inputs = new ArrayList<>();
    for (NavigableMap<Integer, FitInputPiece> pieces : patches.values()) {
      FitInputPiece first = pieces.get(0);
      if (first == null) {
        continue;
      }
      Map<Integer, FitInputPiece> current = pieces.headMap(first.getPieces());
      if (current.size() < first.getPieces()) {
        return List.of();
      }
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      current.values().forEach(piece -> bytes.writeBytes(Stored.bytes(piece.getContent())));
      Unpacker in = new Unpacker(inflate(bytes.toByteArray()));
      Task task = new Task(first.getLayer(), first.getPatch(), TaskKind.WORK, in.getBytes());
      Map<String, byte[]> memory = new TreeMap<>();
      for (int left = in.getInt(); left > 0; left--) {
        memory.put(in.getText(), in.getBytes());
      }
      // An atlas has all that it depends on, so it outlasts a change of settings.
      if (first.getSettings() != checksum(config) && !memory.containsKey(ATLAS)) {
        return List.of();
      }
      inputs.add(new FitInput(first.getWindow(), first.getIsFinal(), task, memory));
    }
    return inputs;
  }

  /** What is kept of a patch under the learned model, which needs no fit to be drawn again. */
  public static FitInput of(Occasion occasion, String layer, String patch, Atlas atlas) {
    return new FitInput(
        occasion.window(),
        occasion.label().isFinal(),
        new Task(layer, patch, TaskKind.WORK, atlas.toBytes(Chart::toBytes)),
        Map.of(ATLAS, new byte[0]));
  }

  /** Whether its task's content is an {@link Atlas}. */
  public boolean isAtlas() {
    return memory.containsKey(ATLAS);
  }

  /**
   * Fits a layer of the fixed model again under a config, and returns the records; none for no
   * inputs.
   */
  public static Optional<ResultList> repeat(List<FitInput> inputs, Config config) {
    if (inputs.size() != 1 || config.field().filter(FieldConfig::learns).isPresent()) {
      return Optional.empty();
    }
    FitInput input = inputs.get(0);
    ResultList results = new ResultList();
    Occasion occasion =
        new Occasion(
            input.window, WindowLabel.of(config.windows(), input.window, input.isFinal), false);
    new FixedModel(config).fit(occasion, new Memory(input.memory), input.task, results);
    return Optional.of(results);
  }

  private static long checksum(Config config) {
    CRC32 sum = new CRC32();
    sum.update(config.modelText().getBytes(UTF_8));
    return sum.getValue();
  }

  private static byte[] deflate(byte[] plain) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    Deflater deflater = new Deflater(Deflater.BEST_SPEED);
    try (OutputStream out = new DeflaterOutputStream(bytes, deflater, 1 << 14)) {
      out.write(plain);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      deflater.end();
    }
    return bytes.toByteArray();
  }

  private static byte[] inflate(byte[] bytes) {
    try (InputStream in = new InflaterInputStream(new ByteArrayInputStream(bytes))) {
      return in.readAllBytes();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
