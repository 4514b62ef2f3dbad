import org.mozilla.javascript.Context;

/** Rhino runs a script in its interpreter, and again compiled to classes. */
public final class Driver {
  private static final int INTERPRETED = -1;
  private static final int COMPILED = 9;
  private static final String SCRIPT =
      """
      var out = [];
      function Point(x, y) { this.x = x; this.y = y; }
      Point.prototype.plus = function (p) { return new Point(this.x + p.x, this.y + p.y); };
      Object.defineProperty(Point.prototype, 'norm', {get: function () { return Math.hypot(this.x, this.y); }});
      var p = new Point(0, 0);
      for (let i = 0; i < 500; i++) p = p.plus(new Point(i / 3, seed));
      out.push(p.norm.toFixed(3), p.x.toPrecision(5), (255).toString(16), parseFloat('1.5e3'));
      const fib = n => n < 2 ? n : fib(n - 1) + fib(n - 2);
      out.push(fib(14));
      var words = 'the quick brown fox jumps over the lazy dog'.repeat(20).split(/\\s+/);
      var counts = new Map();
      words.forEach(w => counts.set(w, (counts.get(w) || 0) + 1));
      for (let [word, count] of counts) out.push(`${word.toUpperCase()}:${count}`);
      out.push(words.map(w => w.length).filter(n => n > 3).sort((a, b) => b - a).reduce((a, b) => a * 3 % 1001 + b));
      out.push(words.join(' ').replace(/(\\w)(\\w*)/g, (m, a, b) => b + a).slice(5, 80).padEnd(90, '.'));
      out.push(/(\\d+)-([a-f]+)$/i.exec('order 1234-BEEF').concat(new Set(words).size).reverse());
      function* squares(n) { for (var i = 0; i < n; i++) yield i * i; }
      out.push(Array.from(squares(30)).splice(3, 9));
      var tree = d => d ? {left: tree(d - 1), right: [tree(d - 1), 'x' + d, d / 7]} : null;
      out.push(Object.keys(JSON.parse(JSON.stringify(tree(6), null, 1))));
      var bytes = new Uint8Array(64).subarray(8);
      for (var i in words) bytes[i % 56] += words[i].charCodeAt(0);
      out.push(bytes[5], new Date(Date.UTC(2020, 1, 29 + seed)).toISOString(), encodeURIComponent('a b&c'));
      search: for (var a = 1; ; a++) switch (a % 4) { case 3: if (a > 20) break search; default: continue; }
      try { null.field; } catch (e) { out.push(e.name); } finally { out.push(a); }
      try { throw new RangeError('far'); } catch (e) { out.push(String(e)); }
      out.push(eval('(function () { return arguments.length; })').bind(null, 1).apply(null, [2, 3]));
      out.push(2n ** 80n, typeof Symbol('s'), Point.toString().length, new java.lang.StringBuilder('ab').reverse());
      out.join('|');
      """;

  public static void main(String[] arguments) {
    System.out.println(run(Integer.parseInt(arguments[0])));
  }

  public static long run(int scale) {
    long sum = 0;
    for (int round = 0; round < scale; round++) {
      sum = sum * 31 + evaluate(round, INTERPRETED).hashCode();
      sum = sum * 31 + evaluate(round, COMPILED).hashCode();
    }
    return sum;
  }

  private static String evaluate(int seed, int optimization) {
    try (Context context = Context.enter()) {
      context.setLanguageVersion(Context.VERSION_ES6);
      context.setOptimizationLevel(optimization);
      String source = "var seed = " + seed + ";\n" + SCRIPT;
      return Context.toString(
          context.evaluateString(context.initStandardObjects(), source, "work.js", 1, null));
    }
  }
}
