/* ScaLAPACK's pdgels on a column of ranks: pdgels ROWS COLUMNS A.npy b.npy OUTPUT. Prints its seconds. */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

void Cblacs_get(int, int, int *);
void Cblacs_gridinit(int *, const char *, int, int);
int numroc_(int *, int *, int *, int *, int *);
void descinit_(int *, int *, int *, int *, int *, int *, int *, int *, int *, int *);
void pdgels_(const char *, int *, int *, int *, double *, int *, int *, int *, double *, int *, int *, int *, double *,
             int *, int *);

static int block = 64, zero = 0, one = 1, rank, ranks;

/* This rank's rows, block-cyclic and column-major, of the C-order array that ends a file. */
static double *read_rows(const char *path, int rows, int columns, int local) {
    FILE *file = fopen(path, "rb");
    double *a = malloc(sizeof(double) * local * columns), *rowwise = malloc(sizeof(double) * block * columns);
    for (long first = (long)rank * block, done = 0; first < rows; first += (long)ranks * block, done += block) {
        size_t count = rows - first < block ? rows - first : block;
        if (!file || fseek(file, -8L * (rows - first) * columns, SEEK_END) ||
            fread(rowwise, 8L * columns, count, file) != count)
            MPI_Abort(MPI_COMM_WORLD, 1);
        for (long j = 0; j < columns; j++)
            for (size_t i = 0; i < count; i++) a[done + i + j * local] = rowwise[i * columns + j];
    }
    return a;
}

int main(int argc, char **argv) {
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    int m = atoi(argv[1]), n = atoi(argv[2]), grid, info, layout_a[9], layout_b[9], length = -1;
    Cblacs_get(0, 0, &grid);
    Cblacs_gridinit(&grid, "R", ranks, 1);
    int local = numroc_(&m, &block, &rank, &zero, &ranks);
    descinit_(layout_a, &m, &n, &block, &block, &zero, &zero, &grid, &local, &info);
    descinit_(layout_b, &m, &one, &block, &block, &zero, &zero, &grid, &local, &info);
    double *a = read_rows(argv[3], m, n, local), *b = read_rows(argv[4], m, 1, local), size;
    pdgels_("N", &m, &n, &one, a, &one, &one, layout_a, b, &one, &one, layout_b, &size, &length, &info);
    length = (int)size;
    double *work = malloc(sizeof(double) * length), *x = calloc(n, sizeof(double));

    MPI_Barrier(MPI_COMM_WORLD);
    double start = MPI_Wtime();
    pdgels_("N", &m, &n, &one, a, &one, &one, layout_a, b, &one, &one, layout_b, work, &length, &info);
    for (int j = 0; j < n; j++)
        if (j / block % ranks == rank) x[j] = b[j / block / ranks * block + j % block];
    MPI_Allreduce(MPI_IN_PLACE, x, n, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    if (rank == 0) {
        printf("%f\n", MPI_Wtime() - start);
        fwrite(x, sizeof(double), n, fopen(argv[5], "wb"));
    }
    MPI_Finalize();
    return info != 0;
}
