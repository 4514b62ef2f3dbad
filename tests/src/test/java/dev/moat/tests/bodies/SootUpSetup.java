package dev.moat.tests.bodies;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import sootup.core.inputlocation.AnalysisInputLocation;
import sootup.core.model.SourceType;
import sootup.interceptors.StaticSingleAssignmentFormer;
import sootup.java.bytecode.frontend.inputlocation.DefaultRuntimeAnalysisInputLocation;
import sootup.java.bytecode.frontend.inputlocation.JavaClassPathAnalysisInputLocation;
import sootup.java.core.views.JavaView;

/** The interceptors with which clients build bodies. */
enum SootUpSetup {
  DEFAULT,
  NONE,
  SSA;

  JavaView view(Path classes, boolean withJdk) {
    String path = classes.toString();
    List<AnalysisInputLocation> locations = new ArrayList<>();
    locations.add(
        switch (this) {
          case DEFAULT -> new JavaClassPathAnalysisInputLocation(path);
          case NONE ->
              new JavaClassPathAnalysisInputLocation(path, SourceType.Application, List.of());
          case SSA ->
              new JavaClassPathAnalysisInputLocation(
                  path, SourceType.Application, List.of(new StaticSingleAssignmentFormer()));
        });
    if (withJdk) {
      locations.add(new DefaultRuntimeAnalysisInputLocation());
    }
    return new JavaView(locations);
  }
}
