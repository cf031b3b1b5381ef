package org.randnla.cli;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What a command takes, and its help.
 *
 * @param synopsis what follows the command's name
 */
record Usage(String name, String synopsis, String summary, Operands operands, List<Flag> flags, String details) {
    private static final int WIDTH = 100;
    private static final int MARGIN = 26;

    boolean readsMatrices() {
        return operands.role() == Operands.Role.MATRICES;
    }

    private List<Flag> readingFlags() {
        return readsMatrices() ? Flag.reading() : List.of();
    }

    List<Flag> allFlags() {
        return Stream.of(flags, readingFlags(), Flag.common())
                .flatMap(List::stream)
                .toList();
    }

    String line() {
        return ("randnla " + name + " " + synopsis).strip();
    }

    String help() {
        return "Usage: " + line() + " [options]\n\n" + Character.toUpperCase(summary.charAt(0)) + summary.substring(1)
                + ".\n\n" + details + section("Options", flags) + section("Reading", readingFlags())
                + section("For every command", Flag.common());
    }

    private static String section(String title, List<Flag> flags) {
        StringBuilder text = new StringBuilder(flags.isEmpty() ? "" : "\n" + title + ":\n");
        for (Flag flag : flags) {
            String names = Stream.of("-" + flag.letter, "--" + flag.longName())
                    .filter(name -> !name.endsWith("-"))
                    .collect(Collectors.joining(", "));
            StringBuilder line = new StringBuilder("  " + names + " " + flag.argument);
            for (String word : flag.help.split(" ", -1)) {
                if (line.length() + word.length() >= WIDTH) {
                    text.append(line).append('\n');
                    line.setLength(0);
                }
                line.append(" ".repeat(Math.max(1, MARGIN - line.length()))).append(word);
            }
            text.append(line).append('\n');
        }
        return text.toString();
    }
}
