package rules;

import dev.moat.annotations.IgnoreAllocation;
import dev.moat.annotations.NoAllocation;
import java.nio.ByteBuffer;
import java.util.Objects;
import java.util.zip.Adler32;
import java.util.zip.CRC32;

public class Overriding {
  static final class Key {
    long a = 1000;

    @Override
    public int hashCode() {
      return Objects.hash(a);
    }
  }

  static final class Plain {}

  public static class Base {
    @IgnoreAllocation
    public void grow() {}

    @IgnoreAllocation
    public void shrink() {
      kept = new int[8];
    }

    public void move() {}
  }

  static final class Sub extends Base {
    @Override
    public void grow() {
      kept = new int[8];
    }

    @Override
    public void shrink() {}

    @Override
    public void move() {
      kept = new int[8];
    }
  }

  static final CRC32 CRC = new CRC32();
  static final Adler32 ADLER = new Adler32();
  static final ByteBuffer PAGE = ByteBuffer.allocate(8).asReadOnlyBuffer();
  static Object kept;

  static int hash(Object key) {
    return key.hashCode();
  }

  @NoAllocation
  int hashesAnything(Object[] keys) {
    return hash(keys[0]); // no-allocation
  }

  @NoAllocation
  int hashesAKey(Key key) {
    return hash(key); // no-allocation removable
  }

  @NoAllocation
  int hashesByIdentity(Plain plain, int[] cells, Thread.State state) {
    return hash(plain) + cells.hashCode() + state.hashCode() + System.identityHashCode(kept);
  }

  @NoAllocation
  void runsAnOverrideOfAColdPath(Base base) {
    base.grow(); // no-allocation stays
  }

  @NoAllocation
  void runsAColdPath(Base base) {
    base.shrink();
  }

  @NoAllocation
  void runsSeenAndUnseenCode(Base base) {
    base.move(); // no-allocation, no-allocation stays
  }

  @NoAllocation
  void sumsABuffer() {
    CRC.update(PAGE); // no-allocation stays
    ADLER.update(PAGE); // no-allocation stays
  }

  @NoAllocation
  void sumsAnArray(byte[] bytes) {
    CRC.update(1);
    CRC.update(bytes, 0, 4);
    ADLER.update(bytes, 0, 4);
  }
}
