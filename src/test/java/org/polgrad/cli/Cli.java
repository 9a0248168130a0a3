package org.polgrad.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The outcome of one command, run in this JVM or in one of its own. */
public record Cli(int exit, String out, String err) {
  public static Cli run(Object... args) {
    return withInput("", args);
  }

  public static Cli withInput(String input, Object... args) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int exit =
        Main.run(
            new Console(
                new ByteArrayInputStream(input.getBytes(UTF_8)),
                new PrintWriter(out),
                new PrintWriter(err, true),
                false),
            Stream.of(args).map(String::valueOf).toArray(String[]::new));
    return new Cli(exit, out.toString(), err.toString());
  }

  /** A process of its own, with no Vector module unless the options add it. */
  public static ProcessBuilder process(List<String> options, Object... args) {
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Dai.djl.offline=true",
                "-cp",
                System.getProperty("java.class.path")));
    ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
        .filter(option -> option.startsWith("-XX:"))
        .forEach(command::add);
    command.addAll(options);
    command.add(Main.class.getName());
    Stream.of(args).map(String::valueOf).forEach(command::add);
    ProcessBuilder builder = new ProcessBuilder(command);
    builder.environment().put("OPT_OUT_TRACKING", "true");
    return builder;
  }

  /** Runs a process to its end; both of its streams come back as the output. */
  public static Cli finish(ProcessBuilder builder) throws IOException, InterruptedException {
    Process process = builder.redirectErrorStream(true).start();
    String text = new String(process.getInputStream().readAllBytes(), UTF_8);
    return new Cli(process.waitFor(), text, "");
  }

  public JsonObject json() {
    assertThat(exit).as(err).isZero();
    return JsonParser.parseString(out).getAsJsonObject();
  }

  /** Asserts exit 2 and one message with these parts. */
  public void assertRefused(String... parts) {
    assertThat(exit).as(err).isEqualTo(2);
    assertThat(err.lines().filter(line -> line.startsWith("error: ")))
        .singleElement()
        .asString()
        .contains(parts);
    assertThat(err).doesNotContain("Exception", "\tat ");
  }
}
