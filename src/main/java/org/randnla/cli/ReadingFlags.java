package org.randnla.cli;

import java.nio.charset.Charset;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.randnla.io.InputFormat;
import org.randnla.io.ReadOptions;

/** The options for reading, as {@link ReadOptions}. */
final class ReadingFlags {
    private ReadingFlags() {}

    static ReadOptions parse(Arguments arguments) {
        String format = arguments
                .oneOf(Flag.INPUT_FORMAT, List.of("npy", "npz", "mtx", "table", "csv", "tsv", "txt", "libsvm", "auto"))
                .orElse("auto");
        Optional<Character> delimiter = arguments.text(Flag.DELIMITER).map(ReadingFlags::delimiter);
        Optional<String> header = arguments.oneOf(Flag.HEADER, List.of("yes", "no"));
        Optional<String> decimal = arguments.oneOf(Flag.DECIMAL, List.of("point", "comma"));
        Optional<String> missing = arguments.oneOf(Flag.MISSING, List.of("error", "drop"));
        ReadOptions.Columns columns = new ReadOptions.Columns(
                arguments.all(Flag.TARGET),
                arguments.all(Flag.WEIGHT_COLUMN),
                arguments.all(Flag.KEEP),
                arguments.all(Flag.DROP),
                arguments.all(Flag.CATEGORICAL));
        return new ReadOptions(
                format(format),
                delimiter.orElse(format.equals("tsv") ? Character.valueOf('\t') : null),
                header.map("yes"::equals).orElse(null),
                arguments.text(Flag.ENCODING).map(ReadingFlags::charset).orElse(null),
                decimal.map("comma"::equals).orElse(null),
                columns,
                missing.equals(Optional.of("drop")),
                false);
    }

    private static @Nullable InputFormat format(String name) {
        return switch (name) {
            case "auto" -> null;
            case "csv", "tsv", "txt" -> InputFormat.TABLE;
            default -> InputFormat.valueOf(name.toUpperCase(Locale.ROOT));
        };
    }

    private static char delimiter(String text) {
        return switch (text.toLowerCase(Locale.ROOT)) {
            case "comma" -> ',';
            case "semicolon" -> ';';
            case "tab", "\\t" -> '\t';
            case "space", "spaces", "whitespace" -> ' ';
            case "pipe" -> '|';
            default -> {
                if (!text.matches("[\\t -~&&[^\"\\w.+-]]")) {
                    throw Arguments.wrong(
                            Flag.DELIMITER, "comma, semicolon, tab, space or one mark of punctuation", text);
                }
                yield text.charAt(0);
            }
        };
    }

    private static Charset charset(String name) {
        try {
            return Charset.forName(name.equalsIgnoreCase("latin-1") ? "latin1" : name);
        } catch (IllegalArgumentException e) {
            throw Arguments.wrong(Flag.ENCODING, "an encoding such as UTF-8, UTF-16LE or windows-1252", name);
        }
    }
}
