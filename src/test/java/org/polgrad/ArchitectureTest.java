package org.polgrad;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import ai.djl.ndarray.NDArray;
import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaMethodCall;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.lang.ArchRule;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses MAIN =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .importPackages("org.polgrad");

  /** From the top. A package imports only from rows below its own. */
  private static final List<List<String>> ROWS =
      List.of(
          List.of("cli"),
          List.of("spark"),
          List.of("", "sweep"),
          List.of("run"),
          List.of("config", "report", "export"),
          List.of("baseline"),
          List.of("train", "finite", "hindsight"),
          List.of("evaluate", "gradient", "optimizer", "checkpoint"),
          List.of("simulation"),
          List.of("engine.djl", "engine.simd"),
          List.of("engine"),
          List.of("policy"),
          List.of("problem"),
          List.of("constraint", "plugin", "simulators"),
          List.of("expr", "random", "data", "spi", "torch"),
          List.of("support"));

  private static final ArchRule NO_JAVA_NUMBERS =
      noClasses()
          .should()
          .callMethodWhere(
              DescribedPredicate.describe(
                  "hands a Java number to a DJL array", ArchitectureTest::takesJavaNumber));

  private static boolean takesJavaNumber(JavaMethodCall call) {
    boolean number =
        call.getTarget().getRawParameterTypes().stream()
            .anyMatch(type -> type.isEquivalentTo(Number.class));
    return call.getTargetOwner().getPackageName().startsWith("ai.djl")
        && (number || Set.of("scaleGradient", "swish", "mish").contains(call.getName()));
  }

  private static int row(JavaClass type) {
    String name = type.getPackageName().replaceFirst("org\\.polgrad\\.?", "");
    return IntStream.range(0, ROWS.size())
        .filter(i -> ROWS.get(i).contains(name))
        .findFirst()
        .orElseThrow(() -> new AssertionError(name + " has no row"));
  }

  @Test
  void packagesImportOnlyFromRowsBelow() {
    List<String> upward = new ArrayList<>();
    for (JavaClass type : MAIN) {
      for (Dependency dependency : type.getDirectDependenciesFromSelf()) {
        JavaClass target = dependency.getTargetClass().getBaseComponentType();
        if (target.getPackageName().startsWith("org.polgrad")
            && !target.getPackageName().equals(type.getPackageName())
            && row(target) <= row(type)) {
          upward.add(dependency.getDescription());
        }
      }
    }
    assertThat(upward).isEmpty();
  }

  @Test
  void noJavaNumberReachesDjl() {
    NO_JAVA_NUMBERS.check(MAIN);
  }

  @Test
  void theBanCatchesAnOffender() {
    assertThat(
            NO_JAVA_NUMBERS
                .evaluate(new ClassFileImporter().importClasses(Offender.class))
                .hasViolation())
        .isTrue();
  }

  @Test
  void onlyItsEngineKnowsDjlOrVectors() {
    noClasses()
        .that()
        .resideOutsideOfPackages("..engine.djl..", "..torch..", "..plugin..", "..spi..")
        .and()
        .haveNameNotMatching(".*\\.DjlPolicy.*")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("ai.djl..")
        .check(MAIN);
    noClasses()
        .that()
        .resideOutsideOfPackage("..engine.simd..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("jdk.incubator..")
        .check(MAIN);
  }

  private static final class Offender {
    static NDArray halve(NDArray array) {
      return array.mul(0.5);
    }
  }
}
