import java.util.ArrayList;
import java.util.List;
import org.aopalliance.intercept.MethodInterceptor;
import org.springframework.aop.framework.autoproxy.BeanNameAutoProxyCreator;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;

/** Beans in Spring's usual styles, each behind an interceptor such as a transaction would add. */
public class Beans {
  public record Price(long cents, int tax) {}

  public static class Open {
    public Price quote(int n) { return new Price(n * 100L, 19); }
  }

  public static class Injected {
    Injected() {}
    public Price quote(int n) { return new Price(n * 100L, 19); }
    protected Price guarded(int n) { return new Price(n, 1); }
  }

  static class Stock {
    private final int[] levels = {5, 6, 7};
    Price level(int n) { return new Price(levels[n], 0); }
    int[] levels() { return levels.clone(); }
    long tax(Price price) { return price.tax() + levels[0]; }
    long walk(Price price, int n) { return n == 0 ? price.tax() : walk(price, n - 1) + levels[0]; }
    int first(int[] row) { return row[0]; }
  }

  private static class Hidden {
    Hidden() {}
    Price quote(int n) { return new Price(n, 7); }
  }

  static long open(Open bean) { return bean.quote(2).cents(); }
  static long injected(Injected bean) { return bean.quote(2).cents() + bean.guarded(1).tax(); }
  static long result(Stock bean) { return bean.level(1).cents(); }
  static long argument(Stock bean) { return bean.tax(new Price(1, 2)); }
  static long recursive(Stock bean) { return bean.walk(new Price(1, 2), 2); }
  static long copy(Stock bean) { return bean.levels()[2]; }
  static long hidden(Hidden bean) { return bean.quote(3).tax(); }
  static long madeInSight() { return new Open().quote(2).cents(); }

  static long rows(Stock bean) {
    long sum = 0;
    for (int i = 0; i < 3; i++) {
      int[] row = new int[50];
      row[0] = i;
      sum += bean.first(row);
    }
    return sum;
  }

  public static String run() {
    List<Object> events = new ArrayList<>();
    try (var spring = new AnnotationConfigApplicationContext()) {
      spring.setClassLoader(Beans.class.getClassLoader());
      // The advice keeps the arguments, as a cache or an audit log does.
      spring.registerBean("advice", MethodInterceptor.class, () -> call -> {
        events.add("advised " + call.getMethod().getName());
        events.add(call.getArguments());
        return call.proceed();
      });
      spring.registerBean(BeanNameAutoProxyCreator.class, () -> {
        var creator = new BeanNameAutoProxyCreator();
        creator.setBeanNames("*Service");
        creator.setInterceptorNames("advice");
        creator.setProxyTargetClass(true);
        return creator;
      });
      for (Class<?> type : List.of(Open.class, Injected.class, Stock.class, Hidden.class)) {
        spring.registerBean(type.getName() + "Service", type);
      }
      spring.refresh();
      Stock stock = spring.getBean(Stock.class);
      events.add(open(spring.getBean(Open.class)));
      events.add(injected(spring.getBean(Injected.class)));
      events.add(hidden(spring.getBean(Hidden.class)));
      events.add(List.of(result(stock), argument(stock), recursive(stock), copy(stock), rows(stock)));
      events.add(List.of(result(new Stock()), argument(new Stock()), madeInSight()));
    }
    return java.util.Arrays.deepToString(events.toArray());
  }
}
