package dev.moat.effects.identity;

import dev.moat.callgraph.Dispatcher;
import dev.moat.program.flow.Step;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a call of the JDK does to the identity of objects. A method that is not listed may do
 * anything. That holds for the constructor of {@code IdentityHashMap} too, so to list {@code
 * Map.put} is safe: a search goes back from the map to where it is made.
 */
final class JdkCalls {
  private static final Set<String> EQUALITY = Set.of("equals", "hashCode");

  private static final Pattern IGNORES =
      Pattern.compile(
          "java/lang/((Object|Record|Number)#<init>|Object#getClass|Class#isInstance|Number#\\w+Value)\\(|java/util/Objects#(isNull|nonNull)\\(");

  /** These only move references. */
  private static final Pattern MOVES =
      Pattern.compile(
          "java/(lang/Iterable|util/(Collection|List|Queue|Deque|ArrayList|LinkedList|ArrayDeque|Iterator|ListIterator|Optional))#"
              + "((<init>|add\\w*|get\\w*|set|size|is\\w+|clear|iterator|listIterator|hasNext|next|of|ofNullable|copyOf|push|pop|peek\\w*"
              + "|poll\\w*|offer\\w*|forEach|ifPresent|map|orElse\\w*|toArray|subList|removeFirst|removeLast|removeIf|stream)\\(|remove\\(I?\\))"
              + "|java/util/function/(?!Predicate#isEqual)|java/util/Objects#requireNonNull|java/util/Arrays#(asList|copyOf|fill)"
              + "|java/lang/(System#arraycopy|Class#cast)\\(");

  /** These also call {@code equals}, {@code hashCode}, {@code toString} and {@code compareTo}. */
  private static final Pattern COMPARES =
      Pattern.compile(
          "java/util/((Abstract|Sequenced|Sorted|Navigable|Tree|Hash|LinkedHash)?(Collection|List|Set|Map|Queue)(\\$\\w*Entry)?"
              + "|Deque|ArrayList|LinkedList|ArrayDeque|PriorityQueue|Vector|Stack|Hashtable|Iterator|ListIterator|Spliterator"
              + "|Comparator|Optional|Objects|Arrays|Collections|stream/\\w+"
              + "|concurrent/(ConcurrentMap|ConcurrentHashMap|CopyOnWriteArray(List|Set)))#(?!toIdentityString)"
              + "|java/lang/(Iterable|Comparable)#|java/util/function/Predicate#isEqual");

  /** These skip a comparator or {@code compareTo} for two references that are the same. */
  private static final Pattern SKIPS_ORDER =
      Pattern.compile(
          "java/util/(Objects|Arrays)#(compare\\(|(mismatch|equals)\\(.*Ljava/util/Comparator;)");

  /** These keep nothing, and ask an object only for its text. */
  private static final Pattern PRINTS =
      Pattern.compile(
          "(java/lang/String#valueOf|java/lang/String(Builder|Buffer)#append|java/io/Print(Stream|Writer)#print(ln)?"
              + "|java/util/Objects#toString)\\(Ljava/lang/Object;\\)"
              + "|java/lang/String#format|java/io/Print(Stream|Writer)#(printf|format)\\(");

  private static final Pattern HASHES = Pattern.compile("java/util/Objects#(hashCode|hash)\\(");
  private static final Pattern EQUATES = Pattern.compile("java/util/Objects#equals\\(");

  /** Stands for all that the JDK may pass to a method {@code equals} or {@code compareTo}. */
  final FlowVertex compared = new FlowVertex(Types.OBJECT);

  private final boolean open;
  private final ApplicationTypes types;

  JdkCalls(boolean open, ApplicationTypes types) {
    this.open = open;
    this.types = types;
  }

  /** Whether a virtual call runs a method that every class has from {@code Object}. */
  static boolean isCommon(MethodRef method) {
    return Set.of("equals(Ljava/lang/Object;)Z", "hashCode()I", "toString()Ljava/lang/String;")
        .contains(method.name() + method.descriptor());
  }

  /** Links a virtual call of a {@linkplain #isCommon common} method. */
  void common(MethodRef method, List<FlowVertex> arguments, FlowVertex.Located call) {
    ask(method.name(), arguments, call);
  }

  /** Links a call, given its reference arguments. */
  void link(
      MethodRef target,
      List<FlowVertex> arguments,
      @Nullable FlowVertex result,
      FlowVertex.Located call) {
    String name = target.owner() + "#" + target.name() + target.descriptor();
    boolean compares = !MOVES.matcher(name).lookingAt() && COMPARES.matcher(name).lookingAt();
    if (IGNORES.matcher(name).lookingAt()) {
      return;
    }
    if (SKIPS_ORDER.matcher(name).lookingAt()) {
      unknown(target, "which compares by == first", arguments, result, call);
    } else if (target.equals(Dispatcher.CLONE)) {
      Stream.ofNullable(result)
          .forEach(copy -> arguments.forEach(original -> original.flowsTo(copy, call)));
    } else if (PRINTS.matcher(name).lookingAt() && !mayBeOverridden(target)) {
      ask("toString", arguments, call);
    } else if (HASHES.matcher(name).lookingAt()) {
      ask("hashCode", arguments, call);
    } else if (EQUATES.matcher(name).lookingAt()) {
      ask("equals", arguments, call);
    } else if (compares || MOVES.matcher(name).lookingAt()) {
      mix(arguments, result, call);
      if (compares) {
        arguments.forEach(argument -> compare(argument, EQUALITY, call));
        // The result may compare what it is given later, as the set from newKeySet() does.
        Stream.ofNullable(result).forEach(made -> compareContents(made, call));
      }
    } else {
      unknown(target, "which may use its identity", arguments, result, call);
    }
  }

  private boolean mayBeOverridden(MethodRef printing) {
    return printing.owner().startsWith("java/io/")
        && (open || !types.below(printing.owner()).isEmpty());
  }

  static void unknown(
      MethodRef target,
      String why,
      List<FlowVertex> arguments,
      @Nullable FlowVertex result,
      FlowVertex.Located call) {
    for (FlowVertex argument : arguments) {
      argument.leaves(
          call.method(), call.step().at(), () -> "passed to " + target.shortName() + ", " + why);
    }
    if (result != null) {
      result.arrives(
          call.method(),
          call.step().at(),
          () -> "the result of " + target.shortName() + ", " + why);
    }
  }

  /** Each argument may go into any other, and come back as the result or inside it. */
  private static void mix(
      List<FlowVertex> arguments, @Nullable FlowVertex result, FlowVertex.Located call) {
    for (int i = 0; i < arguments.size(); i++) {
      FlowVertex argument = arguments.get(i);
      for (int other = 0; other < arguments.size(); other++) {
        if (other != i) {
          argument.goesInto(arguments.get(other), call);
        }
      }
      if (result != null) {
        argument.flowsTo(result, call);
        argument.implies(FlowVertex.Fact.IS, result, FlowVertex.Fact.HOLDS, call);
        result.comesOutOf(argument, call);
      }
    }
  }

  private void ask(String method, List<FlowVertex> arguments, FlowVertex.Located call) {
    for (FlowVertex argument : arguments) {
      if (method.equals("equals")) {
        compare(argument, Set.of(method), call);
        // An identity set looks up the elements of a set that it is compared with, and the
        // "equals" of unseen code or of a proxy may do anything.
        for (FlowVertex other : arguments) {
          if (!other.equals(argument)) {
            argument.implies(FlowVertex.Fact.HOLDS, other, FlowVertex.Fact.FILLED, call);
            if (open || types.hasProxies) {
              argument.implies(FlowVertex.Fact.IS, other, FlowVertex.Fact.FILLED, call);
            }
          }
        }
      } else {
        needs(argument, Set.of(method), call);
        compareContents(argument, call);
      }
    }
  }

  private void compare(FlowVertex argument, Set<String> methods, FlowVertex.Located call) {
    needs(argument, methods, call);
    argument.implies(FlowVertex.Fact.IS, compared, FlowVertex.Fact.HOLDS, call);
    compareContents(argument, call);
  }

  private void compareContents(FlowVertex container, FlowVertex.Located call) {
    container.implies(FlowVertex.Fact.HOLDS, compared, FlowVertex.Fact.HOLDS, call);
    container.hazards.add(
        new FlowVertex.Hazard(
            FlowVertex.Fact.HOLDS,
            EQUALITY,
            call.method(),
            call.step().at(),
            () -> "held by what is passed to or comes from " + calleeOf(call)));
  }

  private static void needs(FlowVertex argument, Set<String> methods, FlowVertex.Located call) {
    argument.hazards.add(
        new FlowVertex.Hazard(
            FlowVertex.Fact.IS,
            methods,
            call.method(),
            call.step().at(),
            () -> "passed to " + calleeOf(call)));
  }

  private static String calleeOf(FlowVertex.Located call) {
    return ((Step.Call) call.step()).method().shortName();
  }
}
