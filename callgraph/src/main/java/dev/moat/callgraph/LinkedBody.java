package dev.moat.callgraph;

import dev.moat.program.classfile.Member;
import dev.moat.program.flow.Flow;
import java.util.List;

/**
 * The flow of a method context, with its names resolved in one program.
 *
 * @param links one for each step
 * @param callees the contexts whose summaries its own summary needs, sorted
 */
public record LinkedBody(
    MethodContext context,
    Member member,
    Flow flow,
    List<Link> links,
    List<MethodContext> callees) {}
