package added;

import com.google.common.collect.AbstractIterator;

/** The class that bench/run adds to a program. It is a new subtype, so old calls may reach it. */
public final class Countdown extends AbstractIterator<Integer> {
  private int left;

  public Countdown(int from) {
    this.left = from;
  }

  @Override
  protected Integer computeNext() {
    return left == 0 ? endOfData() : Integer.valueOf(left--);
  }
}
