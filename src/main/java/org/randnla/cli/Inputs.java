package org.randnla.cli;

import java.util.List;
import org.randnla.generate.GeneratedProblem;
import org.randnla.generate.Spec;
import org.randnla.io.Dataset;
import org.randnla.io.Input;
import org.randnla.io.ReadOptions;
import org.randnla.io.Source;
import org.randnla.matrix.MatrixSource;
import org.randnla.mpi.Job;

/** Opens the matrices that a command line names: files, pipes and generated problems. Each method is collective. */
record Inputs(Job job, Arguments arguments, ReadOptions options) {
    /** The first operand, to be read or streamed. */
    Source open() {
        return open(arguments.operands().get(0), options);
    }

    /** The first operand. */
    Dataset read() {
        return open().read();
    }

    /** A matrix that goes with the first, such as B. */
    MatrixSource readCompanion(String argument) {
        return open(argument, options.forCompanion()).read().matrix();
    }

    private Source open(String argument, ReadOptions reading) {
        if (!argument.startsWith(Spec.PREFIX)) {
            return new Input(job, argument, reading);
        }
        reading.refuseColumns(argument + " is a generated problem");
        GeneratedProblem problem = new GeneratedProblem(job, Spec.parse(argument));
        return () -> new Dataset(problem, null, "generated", List.of(), problem::rightHandSide, null);
    }
}
