package io.fieldstream.input.netcdf;

import io.jhdf.api.dataset.ChunkedDataset;
import io.jhdf.exceptions.HdfException;
import io.jhdf.object.datatype.OrderedDataType;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Blocks of a NetCDF-4 variable that is stored in chunks. The library's own slices have zeros for a
 * chunk that was never written, and unpack a chunk again for each of its times.
 */
final class Chunks {
  private static final long KEPT_BYTES = 48_000_000;
  private static final long LARGEST_CHUNK_BYTES = 400_000_000;

  private final ChunkedDataset dataset;
  private final Storage storage;
  private final Map<List<Integer>, ByteBuffer> kept = new LinkedHashMap<>(16, 0.75f, true);

  Chunks(ChunkedDataset dataset, Storage storage) {
    this.dataset = dataset;
    this.storage = storage;
  }

  double[] read(int[] start, int[] count) throws IOException {
    int[] size = dataset.getChunkDimensions();
    if (Variable.size(size) > LARGEST_CHUNK_BYTES / dataset.getDataType().getSize()) {
      throw new IOException(
          "its chunks are too large to unpack. Store it in smaller ones, with nccopy -c time/1 FILE"
              + " out.nc");
    }
    double[] values = new double[(int) Variable.size(count)];
    Arrays.fill(values, Double.NaN);
    int[] first = IntStream.range(0, start.length).map(d -> start[d] / size[d] * size[d]).toArray();
    int[] end = IntStream.range(0, start.length).map(d -> start[d] + count[d]).toArray();
    int[] corner = first.clone();
    do {
      ByteBuffer chunk = chunk(corner, count);
      if (chunk.limit() > 0) {
        copy(corner, size, start, count, i -> storage.element(chunk, i), values);
      }
    } while (advance(corner, first, end, size, corner.length));
    return values;
  }

  /** Empty if it was never written. */
  private ByteBuffer chunk(int[] corner, int[] count) {
    List<Integer> key = Arrays.stream(corner).boxed().toList();
    ByteBuffer chunk = kept.get(key);
    if (chunk != null) {
      return chunk;
    }
    try {
      chunk =
          ByteBuffer.wrap(dataset.getDecompressedChunk(corner))
              .order(((OrderedDataType) dataset.getDataType()).getByteOrder());
    } catch (HdfException e) {
      if (!String.valueOf(e.getMessage()).startsWith("No chunk with offset")) {
        throw e;
      }
      return ByteBuffer.allocate(0);
    }
    int[] size = dataset.getChunkDimensions();
    if (IntStream.range(0, size.length).anyMatch(d -> size[d] > count[d])) {
      while (!kept.isEmpty() && (kept.size() + 1L) * chunk.limit() > KEPT_BYTES) {
        kept.remove(kept.keySet().iterator().next());
      }
      kept.put(key, chunk);
    }
    return chunk;
  }

  /** Steps an index along its first dimensions, the last fastest; false once it has been round. */
  private static boolean advance(int[] index, int[] first, int[] end, int[] step, int rank) {
    for (int d = rank - 1; d >= 0; d--) {
      index[d] += step[d];
      if (index[d] < end[d]) {
        return true;
      }
      index[d] = first[d];
    }
    return false;
  }

  /** Copies what a stored block, at a corner and of a size, shares with a wanted one. */
  static void copy(
      int[] corner,
      int[] size,
      int[] start,
      int[] count,
      IntToDoubleFunction stored,
      double[] wanted) {
    int rank = start.length;
    int[] first = IntStream.range(0, rank).map(d -> Math.max(corner[d], start[d])).toArray();
    int[] end =
        IntStream.range(0, rank)
            .map(d -> Math.min(corner[d] + size[d], start[d] + count[d]))
            .toArray();
    int[] ones = IntStream.range(0, rank).map(d -> 1).toArray();
    int run = rank == 0 ? 1 : end[rank - 1] - first[rank - 1];
    int[] index = first.clone();
    do {
      int from = 0;
      int to = 0;
      for (int d = 0; d < rank; d++) {
        from = from * size[d] + index[d] - corner[d];
        to = to * count[d] + index[d] - start[d];
      }
      for (int i = 0; i < run; i++) {
        wanted[to + i] = stored.applyAsDouble(from + i);
      }
    } while (advance(index, first, end, ones, rank - 1));
  }
}
