import com.google.i18n.phonenumbers.AsYouTypeFormatter;
import com.google.i18n.phonenumbers.NumberParseException;
import com.google.i18n.phonenumbers.PhoneNumberMatch;
import com.google.i18n.phonenumbers.PhoneNumberUtil;
import com.google.i18n.phonenumbers.PhoneNumberUtil.PhoneNumberFormat;
import com.google.i18n.phonenumbers.Phonenumber.PhoneNumber;
import java.util.List;
import java.util.Random;

/** libphonenumber parses, validates and formats numbers, and finds them in a text. */
public final class Driver {
  private static final int NUMBERS = 60;
  private static final List<String> REGIONS = List.of("US", "GB", "DE", "FR", "JP", "BR");
  private static final PhoneNumberUtil PHONES = PhoneNumberUtil.getInstance();

  public static void main(String[] arguments) throws NumberParseException {
    System.out.println(run(Integer.parseInt(arguments[0])));
  }

  public static long run(int scale) throws NumberParseException {
    long sum = 0;
    for (int round = 0; round < scale; round++) {
      Random random = new Random(round);
      StringBuilder letter = new StringBuilder();
      for (int i = 0; i < NUMBERS; i++) {
        String region = REGIONS.get(random.nextInt(REGIONS.size()));
        long digits = PHONES.getExampleNumber(region).getNationalNumber() + random.nextInt(999);
        PhoneNumber number = PHONES.parse(Long.toString(digits), region);
        sum = sum * 31 + PHONES.getNumberType(number).ordinal();
        sum = sum * 31 + (PHONES.isValidNumber(number) ? 1 : 0);
        sum = sum * 31 + type(PHONES.format(number, PhoneNumberFormat.E164), region).hashCode();
        letter.append(" or call ").append(PHONES.format(number, PhoneNumberFormat.INTERNATIONAL));
      }
      for (PhoneNumberMatch match : PHONES.findNumbers(letter, "US")) {
        sum = sum * 31 + PHONES.format(match.number(), PhoneNumberFormat.NATIONAL).hashCode();
      }
    }
    return sum;
  }

  private static String type(String keys, String region) {
    AsYouTypeFormatter formatter = PHONES.getAsYouTypeFormatter(region);
    String shown = "";
    for (char key : keys.toCharArray()) {
      shown = formatter.inputDigit(key);
    }
    return shown;
  }
}
