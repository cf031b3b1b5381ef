package org.randnla.lowrank;

import org.randnla.kernel.Vectors;
import org.randnla.mpi.Communicator;

/**
 * Some triplets of the stored matrix M, and how much of it they leave out.
 *
 * @param norm ‖M‖_F
 * @param error ‖M − UΣVᵀ‖_F/‖M‖_F
 */
record Approximation(Triplets triplets, double norm, double error) {
    /** Collective. The triplets are a projection of M, so the squared error is ‖M‖²_F − Σσ². */
    static Approximation of(Communicator comm, Triplets triplets, double norm) {
        double kept = Vectors.ratio(Vectors.norm(triplets.values()), norm);
        double error = norm == 0 ? 0 : Math.sqrt(Math.max(0, (1 - kept) * (1 + kept)));
        return new Approximation(triplets, norm, comm.broadcast(error));
    }
}
