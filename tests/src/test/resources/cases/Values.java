package cases;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.time.temporal.TemporalUnit;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;

/** Numbers and dates. No BigDecimal comes from a caller, who could have subclassed it. */
final class Values {
  private static final BigDecimal RATE = new BigDecimal("0.19");

  static long tax(int cents) {
    BigDecimal net = new BigDecimal(cents); //: frame
    return net.multiply(RATE).setScale(0, RoundingMode.HALF_UP).longValue();
  }

  static boolean isPositive(String text) {
    return new BigDecimal(text).compareTo(BigDecimal.ZERO) > 0; //: frame
  }

  static double average(int total, int count) {
    BigDecimal sum = new BigDecimal(total); //: frame
    BigDecimal divisor = new BigDecimal(count); //: frame
    return sum.divide(divisor, 2, RoundingMode.HALF_EVEN).doubleValue();
  }

  static int squareBits(String text) {
    BigInteger value = new BigInteger(text); /* imprecise */ //: frame
    return value.multiply(value).bitLength();
  }

  static int dayOfYear(int year, int days) {
    return LocalDate.of(year, 1, 1).plusDays(days).getDayOfYear(); //: captured java.time.LocalDate
  }

  static long daysBetween(int from, int to) {
    return ChronoUnit.DAYS.between(LocalDate.of(from, 1, 1), LocalDate.of(to, 1, 1)); //: captured java.time.LocalDate
  }

  static long anyUnitBetween(TemporalUnit unit, int from, int to) {
    return unit.between(LocalDate.of(from, 1, 1), LocalDate.of(to, 1, 1)); //: uncaptured java.time.LocalDate
  }

  static long timeout(int seconds, int millis) {
    return Duration.ofSeconds(seconds).plusMillis(millis).toMillis(); //: captured java.time.Duration
  }

  static int hourOf(int millis) {
    return Instant.ofEpochMilli(millis).atOffset(ZoneOffset.UTC).getHour(); /* imprecise */ //: captured java.time.OffsetDateTime
  }

  static String isoDate(int year) {
    return LocalDate.of(year, 1, 1).format(DateTimeFormatter.ISO_LOCAL_DATE); /* imprecise */ //: captured java.time.LocalDate
  }

  static String uuid(int high, int low) {
    return new UUID(high, low).toString(); //: frame
  }

  static int seeded(int seed) {
    return new Random(seed).nextInt(6); //: frame
  }

  static int atomicCounter(int n) {
    AtomicInteger count = new AtomicInteger(); //: frame
    for (int i = 0; i < n; i++) {
      count.incrementAndGet();
    }
    return count.get();
  }

  static String atomicHolder(String name) {
    AtomicReference<String> first = new AtomicReference<>(); //: frame
    first.compareAndSet(null, name);
    return first.get();
  }
}
