package dev.moat.callgraph;

import static java.util.Objects.requireNonNull;

import dev.moat.program.Hierarchy;
import dev.moat.program.classfile.Member;
import dev.moat.program.flow.Flow;
import dev.moat.program.memo.Memo;
import dev.moat.program.symbol.MethodRef;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * The calls that are known without solving: static, special and single-target calls, and calls on
 * an object whose exact class the flow shows. It grows on demand, from any number of threads, and
 * its components do not depend on who asked first.
 */
public final class CallGraph {
  private final Hierarchy hierarchy;
  private final Dispatcher dispatcher;
  private final BodySource bodies;
  private final Memo<MethodContext, LinkedBody> linked;
  private final Function<MethodContext, LinkedBody> linking = this::body;
  private final Map<MethodContext, Component> components = new ConcurrentHashMap<>();

  public CallGraph(Hierarchy hierarchy, Dispatcher dispatcher, BodySource bodies) {
    this.hierarchy = hierarchy;
    this.dispatcher = dispatcher;
    this.bodies = bodies;
    this.linked = new Memo<>(hierarchy.program().memos());
  }

  /** The body that callers of a method context see. */
  public LinkedBody body(MethodContext context) {
    LinkedBody known = linked.find(context);
    return known != null
        ? known
        : linked.compute(
            context, () -> link(context, bodies.member(context), bodies.flow(context)));
  }

  /** Links a flow that is no part of the graph. */
  public LinkedBody link(MethodContext context, Member member, Flow flow) {
    return new Linker(hierarchy, dispatcher, bodies, context, member, flow).link();
  }

  /** A component notes no read, so whoever rests a result on it must ask for its bodies. */
  public Component componentOf(MethodContext context) {
    return componentOf(context, callee -> {});
  }

  /**
   * The same, with a way to spare linking all that lies below.
   *
   * @param recall may {@link #publish} the component of a callee that is about to be linked
   */
  public Component componentOf(MethodContext context, Consumer<MethodContext> recall) {
    Component known = components.get(context);
    if (known != null) {
      return known;
    }
    new Search().from(context, recall);
    return published(context);
  }

  /**
   * Drops the bodies of some methods and the components that held them, and returns those
   * components. No other thread may be using the graph.
   */
  public Set<Component> forget(Set<MethodRef> methods) {
    Set<Component> dropped = new HashSet<>();
    linked.forEach(
        (context, body) -> {
          if (methods.contains(context.method())) {
            Optional.ofNullable(components.get(context)).ifPresent(dropped::add);
          }
        });
    // A component links its members late, and these must keep the old bodies.
    dropped.forEach(Component::members);
    linked.removeIf(context -> methods.contains(context.method()));
    dropped.forEach(component -> component.contexts().forEach(components::remove));
    return dropped;
  }

  private Component published(MethodContext context) {
    // The lock waits for a thread that is halfway through publishing the component.
    synchronized (components) {
      return requireNonNull(components.get(context));
    }
  }

  /**
   * Takes some sorted contexts for a component. A search that meets another thread's finished work
   * may see only part of one. That component is then already published, so the part is dropped.
   */
  public void publish(List<MethodContext> members) {
    Component component = new Component(List.copyOf(members), linking);
    synchronized (components) {
      if (!components.containsKey(members.get(0))) {
        for (MethodContext member : members) {
          components.put(member, component);
        }
      }
    }
  }

  /** Tarjan's algorithm with its own stack, since call chains can be deeper than the JVM's. */
  private final class Search {
    private final Map<MethodContext, Visit> visits = new HashMap<>();
    private final Deque<Visit> path = new ArrayDeque<>();
    private final Deque<Visit> open = new ArrayDeque<>();

    void from(MethodContext root, Consumer<MethodContext> recall) {
      enter(root);
      while (!path.isEmpty()) {
        Visit visit = path.getLast();
        if (visit.next < visit.body.callees().size()) {
          MethodContext callee = visit.body.callees().get(visit.next++);
          if (!components.containsKey(callee) && !visits.containsKey(callee)) {
            recall.accept(callee);
          }
          if (!components.containsKey(callee)) {
            Visit earlier = visits.get(callee);
            if (earlier == null) {
              enter(callee);
            } else {
              visit.lowest = Math.min(visit.lowest, earlier.number);
            }
          }
        } else {
          leave(path.removeLast());
        }
      }
    }

    private void enter(MethodContext context) {
      Visit visit = new Visit(body(context), visits.size());
      visits.put(context, visit);
      path.add(visit);
      open.add(visit);
    }

    private void leave(Visit visit) {
      if (visit.lowest < visit.number) {
        path.getLast().lowest = Math.min(path.getLast().lowest, visit.lowest);
        return;
      }
      List<MethodContext> members = new ArrayList<>();
      while (!open.isEmpty() && open.getLast().number >= visit.number) {
        members.add(open.removeLast().body.context());
      }
      Collections.sort(members);
      publish(members);
    }
  }

  private static final class Visit {
    final LinkedBody body;
    final int number;
    int lowest;
    int next;

    Visit(LinkedBody body, int number) {
      this.body = body;
      this.number = number;
      this.lowest = number;
    }
  }
}
