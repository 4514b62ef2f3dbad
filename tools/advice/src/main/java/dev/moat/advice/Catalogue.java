package dev.moat.advice;

import dev.moat.advice.objects.BoxingRule;
import dev.moat.advice.objects.ConstantRule;
import dev.moat.advice.objects.EagerArgumentRule;
import dev.moat.advice.objects.EagerLocalRule;
import dev.moat.advice.objects.LambdaRule;
import dev.moat.advice.objects.LazyFieldRule;
import dev.moat.advice.objects.StackTraceRule;
import dev.moat.advice.objects.TemporaryRule;
import dev.moat.advice.objects.WrapperRule;
import dev.moat.advice.rule.AdviceRule;
import dev.moat.advice.storage.CopyRule;
import dev.moat.advice.storage.IteratorRule;
import dev.moat.advice.storage.PassThroughRule;
import dev.moat.advice.storage.PresizeRule;
import dev.moat.advice.storage.ReuseRule;
import dev.moat.advice.storage.StreamRule;
import dev.moat.advice.storage.ValuesRule;
import dev.moat.advice.storage.VarargsRule;
import dev.moat.advice.text.ConcatRule;
import dev.moat.advice.text.FormatRule;
import dev.moat.advice.text.RegexRule;
import dev.moat.advice.text.SplitRule;
import java.util.List;

/** Every kind of advice. */
final class Catalogue {
  /**
   * Where two rules fit the same bytes, the earlier one gets them. So what removes an object comes
   * before what reuses it, and that before what only makes it smaller.
   */
  static final List<AdviceRule> RULES =
      List.of(
          new EagerArgumentRule(),
          new RegexRule(),
          new FormatRule(),
          new ConcatRule(),
          new SplitRule(),
          new ValuesRule(),
          new StackTraceRule(),
          new VarargsRule(),
          new ConstantRule(),
          new StreamRule(),
          new EagerLocalRule(),
          new LambdaRule(),
          new BoxingRule(),
          new IteratorRule(),
          new CopyRule(),
          new PassThroughRule(),
          new LazyFieldRule(),
          new WrapperRule(),
          new ReuseRule(),
          new TemporaryRule(),
          new PresizeRule());

  private Catalogue() {}
}
