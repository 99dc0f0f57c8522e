package sdai4j.lang;

import java.util.Arrays;
import java.util.Locale;
import java.util.regex.Pattern;

/** A value of BINARY: an immutable sequence of bits (5.2). */
public final class Binary {
    private static final Pattern FORM = Pattern.compile("0|[0-3][0-9A-Fa-f]+");

    /** The characters 0 and 1. */
    private final String digits;

    /**
     * From the form of an exchange file, without its quotes. The first digit counts the unused bits
     * at the start, and the rest are hexadecimal: {@code 23B} is 111011.
     */
    public Binary(String text) throws SdaiException {
        if (text == null || !FORM.matcher(text).matches()) {
            throw SdaiException.of(text == null ? SdaiException.VA_NSET : SdaiException.VA_NVLD,
                                   "a binary is a digit from 0 to 3 and then hexadecimal digits");
        }
        StringBuilder bits = new StringBuilder();
        text.chars().skip(1).forEach(
            digit -> bits.append(Integer.toBinaryString(16 | Character.digit(digit, 16)), 1, 5));
        digits = bits.substring(text.charAt(0) - '0');
    }

    /**
     * The first {@code size} bits of some bytes, from the most significant bit of the first byte
     * on.
     */
    public Binary(byte[] bytes, int size) throws SdaiException {
        if (bytes == null || size < 0 || size > (long)Byte.SIZE * bytes.length) {
            throw SdaiException.of(bytes == null ? SdaiException.VA_NSET : SdaiException.VA_NVLD,
                                   "there are no " + size + " bits");
        }
        StringBuilder bits = new StringBuilder();
        for (int at = 0; at < size; at++) {
            bits.append(bytes[at / 8] >> 7 - at % 8 & 1);
        }
        digits = bits.toString();
    }

    private Binary(CharSequence digits) { this.digits = digits.toString(); }

    static Binary ofDigits(CharSequence digits) { return new Binary(digits); }

    String digits() { return digits; }

    /** The number of bits. */
    public int getSize() { return digits.length(); }

    /**
     * Writes the bits as the constructor takes them, and returns their number.
     *
     * @throws IndexOutOfBoundsException if the array is too short
     */
    public int toByteArray(byte[] bytes) {
        Arrays.fill(bytes, 0, (digits.length() + 7) / 8, (byte)0);
        for (int at = 0; at < digits.length(); at++) {
            bytes[at / 8] |= (byte)(digits.charAt(at) - '0' << 7 - at % 8);
        }
        return digits.length();
    }

    /** The form of an exchange file, without its quotes. */
    @Override
    public String toString() {
        int unused = Math.floorMod(-digits.length(), 4);
        String padded = "0".repeat(unused) + digits;
        StringBuilder text = new StringBuilder().append(unused);
        for (int at = 0; at < padded.length(); at += 4) {
            text.append(Character.forDigit(Integer.parseInt(padded, at, at + 4, 2), 16));
        }
        return text.toString().toUpperCase(Locale.ROOT);
    }

    /** Whether both have the same bits. */
    public boolean equals(Binary other) { return other != null && digits.equals(other.digits); }

    @Override
    public boolean equals(Object other) {
        return other instanceof Binary binary && equals(binary);
    }

    @Override
    public int hashCode() {
        return digits.hashCode();
    }
}
