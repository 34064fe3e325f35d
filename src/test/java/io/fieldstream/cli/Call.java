package io.fieldstream.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** A command's run, in this process. */
record Call(int exit, String out, String err) {
  /** An argument that is a list stands for its items. */
  static Call call(Object... arguments) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    String[] flat =
        Arrays.stream(arguments)
            .flatMap(
                argument -> argument instanceof List<?> list ? list.stream() : Stream.of(argument))
            .map(String::valueOf)
            .toArray(String[]::new);
    return new Call(
        Main.run(new PrintWriter(out), new PrintWriter(err, true), flat),
        out.toString(),
        err.toString());
  }

  static String succeed(Object... arguments) {
    Call call = call(arguments);
    assertThat(call.exit).as(call.err).isZero();
    return call.out;
  }
}
