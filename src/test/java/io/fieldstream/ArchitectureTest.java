package io.fieldstream;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final List<String> MATHEMATICS =
      List.of(
          "linalg",
          "space",
          "basis",
          "covariance",
          "kriging",
          "separation",
          "faults",
          "model",
          "model.spatial",
          "model.calibration",
          "model.quality",
          "model.filter",
          "model.patch",
          "model.posterior",
          "model.epoch",
          "model.engine",
          "learn");
  private static final List<String> FREE_OF_KAFKA =
      List.of(
          "window",
          "input.table",
          "input.netcdf",
          "input.files",
          "question.area",
          "question.period",
          "question.band",
          "config",
          "input.feed",
          "input.background",
          "avro",
          "stored",
          "wire",
          "output.results",
          "note",
          "incident",
          "step.task",
          "step.fixed",
          "step.products",
          "step.learned",
          "step",
          "output.report",
          "output.raster",
          "output.export",
          "input.simulation",
          "input.survey");
  private static final List<String> WITH_KAFKA =
      List.of(
          "topology.stage",
          "topology.job",
          "topology.admit",
          "topology.tile",
          "topology.merge",
          "topology.fit",
          "topology.gather",
          "topology",
          "runtime",
          "runtime.broker",
          "runtime.topics",
          "runtime.monitor",
          "runtime.notify",
          "runtime.runs",
          "runtime.processor",
          "runtime.publish",
          "runtime.replay",
          "runtime.direct",
          "web",
          "cli");
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("io.fieldstream");

  private static String[] packages(List<String> names) {
    return names.stream().map(name -> "io.fieldstream." + name).toArray(String[]::new);
  }

  @Test
  void aPackageUsesOnlyThoseBeforeIt() {
    List<String> order =
        Stream.of(MATHEMATICS, FREE_OF_KAFKA, WITH_KAFKA).flatMap(List::stream).toList();
    noClasses().should().resideOutsideOfPackages(packages(order)).check(CLASSES);
    for (int i = 0; i < order.size() - 1; i++) {
      noClasses()
          .that()
          .resideInAnyPackage(packages(order.subList(i, i + 1)))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(packages(order.subList(i + 1, order.size())))
          .check(CLASSES);
    }
  }

  @Test
  void theMathematicsNeedsNoOptionalDependency() {
    noClasses()
        .that()
        .resideInAnyPackage(packages(MATHEMATICS))
        .should()
        .dependOnClassesThat()
        .resideOutsideOfPackages(
            "java..",
            "jdk.incubator.vector",
            "io.fieldstream..",
            "org.ejml..",
            "dev.ludovic..",
            "org.jtransforms..",
            "org.hipparchus..",
            "org.jspecify..")
        .check(CLASSES);
  }

  @Test
  void onlyTheOuterPackagesKnowKafka() {
    noClasses()
        .that()
        .resideOutsideOfPackages(packages(WITH_KAFKA))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.apache.kafka..", "kafka..")
        .check(CLASSES);
  }
}
