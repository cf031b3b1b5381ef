package org.randnla.cli;

import java.math.BigDecimal;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.DoublePredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.cli.CommandLine;
import org.apache.commons.cli.DefaultParser;
import org.apache.commons.cli.MissingArgumentException;
import org.apache.commons.cli.Option;
import org.apache.commons.cli.Options;
import org.apache.commons.cli.ParseException;
import org.apache.commons.cli.UnrecognizedOptionException;
import org.jspecify.annotations.Nullable;
import org.randnla.core.Fault;
import org.randnla.core.Words;
import org.randnla.io.OutputFormat;

/** A command's arguments, parsed. A value that is out of place is a fault of usage. */
final class Arguments {
    private static final Pattern SIZE = Pattern.compile("(?i)(\\d+(?:\\.\\d+)?)([kmgt]?)(?:i?b)?");

    private final Usage usage;
    private final CommandLine line;

    Arguments(Usage usage, List<String> words) {
        this.usage = usage;
        Options options = new Options();
        for (Flag flag : usage.allFlags()) {
            options.addOption(new Option(
                    flag.letter.isEmpty() ? null : flag.letter,
                    flag.longName().isEmpty() ? null : flag.longName(),
                    !flag.argument.isEmpty(),
                    flag.help));
        }
        try {
            this.line = DefaultParser.builder()
                    .setAllowPartialMatching(false)
                    .setStripLeadingAndTrailingQuotes(false)
                    .get()
                    .parse(options, words.toArray(String[]::new));
        } catch (UnrecognizedOptionException e) {
            String meant = Spelling.suggestion(
                    e.getOption().split("=", 2)[0],
                    usage.allFlags().stream().map(Flag::typed).toList());
            throw Fault.usage(usage.name() + " has no option " + e.getOption() + meant + "; see randnla " + usage.name()
                    + " --help");
        } catch (MissingArgumentException e) {
            Option option = e.getOption();
            String typed = option.hasLongOpt() ? "--" + option.getLongOpt() : "-" + option.getOpt();
            throw Fault.usage(typed + " needs a value");
        } catch (ParseException e) {
            throw Fault.usage(String.valueOf(e.getMessage()));
        }
    }

    /** The arguments that are not options. */
    List<String> operands() {
        List<String> operands = line.getArgList();
        if (operands.size() < usage.operands().least()) {
            throw Fault.usage("an argument is missing; the form is: " + usage.line());
        }
        if (operands.size() > usage.operands().most()) {
            String hint = " (quote a pattern of part files, so that the shell does not expand it)";
            throw Fault.usage("too many arguments; the form is: " + usage.line() + (usage.readsMatrices() ? hint : ""));
        }
        return operands;
    }

    boolean has(Flag flag) {
        return line.hasOption(key(flag));
    }

    private static String key(Flag flag) {
        return flag.letter.isEmpty() ? flag.longName() : flag.letter;
    }

    /** Every value that the option was given. */
    List<String> all(Flag flag) {
        return has(flag) ? List.of(line.getOptionValues(key(flag))) : List.of();
    }

    /** The last. */
    Optional<String> text(Flag flag) {
        return all(flag).stream().reduce((earlier, later) -> later);
    }

    void require(Flag... flags) {
        for (Flag flag : flags) {
            if (!has(flag)) {
                throw Fault.usage(usage.name() + " needs " + flag.typed() + " " + flag.argument + "; the form is: "
                        + usage.line());
            }
        }
    }

    void refuseBoth(Flag one, Flag other) {
        if (has(one) && has(other)) {
            throw Fault.usage("give " + one.typed() + " or " + other.typed() + ", not both");
        }
    }

    Optional<Path> path(Flag flag) {
        return text(flag).map(Arguments::toPath);
    }

    static Path toPath(String text) {
        try {
            return Path.of(text);
        } catch (InvalidPathException e) {
            throw Fault.usage(Words.quote(text) + " is not a valid file name");
        }
    }

    /** Where a matrix goes; null for standard output. */
    @Nullable
    Path matrixOutput() {
        Optional<Path> path =
                path(Flag.OUTPUT).filter(given -> !given.toString().equals("-"));
        path.ifPresent(OutputFormat::of);
        return path.orElse(null);
    }

    /** {@code range} says in words what {@code allowed} accepts. */
    double number(Flag flag, double otherwise, DoublePredicate allowed, String range) {
        return text(flag)
                .map(text -> decimal(text)
                        .map(BigDecimal::doubleValue)
                        .filter(value -> Double.isFinite(value) && allowed.test(value))
                        .orElseThrow(() -> wrong(flag, "a number " + range, text)))
                .orElse(otherwise);
    }

    double fraction(Flag flag, double otherwise) {
        return number(flag, otherwise, value -> value > 0 && value < 1, "above 0 and below 1");
    }

    /** A whole number, which may be written as 1e6. */
    long whole(Flag flag, long otherwise, long least, long most) {
        return text(flag)
                .map(text -> decimal(text)
                        .filter(value -> value.compareTo(BigDecimal.valueOf(least)) >= 0
                                && value.compareTo(BigDecimal.valueOf(most)) <= 0)
                        .filter(value -> value.stripTrailingZeros().scale() <= 0)
                        .map(BigDecimal::longValue)
                        .orElseThrow(() -> wrong(
                                flag, "a whole number from " + Words.count(least) + " to " + Words.count(most), text)))
                .orElse(otherwise);
    }

    int count(Flag flag, int otherwise, int least) {
        return (int) whole(flag, otherwise, least, 500_000_000);
    }

    long seed() {
        return whole(Flag.SEED, 0, Long.MIN_VALUE, Long.MAX_VALUE);
    }

    private static Optional<BigDecimal> decimal(String text) {
        try {
            return Optional.of(new BigDecimal(text.strip()));
        } catch (NumberFormatException e) {
            return Optional.empty();
        }
    }

    /** In bytes. The launcher reads the same notation. */
    Optional<Long> size(Flag flag) {
        return text(flag).map(text -> {
            Matcher size = SIZE.matcher(text);
            if (!size.matches()) {
                throw wrong(flag, "a size such as 600m or 2g", text);
            }
            int power = List.of("", "k", "m", "g", "t").indexOf(size.group(2).toLowerCase(Locale.ROOT));
            return (long) Math.scalb(Double.parseDouble(size.group(1)), 10 * power);
        });
    }

    /** One of some words, in lower case. */
    Optional<String> oneOf(Flag flag, List<String> words) {
        return text(flag).map(text -> {
            if (!words.contains(text.toLowerCase(Locale.ROOT))) {
                throw wrong(flag, "one of " + String.join(", ", words), text);
            }
            return text.toLowerCase(Locale.ROOT);
        });
    }

    /** A constant by its label. "auto" is always allowed, and gives nothing unless it is one of them. */
    <E extends Enum<E>> Optional<E> choice(Flag flag, Class<E> type) {
        List<E> constants = List.of(type.getEnumConstants());
        List<String> labels = Stream.concat(constants.stream().map(Words::label), Stream.of("auto"))
                .distinct()
                .toList();
        return oneOf(flag, labels)
                .map(labels::indexOf)
                .filter(index -> index < constants.size())
                .map(constants::get);
    }

    static Fault wrong(Flag flag, String expected, String text) {
        return Fault.usage(flag.typed() + " must be " + expected + ", not " + Words.quote(text));
    }
}
