package org.polgrad;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static java.util.Map.entry;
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
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.polgrad.app.config.Config;

class ArchitectureTest {
  private static final JavaClasses MAIN =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .importPackages("org.polgrad");

  /** Each group, and those that it may import. The root package is the public API. */
  private static final Map<String, String> GROUPS =
      Map.ofEntries(
          entry("core", ""),
          entry("spi", ""),
          entry("table", "core"),
          entry("engine", "core"),
          entry("model", "core table spi"),
          entry("simulate", "core engine model"),
          entry("solve", "core table engine model simulate"),
          entry("learn", "core table engine model simulate solve"),
          entry("baseline", "core engine model simulate solve learn"),
          entry("app", "core table engine model simulate solve learn baseline"),
          entry("", "core engine model simulate learn baseline app"),
          entry("bridge", "core model simulate learn app"),
          entry("cli", "core table engine model simulate learn baseline app"));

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

  private static String group(JavaClass type) {
    return type.getPackageName().replaceFirst("org\\.polgrad\\.?", "").replaceFirst("\\..*", "");
  }

  @Test
  void groupsImportOnlyWhatTheyMay() {
    List<String> forbidden = new ArrayList<>();
    for (JavaClass type : MAIN) {
      assertThat(GROUPS).containsKey(group(type));
      List<String> allowed = List.of((group(type) + " " + GROUPS.get(group(type))).split(" "));
      for (Dependency dependency : type.getDirectDependenciesFromSelf()) {
        JavaClass target = dependency.getTargetClass().getBaseComponentType();
        if (target.getPackageName().startsWith("org.polgrad") && !allowed.contains(group(target))) {
          forbidden.add(dependency.getDescription());
        }
      }
    }
    assertThat(forbidden).isEmpty();
  }

  @Test
  void packagesFormNoCycle() {
    slices().matching("org.polgrad.(**)").should().beFreeOfCycles().check(MAIN);
  }

  @Test
  void theWholeConfigStopsWhereAJobBegins() {
    noClasses()
        .that()
        .resideOutsideOfPackages(
            "org.polgrad",
            "..cli",
            "..app",
            "..app.config",
            "..app.job",
            "..app.act",
            "..app.sweep")
        .should()
        .dependOnClassesThat()
        .areAssignableTo(Config.class)
        .check(MAIN);
  }

  /** A flag that names no class changes nothing but the speed. */
  @Test
  void theCompilerFlagsNameTheKernels() throws IOException {
    for (String kind : List.of("Dense", "Element", "Math")) {
      assertThat(MAIN.contain("org.polgrad.engine.simd." + kind + "Kernels")).isTrue();
      assertThat(Files.readString(Path.of("scripts/jvm.options")))
          .contains("org.polgrad.engine.simd." + kind + "Kernels::");
    }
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
