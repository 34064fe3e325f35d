package io.fieldstream.input.netcdf;

import io.jhdf.HdfFile;
import io.jhdf.api.Attribute;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import io.jhdf.api.dataset.ChunkedDataset;
import io.jhdf.api.dataset.ContiguousDataset;
import io.jhdf.dataset.DatasetBase;
import io.jhdf.object.datatype.FixedPoint;
import io.jhdf.object.datatype.FloatingPoint;
import io.jhdf.object.datatype.OrderedDataType;
import io.jhdf.object.datatype.StringData;
import java.io.EOFException;
import java.io.IOException;
import java.lang.reflect.Array;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** NetCDF-4, which is HDF5 with named dimensions, by jHDF. */
final class Hdf implements Variable.Reader {
  private static final int DEEPEST_GROUP = 8;
  private static final String BARE_DIMENSION = "This is a netCDF dimension but not";

  private final Dataset dataset;
  private final Storage storage;
  private final @Nullable Chunks chunks;

  private Hdf(Dataset dataset, Storage storage) {
    this.dataset = dataset;
    this.storage = storage;
    chunks =
        storage != Storage.TEXT && dataset instanceof ChunkedDataset chunked
            ? new Chunks(chunked, storage)
            : null;
  }

  static Netcdf open(Path path, FileChannel channel) throws IOException {
    HdfFile file = new HdfFile(channel, path.toUri());
    if (file.getHdfBackingStorage().getSuperblock().getEndOfFileAddress() > channel.size()) {
      throw new EOFException();
    }
    List<Dataset> datasets = new ArrayList<>();
    collect(file, datasets, 0);
    datasets.sort(Comparator.comparingLong(Dataset::getAddress));
    Map<Long, String> names = new HashMap<>();
    datasets.forEach(dataset -> names.put(dataset.getAddress(), dataset.getName()));
    List<Variable> variables = new ArrayList<>();
    for (Dataset dataset : datasets) {
      Attributes attributes = attributes(dataset);
      if (!attributes.text("NAME").startsWith(BARE_DIMENSION)) {
        storage(dataset)
            .ifPresent(
                storage -> variables.add(new Hdf(dataset, storage).variable(attributes, names)));
      }
    }
    return new Netcdf(variables, attributes(file), channel);
  }

  /** Links are not followed, since they can lead to other files. */
  private static void collect(Group group, List<Dataset> datasets, int depth) {
    for (Node node : group) {
      if (node instanceof Dataset dataset) {
        datasets.add(dataset);
      } else if (node instanceof Group inner && depth < DEEPEST_GROUP) {
        collect(inner, datasets, depth + 1);
      }
    }
  }

  private static Optional<Storage> storage(Dataset dataset) {
    int bytes = dataset.getDataType().getSize();
    if (dataset.getDataType() instanceof FixedPoint whole
        && Integer.bitCount(bytes) == 1
        && bytes <= 8) {
      List<Storage> widths =
          whole.isSigned()
              ? List.of(Storage.BYTE, Storage.SHORT, Storage.INT, Storage.LONG)
              : List.of(
                  Storage.UNSIGNED_BYTE,
                  Storage.UNSIGNED_SHORT,
                  Storage.UNSIGNED_INT,
                  Storage.UNSIGNED_LONG);
      return Optional.of(widths.get(Integer.numberOfTrailingZeros(bytes)));
    }
    if (dataset.getDataType() instanceof FloatingPoint && (bytes == 4 || bytes == 8)) {
      return Optional.of(bytes == 4 ? Storage.FLOAT : Storage.DOUBLE);
    }
    return dataset.getJavaType() == String.class ? Optional.of(Storage.TEXT) : Optional.empty();
  }

  private static Attributes attributes(Node node) {
    Attributes attributes = new Attributes();
    node.getAttributes()
        .forEach(
            (name, attribute) -> {
              if (attribute.isEmpty()) {
                return;
              }
              if (attribute.getDataType() instanceof StringData) {
                // They are marked as ASCII, and hold UTF-8.
                attributes.texts().put(name, Storage.text(attribute.getBuffer()));
              } else if (attribute.getJavaType() == String.class) {
                attributes
                    .texts()
                    .put(
                        name,
                        flat(attribute.getData())
                            .map(String::valueOf)
                            .collect(Collectors.joining(" ")));
              } else if (attribute.getDataType() instanceof FixedPoint
                  || attribute.getDataType() instanceof FloatingPoint) {
                attributes.numbers().put(name, numbers(attribute.getData()));
                if (attribute.getDataType() instanceof FloatingPoint) {
                  attributes.floating().add(name);
                }
              }
            });
    return attributes;
  }

  private static Stream<Object> flat(Object data) {
    return data.getClass().isArray()
        ? IntStream.range(0, Array.getLength(data)).boxed().flatMap(i -> flat(Array.get(data, i)))
        : Stream.of(data);
  }

  private static double[] numbers(Object data) {
    return flat(data).mapToDouble(number -> ((Number) number).doubleValue()).toArray();
  }

  private boolean isLetters() {
    return dataset.getDataType() instanceof StringData
        && dataset.getDataType().getSize() == 1
        && !dataset.isScalar();
  }

  private Variable variable(Attributes attributes, Map<Long, String> names) {
    int[] shape = dataset.getDimensions();
    int rank = isLetters() ? shape.length - 1 : shape.length;
    Attribute list = dataset.getAttribute("DIMENSION_LIST");
    List<String> dimensions = new ArrayList<>();
    for (int d = 0; d < rank; d++) {
      double[] scales = list == null ? new double[0] : numbers(Array.get(list.getData(), d));
      String unnamed =
          d == 0 && attributes.text("CLASS").equals("DIMENSION_SCALE")
              ? dataset.getName()
              : "length" + shape[d];
      dimensions.add(scales.length == 0 ? unnamed : names.getOrDefault((long) scales[0], unnamed));
    }
    return new Variable(
        dataset.getName().replace("_nc4_non_coord_", ""),
        dimensions,
        Arrays.copyOf(shape, rank),
        storage,
        attributes,
        this);
  }

  @Override
  public double[] numbers(int[] start, int[] count) throws IOException {
    if (chunks != null) {
      return chunks.read(start, count);
    }
    double[] values = new double[(int) Variable.size(count)];
    if (dataset.isEmpty()) {
      Arrays.fill(values, Double.NaN);
    } else if (dataset instanceof ContiguousDataset
        && dataset instanceof DatasetBase base
        && start.length > 0) {
      ByteBuffer bytes =
          base.getSliceDataBuffer(Arrays.stream(start).asLongStream().toArray(), count)
              .order(((OrderedDataType) dataset.getDataType()).getByteOrder());
      Arrays.setAll(values, i -> storage.element(bytes, i));
    } else {
      double[] all = numbers(dataset.getData());
      Chunks.copy(
          new int[start.length], dataset.getDimensions(), start, count, i -> all[i], values);
    }
    return values;
  }

  @Override
  public List<String> texts() {
    int[] shape = dataset.getDimensions();
    if (dataset.isEmpty()) {
      return List.of();
    }
    if (dataset.getDataType() instanceof StringData && dataset instanceof DatasetBase base) {
      ByteBuffer bytes = base.getDataBuffer();
      int width = isLetters() ? shape[shape.length - 1] : dataset.getDataType().getSize();
      return Storage.texts(bytes, width);
    }
    return flat(dataset.getData()).map(String::valueOf).toList();
  }
}
