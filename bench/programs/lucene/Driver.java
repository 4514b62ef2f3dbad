import java.io.IOException;
import java.util.List;
import java.util.Random;
import org.apache.lucene.analysis.standard.StandardAnalyzer;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.IntPoint;
import org.apache.lucene.document.TextField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.SerialMergeScheduler;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.FuzzyQuery;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.PhraseQuery;
import org.apache.lucene.search.PrefixQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.TermQuery;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.store.Directory;

/** Lucene indexes documents in memory, and searches them in several ways. */
public final class Driver {
  private static final int DOCUMENTS = 150;
  private static final int WORDS_IN_DOCUMENT = 30;
  private static final int SEARCHES = 6;
  private static final String BODY = "body";

  public static void main(String[] arguments) throws IOException {
    System.out.println(run(Integer.parseInt(arguments[0])));
  }

  public static long run(int scale) throws IOException {
    long sum = 0;
    for (int round = 0; round < scale; round++) {
      Random random = new Random(round);
      try (Directory index = index(random);
          DirectoryReader reader = DirectoryReader.open(index)) {
        IndexSearcher searcher = new IndexSearcher(reader);
        for (int i = 0; i < SEARCHES; i++) {
          for (Query query : queries(random)) {
            for (ScoreDoc hit : searcher.search(query, 3).scoreDocs) {
              sum = sum * 31 + searcher.doc(hit.doc).get(BODY).hashCode();
            }
          }
        }
      }
    }
    return sum;
  }

  private static Directory index(Random random) throws IOException {
    Directory index = new ByteBuffersDirectory();
    IndexWriterConfig settings =
        new IndexWriterConfig(new StandardAnalyzer()).setMergeScheduler(new SerialMergeScheduler());
    try (IndexWriter writer = new IndexWriter(index, settings)) {
      for (int i = 0; i < DOCUMENTS; i++) {
        StringBuilder text = new StringBuilder();
        for (int word = 0; word < WORDS_IN_DOCUMENT; word++) {
          text.append(word(random)).append(' ');
        }
        Document document = new Document();
        document.add(new TextField(BODY, text.toString(), Field.Store.YES));
        document.add(new IntPoint("year", 1900 + random.nextInt(100)));
        writer.addDocument(document);
      }
    }
    return index;
  }

  private static List<Query> queries(Random random) {
    return List.of(
        new BooleanQuery.Builder()
            .add(new TermQuery(new Term(BODY, word(random))), Occur.SHOULD)
            .add(new TermQuery(new Term(BODY, word(random))), Occur.SHOULD)
            .add(IntPoint.newRangeQuery("year", 1920, 1980), Occur.FILTER)
            .build(),
        new PhraseQuery(2, BODY, word(random), word(random)),
        new PrefixQuery(new Term(BODY, word(random).substring(0, 2))),
        new FuzzyQuery(new Term(BODY, word(random)), 1));
  }

  private static String word(Random random) {
    return Integer.toString(50_000 + 977 * random.nextInt(1 + random.nextInt(400)), 36);
  }
}
