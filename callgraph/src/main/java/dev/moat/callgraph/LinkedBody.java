package dev.moat.callgraph;

import dev.moat.program.classfile.Member;
import dev.moat.program.flow.Flow;
import java.util.List;

/**
 * A unit's flow, tied to one program.
 *
 * @param links one for each step
 * @param callees the units whose summaries this unit's summary needs, sorted
 */
public record LinkedBody(
    MethodContext context,
    Member member,
    Flow flow,
    List<Link> links,
    List<MethodContext> callees) {}
