package io.fieldstream.input.files;

import io.airlift.compress.Decompressor;
import io.airlift.compress.MalformedInputException;
import io.airlift.compress.lz4.Lz4Decompressor;
import io.airlift.compress.snappy.SnappyDecompressor;
import io.airlift.compress.zstd.ZstdDecompressor;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.zip.GZIPInputStream;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.compression.CompressionCodecFactory;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;

/** Unpacks Parquet's pages without Hadoop's codecs, and only up to a size. */
final class ParquetCodecs implements CompressionCodecFactory {
  private static final int MAX_PAGE_MEGABYTES = 64;

  /** A page of each column is in memory at once. */
  private static final int MAX_OPEN_MEGABYTES = 160;

  private long openBytes;

  @Override
  public BytesInputCompressor getCompressor(CompressionCodecName codec) {
    throw new UnsupportedOperationException("Parquet is only read");
  }

  /** The reader asks once for each column of a row group. */
  @Override
  public BytesInputDecompressor getDecompressor(CompressionCodecName codec) {
    openBytes = 0;
    return new BytesInputDecompressor() {
      private int largest;

      @Override
      public BytesInput decompress(BytesInput packed, int size) throws IOException {
        Unpacking.requireAtMost(size, MAX_PAGE_MEGABYTES, "a page");
        openBytes += Math.max(0, size - largest);
        largest = Math.max(largest, size);
        Unpacking.requireAtMost(openBytes, MAX_OPEN_MEGABYTES, "one page of each column");
        return BytesInput.from(unpack(codec, packed.toInputStream().readAllBytes(), size));
      }

      @Override
      public void decompress(ByteBuffer packed, int packedSize, ByteBuffer target, int size) {
        throw new UnsupportedOperationException("pages are read on the heap");
      }

      @Override
      public void release() {}
    };
  }

  private static byte[] unpack(CompressionCodecName codec, byte[] packed, int size)
      throws IOException {
    if (codec == CompressionCodecName.UNCOMPRESSED || size == 0) {
      return size == 0 ? new byte[0] : packed;
    }
    if (codec == CompressionCodecName.GZIP) {
      try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(packed))) {
        return in.readNBytes(size);
      }
    }
    if (codec == CompressionCodecName.LZ4) {
      return unpackOldLz4(packed, size);
    }
    Decompressor decompressor =
        switch (codec) {
          case SNAPPY -> new SnappyDecompressor();
          case ZSTD -> new ZstdDecompressor();
          case LZ4_RAW -> new Lz4Decompressor();
          default ->
              throw new IOException(
                  "it is packed with " + codec + ". Save it with snappy, zstd, gzip or lz4");
        };
    byte[] page = new byte[size];
    decompressor.decompress(packed, 0, packed.length, page, 0, size);
    return page;
  }

  /**
   * Hadoop writes blocks, each after its two sizes. fastparquet and early Arrow write one bare
   * block.
   */
  private static byte[] unpackOldLz4(byte[] packed, int size) throws IOException {
    byte[] page = new byte[size];
    ByteBuffer blocks = ByteBuffer.wrap(packed);
    int filled = 0;
    try {
      while (blocks.remaining() >= 8) {
        int unpacked = blocks.getInt();
        int length = blocks.getInt();
        if (length <= 0
            || length > blocks.remaining()
            || unpacked < 0
            || unpacked > size - filled) {
          break;
        }
        filled +=
            new Lz4Decompressor()
                .decompress(packed, blocks.position(), length, page, filled, unpacked);
        blocks.position(blocks.position() + length);
      }
    } catch (MalformedInputException notHadoops) {
      return unpack(CompressionCodecName.LZ4_RAW, packed, size);
    }
    return filled == size && !blocks.hasRemaining()
        ? page
        : unpack(CompressionCodecName.LZ4_RAW, packed, size);
  }

  @Override
  public void release() {}
}
