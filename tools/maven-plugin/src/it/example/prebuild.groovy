def example = new File(exampleDirectory).canonicalFile
example.eachFileRecurse(groovy.io.FileType.FILES) { file ->
  def name = example.toPath().relativize(file.toPath())
  if (!name.startsWith('target')) {
    def copy = new File(basedir, name.toString())
    copy.parentFile.mkdirs()
    copy.bytes = file.bytes
  }
}
true
