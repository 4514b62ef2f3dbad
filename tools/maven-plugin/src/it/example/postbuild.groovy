def log = new File(basedir, 'build.log').text
def trace = [
  'Latencies.java:19: error: Latencies.record must not allocate, but may allocate Long',
  'count(nanos);',
  'Latencies.java:33: Latencies.count: calls Long.valueOf',
  'Long.valueOf: allocates java.lang.Long',
  'on project latencies: 1 error in 2 rules'
]
def errors = log.readLines().findAll { it.startsWith('[ERROR]') }
trace.each { step -> assert errors.any { it.contains(step) } }
assert new File(basedir, 'target/moat/check.sarif').text.contains('no-allocation')
