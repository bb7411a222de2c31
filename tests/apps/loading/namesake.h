#pragma once

/// This is passed in a vector register, and a result of Sums through a hidden pointer.
typedef double Pair __attribute__((vector_size(16)));
typedef struct {
  long first, second, last;
  double of_pair;
} Sums;

double mpi_init(int a, int b, int c, int d, int e, int f, int g, int h, int i, double x,
                const char* text);
Sums mpi_send_(long a, long b, long c, long d, long e, long f, long g, long h, long i, Pair pair);
