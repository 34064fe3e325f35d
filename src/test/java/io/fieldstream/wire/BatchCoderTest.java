package io.fieldstream.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fieldstream.avro.ReadingBatch;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.apache.avro.io.BinaryEncoder;
import org.apache.avro.io.EncoderFactory;
import org.apache.avro.specific.SpecificDatumWriter;
import org.junit.jupiter.api.Test;

/** The tuned coder of batches, against Avro's own. */
class BatchCoderTest {
  private static final Codec CODEC = new Codec(false, Optional.empty());

  private static ReadingBatch batch(Random random) {
    int size = random.nextInt(200);
    return new ReadingBatch(
        List.of("a", "°C"),
        random.ints(size).mapToObj(i -> (i % 2 == 0 ? "站" : "s") + i).toList(),
        random.longs(size).boxed().toList(),
        Lists.of(random.doubles(2L * size).toArray()),
        random.doubles(2L * size).map(x -> x < 0.2 ? Double.NaN : x).boxed().toList(),
        random.doubles(random.nextBoolean() ? size : 0).boxed().toList(),
        random.ints(random.nextBoolean() ? size : 0).mapToObj(i -> "f:" + i).toList());
  }

  @Test
  void writesTheBytesThatAvroWrites() throws IOException {
    for (int seed = 0; seed < 30; seed++) {
      ReadingBatch batch = batch(new Random(seed));
      assertThat(CODEC.toAvro("", batch)).isEqualTo(batch.toByteBuffer().array());
    }
  }

  @Test
  void readsListsThatComeInSeveralBlocks() throws Exception {
    for (int seed = 0; seed < 30; seed++) {
      ReadingBatch batch = batch(new Random(seed));
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      bytes.write(batch.toByteBuffer().array(), 0, 10);
      BinaryEncoder blocks =
          new EncoderFactory().configureBlockSize(64).blockingBinaryEncoder(bytes, null);
      new SpecificDatumWriter<>(ReadingBatch.class).write(batch, blocks);
      blocks.flush();
      assertThat(CODEC.fromAvro(bytes.toByteArray())).isEqualTo(batch);
    }
  }

  @Test
  void refusesEveryTruncationAndAListOfBillions() {
    byte[] whole = CODEC.toAvro("", batch(new Random(3)));
    for (int length = 5; length < whole.length; length++) {
      byte[] cut = Arrays.copyOf(whole, length);
      assertThatThrownBy(() -> CODEC.fromAvro(cut)).isInstanceOf(Codec.MalformedException.class);
    }
    byte[] boast =
        ByteBuffer.allocate(18)
            .put(whole, 0, 10)
            .put(new byte[] {0, 0, 0, -2, -1, -1, -1, 7})
            .array();
    assertThatThrownBy(() -> CODEC.fromAvro(boast)).hasMessageContaining("not valid Avro");
  }
}
