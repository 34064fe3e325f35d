package io.fieldstream.web;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.sun.net.httpserver.HttpExchange;
import io.fieldstream.config.BackgroundConfig;
import io.fieldstream.config.Config;
import io.fieldstream.runtime.Folder;
import io.fieldstream.runtime.runs.RunReceipt;
import io.fieldstream.runtime.runs.RunSender;
import io.fieldstream.wire.Topics;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.stream.Collectors;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;

/** Listing and posting the files of backgrounds. */
final class BackgroundRoutes {
  private static final long MOST_BYTES = 1L << 30;

  private final Subscription subscription;
  private final Config config;

  /** A posted file lies on disk while it is read, so few are taken at once. */
  private final Semaphore places = new Semaphore(2);

  BackgroundRoutes(Subscription subscription) {
    this.subscription = subscription;
    config = subscription.config;
  }

  Reply list(Query query) {
    subscription.await(Topics.BACKGROUND_FILES);
    return Reply.json(
        JsonNodeFactory.instance
            .arrayNode()
            .addAll(
                subscription.backgrounds.list().stream()
                    .filter(one -> query.get("variable").stream().allMatch(one.variable()::equals))
                    .limit(query.limit(Integer.MAX_VALUE))
                    .map(RunReceipt::toJson)
                    .toList()));
  }

  /** Answers once the broker has the file's snapshots. */
  Reply post(Query query, HttpExchange exchange) throws IOException {
    try {
      BackgroundConfig wanted = wanted(query);
      String name = query.get("name").orElse("post");
      if (!name.matches("\\w[\\w.:+-]{0,199}")) {
        throw new Refusal(400, "name must be a file's name, of letters, digits and ._:+-");
      }
      if (!places.tryAcquire()) {
        throw new Refusal(429, "other backgrounds are being read; send it again");
      }
      try (Folder scratch = Folder.temporary()) {
        Path file = Files.createDirectory(scratch.path().resolve("run")).resolve(name);
        save(exchange, file);
        return send(new RunSender.Offer(wanted, file, name, ""));
      } finally {
        places.release();
      }
    } catch (Refusal e) {
      // A client that is still sending would miss the answer.
      exchange.getRequestBody().transferTo(OutputStream.nullOutputStream());
      throw e;
    }
  }

  private BackgroundConfig wanted(Query query) {
    if (config.backgrounds().isEmpty()) {
      throw new Refusal(409, "the config has no field.background");
    }
    List<BackgroundConfig> fitting =
        config.backgrounds().stream()
            .filter(one -> query.get("variable").stream().allMatch(one.variable()::equals))
            .toList();
    if (fitting.size() != 1) {
      throw new Refusal(
          400,
          "variable must be one of "
              + config.backgrounds().stream()
                  .map(BackgroundConfig::variable)
                  .collect(Collectors.joining(", ")));
    }
    return fitting.get(0);
  }

  private static void save(HttpExchange exchange, Path file) throws IOException {
    boolean gzip = Bodies.isDeclaredGzip(exchange);
    try (OutputStream out = Files.newOutputStream(file)) {
      InputStream in =
          gzip ? new GZIPInputStream(exchange.getRequestBody()) : exchange.getRequestBody();
      byte[] chunk = new byte[1 << 16];
      long total = 0;
      for (int read = in.read(chunk); read >= 0; read = in.read(chunk)) {
        total += read;
        if (total > MOST_BYTES) {
          throw new Refusal(
              413, "a background may have up to 1 GiB; put a larger one into its folder");
        }
        out.write(chunk, 0, read);
      }
    } catch (ZipException | EOFException e) {
      throw new Refusal(400, "the body is not whole gzip data");
    }
  }

  private Reply send(RunSender.Offer offer) {
    subscription.await(Topics.BACKGROUND_FILES);
    try (RunSender sender = new RunSender(config, subscription.cluster)) {
      RunReceipt receipt = sender.send(offer, subscription.backgrounds.list(), snapshot -> true);
      subscription.backgrounds.add(receipt);
      return receipt.wasTaken()
          ? Reply.json(receipt.toJson())
          : Reply.error(422, receipt.refusal());
    }
  }
}
