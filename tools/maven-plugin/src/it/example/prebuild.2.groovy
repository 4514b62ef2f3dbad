assert new File(basedir, 'build.log').text.contains('no errors in 2 rules')

def source = new File(basedir, 'src/main/java/com/example/Latencies.java')
assert source.text.count('private long total') == 1
source.text = source.text.replace('private long total', 'private Long total')
true
