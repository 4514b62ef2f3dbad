/**
 * Whole-program escape analysis. Moat's other jars and SootUp's are automatic modules, which cannot
 * say what they need, so this one requires it for them. SQLite is found as a service.
 */
@SuppressWarnings({"requires-automatic", "requires-transitive-automatic"})
module moat.api {
  exports dev.moat.api;

  requires transitive sootup.callgraph;
  requires transitive sootup.core;
  requires static org.jspecify;
  requires com.github.benmanes.caffeine;
  requires com.google.common;
  requires java.sql;
  requires moat.bytecode;
  requires moat.cache;
  requires moat.callgraph;
  requires moat.effects;
  requires moat.ipo.ea;
  requires moat.local.ea;
  requires moat.ownership;
  requires moat.program;
  requires moat.summaries;
  requires org.apache.commons.io;
  requires org.apache.commons.lang3;
  requires org.apache.commons.text;
  requires org.jgrapht.core;
  requires org.objectweb.asm.commons;
  requires org.objectweb.asm.tree.analysis;
  requires org.objectweb.asm.util;
  requires org.slf4j;
  requires roaringbitmap;
  requires sootup.analysis.intraprocedural;
  requires sootup.interceptors;
  requires sootup.java.bytecode.frontend;
  requires sootup.java.core;
}
