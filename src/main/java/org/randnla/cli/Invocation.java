package org.randnla.cli;

import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.randnla.core.Fault;
import org.randnla.core.Words;
import org.randnla.generate.Spec;
import org.randnla.io.Input;
import org.randnla.io.ReadOptions;
import org.randnla.mpi.MemoryPlan;
import org.randnla.mpi.World;

/**
 * A command line, understood. Making one needs no other rank and opens no file.
 *
 * @param threads 0 for this rank's share of the cores
 */
record Invocation(
        Usage usage,
        Arguments arguments,
        Command.Task task,
        ReadOptions reading,
        World.Choice mpi,
        int threads,
        long seed,
        long heap) {
    /** Under a smaller cap the JVM and its libraries leave no room for a matrix. */
    private static final long LEAST_MEMORY = 220L << 20;

    static Invocation parse(List<String> words) {
        if (words.isEmpty()) {
            throw Fault.usage("no command given\n\n" + Commands.overview().stripTrailing());
        }
        Command command = Commands.named(words.get(0));
        Usage usage = command.usage();
        Arguments arguments = new Arguments(usage, words.subList(1, words.size()));
        List<String> operands = arguments.operands();
        arguments.refuseBoth(Flag.QUIET, Flag.VERBOSE);
        if (Collections.frequency(operands, "-") + Collections.frequency(arguments.all(Flag.WEIGHTS), "-") > 1) {
            throw Fault.usage("only one input can come from standard input");
        }
        // A mistake in a generated problem should not wait until the inputs before it have been read.
        operands.stream().filter(operand -> operand.startsWith(Spec.PREFIX)).forEach(Spec::parse);
        return new Invocation(
                usage,
                arguments,
                command.prepare(arguments),
                ReadingFlags.parse(arguments),
                arguments.choice(Flag.MPI, World.Choice.class).orElse(World.Choice.AUTO),
                (int) arguments.whole(Flag.THREADS, 0, 1, 4096),
                arguments.seed(),
                heapFor(arguments));
    }

    private static long heapFor(Arguments arguments) {
        long cap = arguments.size(Flag.MEMORY).orElse(Long.MAX_VALUE);
        if (cap < LEAST_MEMORY) {
            throw Fault.limit("--memory " + Words.bytes((double) cap)
                    + " is less than the program itself needs; give at least --memory " + Words.bytes(LEAST_MEMORY));
        }
        return Math.min(Runtime.getRuntime().maxMemory(), MemoryPlan.heapFor(cap));
    }

    /** The files that no output may replace. */
    List<Path> inputs() {
        List<String> read = usage.operands().role() == Operands.Role.OTHER ? List.of() : arguments.operands();
        return Stream.concat(read.stream(), arguments.all(Flag.WEIGHTS).stream())
                .flatMap(argument -> Input.filesOf(argument).stream())
                .toList();
    }

    Console.Volume volume(int rank) {
        if (rank > 0 || arguments.has(Flag.QUIET)) {
            return Console.Volume.QUIET;
        }
        return arguments.has(Flag.VERBOSE) ? Console.Volume.VERBOSE : Console.Volume.NORMAL;
    }
}
