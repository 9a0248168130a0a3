package org.polgrad.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.gson.JsonPrimitive;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.polgrad.app.act.Acting;
import org.polgrad.app.act.States;
import org.polgrad.app.act.Today;
import org.polgrad.app.job.Job;
import org.polgrad.app.train.StartResolver;
import org.polgrad.core.random.KeyedRandom;
import org.polgrad.core.support.BadInputException;
import org.polgrad.core.support.Place;
import org.polgrad.model.checkpoint.PolicyFile;
import org.polgrad.model.checkpoint.Safetensors;
import org.polgrad.testing.Fixtures;
import org.polgrad.testing.RandomProblems;

/** Whatever our parsers are fed, the outcome is a result or one clear message. */
class MutationTest {
  private static final int TRIES = Integer.getInteger("polgrad.mutations", 400);
  private static final List<String> PIECES =
      List.of(
          "(", ")", "[", "]", "{", "}", ",", ":", ": ", "-", "- ", "\n", "\n  ", " ", "\"", "'",
          "*", "&a ", "*a", "#", "@", "^", "0", "-1", "1e99", "1e999", "0.5", "null", "[]", "{}",
          "t", "inf", "\u2212", "\u0000", "\uD83D", "sum", "[1, 2]", "1000", "true", "!!x ", "? ",
          "|");
  private static final Pattern TOKEN = Pattern.compile("[\\w.]+|\\S");

  private static String mutated(String text, Random random) {
    String result = text;
    for (int edits = 1 + random.nextInt(2); edits > 0; edits--) {
      List<java.util.regex.MatchResult> tokens = TOKEN.matcher(result).results().toList();
      java.util.regex.MatchResult token = tokens.get(random.nextInt(tokens.size()));
      String piece =
          random.nextBoolean()
              ? PIECES.get(random.nextInt(PIECES.size()))
              : tokens.get(random.nextInt(tokens.size())).group();
      result =
          result.substring(0, token.start())
              + (random.nextInt(5) == 0 ? "" : piece)
              + result.substring(random.nextInt(4) == 0 ? token.start() : token.end());
    }
    return result;
  }

  /** Both outcomes must occur, or the mutations say nothing. */
  private static void assertSurvives(Function<Random, String> input, Consumer<String> parser) {
    int refused = 0;
    for (int seed = 0; seed < TRIES; seed++) {
      String text = input.apply(new Random(KeyedRandom.derive(0, seed)));
      try {
        parser.accept(text);
      } catch (BadInputException clear) {
        assertThat(clear.getMessage()).as(text).contains(": ").doesNotContain("Exception");
        refused++;
      } catch (RuntimeException | StackOverflowError crash) {
        throw new AssertionError(
            "seed " + seed + ": " + crash + " at " + crash.getStackTrace()[0] + " on\n" + text,
            crash);
      }
    }
    assertThat(refused).isBetween(1, TRIES - 1);
  }

  @Test
  @Timeout(600)
  void expressions() {
    assertSurvives(
        random ->
            RandomProblems.yaml(random.nextInt(1000), false)
                .lines()
                .map(
                    line ->
                        line.contains("cost:")
                            ? "  cost: "
                                + new JsonPrimitive(
                                    mutated(line.replaceAll(".*cost: |\"", ""), random))
                            : line)
                .collect(Collectors.joining("\n")),
        yaml -> Fixtures.problem(yaml));
  }

  @ParameterizedTest
  @Timeout(600)
  @ValueSource(
      strings = {
        "lost-sales",
        "fixed-cost",
        "budget-newsvendor",
        "american-put",
        "server",
        "fleet",
        "lqr",
        "sweeps/network",
        "sweeps/stepsizes"
      })
  void configs(String name) {
    String yaml = Fixtures.shipped(name).yaml();
    assertSurvives(
        random -> mutated(yaml, random),
        text -> StartResolver.verify(Job.of(Fixtures.config(text))));
  }

  @Test
  @Timeout(600)
  void tables() {
    assertSurvives(
        random -> mutated("# note\nstock,day\n1,2024-01-01\n\"2.5\",x\nTotal,3\n", random),
        text -> {
          Cli result =
              Cli.withInput(text, "act", "checkpoints/fixed-cost.safetensors", "--states", "-");
          assertThat(result.exit()).as(result.err()).isIn(0, 2);
          if (result.exit() == 2) {
            throw new BadInputException(Place.of("act"), "refused", "");
          }
        });
  }

  @Test
  @Timeout(600)
  void times() {
    assertSurvives(
        random ->
            mutated(
                List.of(
                        "2024-02-13T13:30:00.5+01:00",
                        "2/13/24 1:30 PM",
                        "13 Feb 2024 - x",
                        "20240213 1330")
                    .get(random.nextInt(4)),
                random),
        text -> {
          Path file =
              Fixtures.write(
                  Path.of("target/times.csv"),
                  "x\twhen\n1\t" + new String(text.getBytes(UTF_8), UTF_8));
          Fixtures.problem(
              "problem: {data: {file: "
                  + file
                  + ", time: when, columns: {x: x}}, decisions: {u: {}}, cost: u, horizon: 1}");
        });
  }

  /** The checksum is made anew, so that the change reaches the graph's reader. */
  @ParameterizedTest
  @Timeout(600)
  @ValueSource(strings = {"fixed-cost", "budget-newsvendor"})
  void graphsOfCheckpoints(String name) throws IOException {
    Safetensors file =
        Safetensors.decode(
            Files.readAllBytes(Path.of("checkpoints", name + ".safetensors")),
            name,
            "polgrad-policy",
            1);
    assertSurvives(
        random -> mutated(file.metadata().get("graph"), random),
        graph -> {
          Map<String, String> metadata = new HashMap<>(file.metadata());
          metadata.put("graph", graph);
          PolicyFile policy =
              PolicyFile.decode(new Safetensors(metadata, file.tensors()).encode(), name);
          try {
            Acting.run(
                new Today(policy, null, List.of()),
                new States(new ByteArrayInputStream("stock\n3\n".getBytes(UTF_8)), "states", null),
                null,
                new StringWriter());
          } catch (IOException error) {
            throw new UncheckedIOException(error);
          }
        });
  }

  @Property(tries = 300, seed = "1")
  void anyChangedOrMissingByteOfACheckpointIsDetected(@ForAll long seed) throws IOException {
    byte[] bytes = Files.readAllBytes(Path.of("checkpoints/fixed-cost.safetensors"));
    byte[] original = PolicyFile.decode(bytes, "p").encode();
    Random random = new Random(seed);
    int at = random.nextInt(bytes.length);
    bytes[at] ^= (byte) (1 << random.nextInt(8));
    assertThatThrownBy(() -> PolicyFile.decode(Arrays.copyOf(bytes, at), "p"))
        .isInstanceOf(BadInputException.class);
    try {
      assertThat(PolicyFile.decode(bytes, "p").encode())
          .as("only padding may change unnoticed")
          .isEqualTo(original);
    } catch (BadInputException refused) {
      assertThat(refused).hasMessageMatching("p: .*(damaged|version).*");
    }
  }
}
