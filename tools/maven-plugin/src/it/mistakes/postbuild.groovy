def log = new File(basedir, 'build.log').text

assert log =~ /skipped \.+ SUCCESS/
assert log =~ /on project uncompiled: .*classes: no classes yet; put compile before the goal/
assert log =~ /on project unpackaged: unpackaged has no jar yet; put package before the goal/
assert log =~ /on project no-baseline: .*absent\.baseline: no such file; make it with -Dmoat\.updateBaseline/
assert log =~ /on project bad-world: world must be open or closed, not 'flat'/
assert log =~ /on project bad-trust: trust must be fields, not 'all'/
assert log =~ /on project open-entry: entry point Empty: it needs a closed world/
assert log =~ /on project no-model: .*no-model.first\.model: no such file/
assert !log.contains('\tat dev.moat')
