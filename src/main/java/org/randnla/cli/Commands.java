package org.randnla.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Optional;
import org.randnla.core.Fault;
import org.randnla.core.Words;

/** The program's commands, and its answers to those who ask for help. */
final class Commands {
    private static final List<Command> ALL = List.of(
            new SolveCommand(),
            new SvdCommand(),
            new PcaCommand(),
            new CurCommand(),
            new LeverageCommand(),
            new MultiplyCommand(),
            new GramCommand(),
            new SparsifyCommand(),
            new SketchCommand(),
            new GenerateCommand(),
            new ConvertCommand(),
            new InfoCommand(),
            new PlotCommand(),
            new DoctorCommand());

    private Commands() {}

    static Command named(String name) {
        List<String> names = ALL.stream().map(command -> command.usage().name()).toList();
        if (names.contains(name)) {
            return ALL.get(names.indexOf(name));
        }
        String mistake = name.startsWith("-")
                ? "the command comes first, before " + name
                : "there is no command " + Words.quote(name) + Spelling.suggestion(name, names);
        throw Fault.usage(mistake + "; see randnla --help");
    }

    /** The help or the version, if the words ask for one. */
    static Optional<String> reply(List<String> words) {
        if (words.contains("--version")) {
            return Optional.of("randnla " + version() + "\n");
        }
        List<String> others = words.stream()
                .filter(word -> !word.equals("-h") && !word.equals("--help"))
                .toList();
        boolean byWord = !words.isEmpty() && words.get(0).equals("help");
        if (!byWord && others.size() == words.size()) {
            return Optional.empty();
        }
        Optional<String> topic = others.stream().skip(byWord ? 1 : 0).findFirst();
        return Optional.of(topic.map(name -> named(name).usage().help()).orElseGet(Commands::overview));
    }

    static String overview() {
        Listing commands = new Listing();
        ALL.forEach(command ->
                commands.add("  " + command.usage().name(), command.usage().summary()));
        return """
                Usage: randnla COMMAND [arguments]

                Randomized numerical linear algebra, in one process or under mpirun or srun.

                """ + commands + """

                Examples:
                  randnla solve gen:100000x200,condition=1e8 -o x.npy
                  randnla solve data.csv --target price --intercept
                  mpirun -np 4 randnla solve A.npy b.npy -o x.npy

                randnla COMMAND --help lists a command's options.
                """;
    }

    static String version() {
        try (InputStream in = requireNonNull(Commands.class.getResourceAsStream("version.txt"))) {
            return new String(in.readAllBytes(), UTF_8).strip();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
