import groovy.json.JsonSlurper
import java.lang.invoke.MethodHandles
import java.lang.invoke.MethodType

def log = new File(basedir, 'build.log').text
def file = { name -> new File(basedir, name) }

// The trace leads into the source of the other module.
assert log =~ /\[ERROR\].*library.src.main.java.library.Arrays\.java:11/
assert log.count('no errors in 1 rule; the baseline accepts 1 finding') == 2
assert file('app/moat.baseline').text.contains('app.App#hot')
assert new JsonSlurper().parse(file('app/target/moat/check.sarif')).version == '2.1.0'
assert new JsonSlurper().parse(file('app/target/moat/check.sarif')).runs[0].automationDetails.id ==~ 'moat/.+:app/'
assert !file('library/target/moat/check.sarif').exists()

def sites = new JsonSlurper().parse(file('app/target/moat/report.json')).sites
assert sites.collectEntries { [it.method, it.scope] } == [sum: 'frame', lend: 'frame']
assert file('app/target/moat/report.html').text.contains('app.App')
assert !file('empty/target/moat').exists() && !file('target/moat').exists()
assert file('empty/target/empty-1-optimized.jar').exists()

// With Point left out, only the optimised sum can run.
def sum = { jar ->
  def urls = [file(jar).toURI().toURL()] as URL[]
  def bytes = new URLClassLoader(urls).withCloseable { it.getResourceAsStream('app/App.class').bytes }
  def alone = file(jar + '.alone')
  new File(alone, 'app').mkdirs()
  new File(alone, 'app/App.class').bytes = bytes
  def app = new URLClassLoader([alone.toURI().toURL()] as URL[]).loadClass('app.App')
  def type = MethodType.methodType(int, int, int)
  try {
    MethodHandles.publicLookup().findStatic(app, 'sum', type).invokeWithArguments(2, 3)
  } catch (NoClassDefFoundError missing) {
    missing.message
  }
}
assert sum('app/target/app-1.jar') == 'app/App$Point'
assert sum('app/target/app-1-optimized.jar') == 5
assert file('app/target/logs/decisions.tsv').text.contains('rewrote\tscalar\tapp.App#sum')
assert file('app/target/classpath').text.contains('library-1-optimized.jar')
